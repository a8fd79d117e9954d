using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>An elementwise function of inner products, with a cost.</summary>
internal interface IPairMap
{
    /// <summary>Returns the mapped products, and adds their cost. A product of zero must cost nothing.</summary>
    TLanes Map<TLanes>(TLanes products, ref TLanes cost)
        where TLanes : unmanaged, ILanes<TLanes, double>;
}

/// <summary>The slope and value of Huber's function, which is |t| outside a width and a parabola inside.</summary>
internal readonly struct HuberMap(double width) : IPairMap
{
    private readonly double inverse = width > 0 ? 1 / width : 1e300;
    private readonly double minusHalf = -width / 2;

    [MethodImpl(Hot.Inline)]
    public TLanes Map<TLanes>(TLanes products, ref TLanes cost)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes slope = TLanes.Max(TLanes.Min(products * TLanes.Create(inverse), TLanes.Create(1)), TLanes.Create(-1));
        cost = TLanes.MultiplyAdd(slope, TLanes.MultiplyAdd(slope, TLanes.Create(minusHalf), products), cost);
        return slope;
    }
}

/// <summary>The exponential of products that were arranged to be negative squared distances.</summary>
internal readonly struct GaussianMap : IPairMap
{
    [MethodImpl(Hot.Inline)]
    public TLanes Map<TLanes>(TLanes products, ref TLanes cost)
        where TLanes : unmanaged, ILanes<TLanes, double> => LaneMath.ExpOfNegative(TLanes.Min(products, default));
}

/// <summary>
/// For the symmetric n x n matrix M = map(left' right), finds carried M and the cost of its entries without storing
/// it. Tiles of the lower triangle are made, mapped and used both ways while they are in the cache.
/// </summary>
internal unsafe struct PairSum<TMap>(Matrix left, Matrix right, Matrix carried, TMap map) : IChunkedWork, ISimdKernel
    where TMap : unmanaged, IPairMap
{
    /// <summary>The place in the sums of the total over all pairs.</summary>
    private const int CostSlot = 0;

    private const int Height = 24;
    private const int Width = 96;

    private int chunks;
    private int chunk;
    private Matrix sums;
    private Matrix scratch;

    public readonly long ScratchLength => Height * Width;

    /// <summary>Writes carried M, and returns the cost.</summary>
    public double Run(Matrix result, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int count = left.Columns;
        Matrix totals = arena.TakeZeroed(1, checked(Simd.MaxLanes + (carried.Rows * count)));
        chunks = ChunkedSum.Count(
            (left.Rows + (2.0 * carried.Rows) + 8) * count * count, count / Height, totals.Columns);
        ChunkedSum.Run(ref this, chunks, totals, arena);
        totals.Reshape(Simd.MaxLanes, carried.Rows, count).CopyTo(result);
        return totals[0, 0];
    }

    public readonly void Add(int chunk, Matrix sums, Matrix scratch) =>
        Simd.Run(this with { chunk = chunk, sums = sums, scratch = scratch });

    [MethodImpl(Hot.Kernel)]
    public readonly void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int count = left.Columns;
        Matrix result = sums.Reshape(Simd.MaxLanes, carried.Rows, count);

        // Panels are dealt out in turn, so that every chunk has a like share of the triangle.
        for (int top = chunk * Height; top < count; top += chunks * Height)
        {
            int height = Math.Min(Height, count - top);
            for (int first = 0; first < top + height; first += Width)
            {
                int width = Math.Min(Width, top + height - first);
                int mirrored = Math.Min(width, top - first);
                Matrix padded = scratch.Reshape(0, height, Simd.Pad(width));
                Matrix tile = padded.Slice(0, height, 0, width);
                padded.Clear();
                new RowCombinations<double>(
                    Columns(left, top, height),
                    transposeLeft: true,
                    Columns(right, first, width),
                    tile,
                    1).Run<TLanes>();
                sums[0, CostSlot] +=
                    (2 * Map<TLanes>(Columns(tile, 0, mirrored)))
                    + Map<TLanes>(Columns(tile, mirrored, width - mirrored));
                new DotProducts<double>(
                    Columns(carried, first, width), tile, Columns(result, top, height), accumulate: true).Run<TLanes>();
                new RowCombinations<double>(
                    Columns(carried, top, height),
                    transposeLeft: false,
                    Columns(tile, 0, mirrored),
                    Columns(result, first, mirrored),
                    1).Run<TLanes>();
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private static Matrix Columns(Matrix matrix, int first, int count) => matrix.Slice(0, matrix.Rows, first, count);

    [MethodImpl(Hot.Kernel)]
    private readonly double Map<TLanes>(Matrix tile)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TMap local = map;
        TLanes total = default;
        for (int row = 0; row < tile.Rows; row++)
        {
            double* entries = tile.Pointer(row);
            TLanes cost = default;
            for (nint k = 0; k < tile.Columns; k += TLanes.Count)
            {
                local.Map(TLanes.Load(entries + k), ref cost).Store(entries + k);
            }

            total += cost;
        }

        return total.Sum();
    }
}
