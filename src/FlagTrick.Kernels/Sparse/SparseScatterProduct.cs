using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// <see cref="ScatterProduct"/> for sparse rows. The sums are the weighting's, then each vector's total of f (x'v),
/// and then the images by feature.
/// </summary>
internal readonly unsafe struct SparseScatterProduct : ISparseKernel
{
    private const int BlockRows = 16;

    private readonly CenteredSparseRows data;
    private readonly RowWeighting weighting;
    private readonly Operand flag;
    private readonly Operand vectors;

    private SparseScatterProduct(CenteredSparseRows data, RowWeighting weighting, Matrix vectors, Arena arena)
    {
        this.data = data;
        this.weighting = weighting with { Deferred = new DeferredCenter(data.Offset, default) };
        this.vectors = Operand.Of(vectors, data.Offset, arena);
        bool isFlag = vectors.Data == weighting.Flag.Data && vectors.Rows == weighting.Flag.Rows;
        flag = isFlag ? this.vectors : weighting.Flag.IsEmpty
            ? default
            : Operand.Of(weighting.Flag, data.Offset, arena);
    }

    public long ScratchLength => WeightingLength + ((long)BlockRows * flag.Table.Columns) + Width;

    private int Width => vectors.Table.Columns;

    private long WeightingLength => weighting.ScratchLength(BlockRows, weighting.Flag.Columns);

    /// <summary>Writes the vectors' images, and returns the weighting's sums in the caller's arena scope.</summary>
    public static Matrix Multiply(
        CenteredSparseRows data, RowWeighting weighting, Matrix vectors, Matrix images, Arena arena)
    {
        var kernel = new SparseScatterProduct(data, weighting, vectors, arena);
        Matrix sums = arena.Take(1, checked(RowWeighting.SumLength + (kernel.Width * (vectors.Columns + 1))));
        SparsePass.Run(kernel, data.Rows, sums, arena);
        Matrix byFeature = kernel.Images(sums);

        // A band of features stays in the cache while each vector's part of it is copied.
        const int Band = 128;
        for (int first = 0; first < images.Columns; first += Band)
        {
            int count = Math.Min(Band, images.Columns - first);
            byFeature.Slice(first, count, 0, images.Rows).TransposeTo(images.Slice(0, images.Rows, first, count));
        }

        Product.AddTransposed(sums.Reshape(RowWeighting.SumLength, 1, vectors.Rows), data.Offset, images, -1);
        return sums;
    }

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(int firstRow, int endRow, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        Matrix images = Images(sums), coordinates = scratch.Reshape(WeightingLength, BlockRows, flag.Table.Columns);
        double* shares = coordinates.Pointer(BlockRows), totals = sums.Data + RowWeighting.SumLength;
        SparseRows rows = data.Rows;
        for (int first = firstRow; first < endRow; first += BlockRows)
        {
            int count = Math.Min(BlockRows, endRow - first);
            if (!weighting.Flag.IsEmpty)
            {
                Weigh<TLanes>(first, count, coordinates, sums, scratch);
            }

            for (int row = first; row < first + count; row++)
            {
                double* products = flag.Table.Data == vectors.Table.Data ? coordinates.Pointer(row - first) : shares;
                if (products == shares)
                {
                    vectors.Project<TLanes>(rows, row, shares, images.Data);
                }

                TLanes factor = TLanes.Create(weighting.Flag.IsEmpty ? data.Weight(row) : scratch.Data[row - first]);
                for (int lane = 0; lane < Width; lane += TLanes.Count)
                {
                    TLanes share = TLanes.Load(products + lane) * factor;
                    share.Store(shares + lane);
                    (TLanes.Load(totals + lane) + share).Store(totals + lane);
                }

                int start = rows.Starts[row];
                SparseTiles.Scatter<TLanes, double>(
                    rows.Columns.Data + start, rows.Values.Data + start, rows.Starts[row + 1] - start, shares, images);
            }
        }
    }

    private Matrix Images(Matrix sums) => sums.Reshape(RowWeighting.SumLength + Width, data.Rows.Features, Width);

    [MethodImpl(Hot.Kernel)]
    private void Weigh<TLanes>(int first, int count, Matrix coordinates, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        double* next = flag.Table.Data == vectors.Table.Data ? Images(sums).Data : null;
        for (int row = 0; row < count; row++)
        {
            flag.Project<TLanes>(data.Rows, first + row, coordinates.Pointer(row), next);
        }

        coordinates.Slice(0, count, 0, weighting.Flag.Rows).TransposeTo(weighting.Coordinates(count, scratch));
        SparseRows rows = data.Rows;
        var block = new RowBlock
        {
            Rows = new Matrix(null, count, rows.Features, 0),
            Sparse = &rows,
            Weights = data.Weights.IsEmpty ? null : data.Weights.Data + first,
            Norms = data.Norms.Data + first,
            First = first,
        };
        weighting.FromCoordinates<TLanes>(block, sums, scratch);
    }

    /// <param name="Table">The vectors, by feature.</param>
    /// <param name="Start">One padded row: minus each vector's product with the offset.</param>
    private readonly record struct Operand(Matrix Table, Matrix Start)
    {
        public static Operand Of(Matrix vectors, Matrix offset, Arena arena)
        {
            Matrix start = arena.TakeZeroed(1, Simd.Pad(vectors.Rows));
            Product.Dots(offset, vectors, start.Slice(0, 1, 0, vectors.Rows));
            Vectors.Scale(start, -1);
            return new(SparseTiles.ByFeature(vectors, arena), start);
        }

        [MethodImpl(Hot.Inline)]
        public void Project<TLanes>(SparseRows rows, int row, double* products, double* next)
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            for (int lane = 0; lane < Start.Columns; lane += TLanes.Count)
            {
                TLanes.Load(Start.Data + lane).Store(products + lane);
            }

            int start = rows.Starts[row], count = rows.Starts[row + 1] - start;
            SparseTiles.Gather<TLanes, double>(
                rows.Columns.Data + start, rows.Values.Data + start, count, rows.Entries - start, Table, products,
                next);
        }
    }
}
