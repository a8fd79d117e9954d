using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The product of sparse rows' scatter with a block of float vectors, stored by feature, so that each entry touches one
/// cache line for sixteen vectors. Each run of rows has images of its own, which are added in order.
/// </summary>
internal readonly unsafe struct SingleSparseScatter(
    CenteredSparseRows data, Matrix<float> vectors, Matrix<float> start, Matrix<float> partials, int runs)
        : IChunkedWork
{
    public long ScratchLength => vectors.Columns;

    public static void Multiply(CenteredSparseRows data, Matrix<float> vectors, Matrix<float> images, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        (int features, int width, int runs) = (vectors.Rows, vectors.Columns, Math.Min(SparsePass.Runs(data.Rows), 4));
        Matrix<float> start = FeatureBlocks.Take(1, width, arena), partials =
            FeatureBlocks.Take(runs * (features + 1), width, arena);
        Simd.Run<float, Start>(new Start(data.Offset, vectors, start));
        var work = new SingleSparseScatter(data, vectors, start, partials, runs);
        ChunkedSum.Run(ref work, runs, default, arena);
        Simd.Run<float, Finish>(new Finish(data.Offset, partials, images, runs));
    }

    public void Add(int chunk, Matrix sums, Matrix scratch) =>
        Simd.Run<float, Part>(new Part(this, chunk, (float*)scratch.Data));

    // A run's images are followed by one row: the total of its rows' shares.
    [MethodImpl(Hot.Kernel)]
    private void Add<TLanes>(int run, float* shares)
        where TLanes : unmanaged, ILanes<TLanes, float>
    {
        SparseRows rows = data.Rows;
        Matrix<float> images = partials.Slice(run * (vectors.Rows + 1), vectors.Rows + 1);
        float* totals = images.Pointer(vectors.Rows);
        images.Clear();
        for (int row = rows.FirstRowOf(run, runs), end = rows.FirstRowOf(run + 1, runs); row < end; row++)
        {
            int first = rows.Starts[row], count = rows.Starts[row + 1] - first;
            for (int lane = 0; lane < vectors.Columns; lane += TLanes.Count)
            {
                TLanes.Load(start.Data + lane).Store(shares + lane);
            }

            SparseTiles.Gather<TLanes, float>(
                rows.Columns.Data + first, rows.Values.Data + first, count, rows.Entries - first, vectors, shares,
                images.Data);
            for (int lane = 0; lane < vectors.Columns; lane += TLanes.Count)
            {
                TLanes share = TLanes.Load(shares + lane) * TLanes.Create((float)data.Weight(row));
                share.Store(shares + lane);
                (TLanes.Load(totals + lane) + share).Store(totals + lane);
            }

            SparseTiles.Scatter<TLanes,
            float>(rows.Columns.Data + first, rows.Values.Data + first, count, shares, images);
        }
    }

    private readonly struct Part(SingleSparseScatter work, int run, float* shares) : ISimdKernel<float>
    {
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, float> => work.Add<TLanes>(run, shares);
    }

    /// <summary>Writes minus each vector's product with the offset.</summary>
    private readonly struct Start(Matrix offset, Matrix<float> vectors, Matrix<float> start) : ISimdKernel<float>
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, float>
        {
            for (int lane = 0; lane < vectors.Columns; lane += TLanes.Count)
            {
                TLanes sum = default;
                for (int feature = 0; feature < vectors.Rows; feature++)
                {
                    sum = TLanes.MultiplyAdd(
                        TLanes.Create((float)-offset.Data[feature]), TLanes.Load(vectors.Pointer(feature) + lane), sum);
                }

                sum.Store(start.Data + lane);
            }
        }
    }

    /// <summary>Adds up the runs' images, and takes the offset out of them.</summary>
    private readonly struct Finish(Matrix offset, Matrix<float> partials, Matrix<float> images, int runs)
        : ISimdKernel<float>
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, float>
        {
            for (int lane = 0; lane < images.Columns; lane += TLanes.Count)
            {
                TLanes total = Sum<TLanes>(images.Rows, lane);
                for (int feature = 0; feature < images.Rows; feature++)
                {
                    TLanes.MultiplyAdd(TLanes.Create((float)-offset.Data[feature]), total, Sum<TLanes>(feature, lane))
                        .Store(images.Pointer(feature) + lane);
                }
            }
        }

        [MethodImpl(Hot.Inline)]
        private TLanes Sum<TLanes>(int row, int lane)
            where TLanes : unmanaged, ILanes<TLanes, float>
        {
            TLanes sum = default;
            for (int run = 0; run < runs; run++)
            {
                sum += TLanes.Load(partials.Pointer((run * (images.Rows + 1)) + row) + lane);
            }

            return sum;
        }
    }
}
