using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Feeds rows to a kernel a cache-sized block at a time, on the arena's threads.</summary>
internal static unsafe class RowPass
{
    // Half of a first-level cache, leaving room for the basis and the sums.
    private const int BlockElements = 2048;
    private const int CachedBytes = 8 << 20;

    /// <summary>Adds the kernel's sum over the rows to a row of sums.</summary>
    /// <param name="kernel">What to sum.</param>
    /// <param name="raw">The rows.</param>
    /// <param name="transform">Applied to each block, unless it is the identity and the rows are doubles.</param>
    /// <param name="norms">The rows' squared lengths if they are known, for rows that need no transform.</param>
    /// <param name="sums">The running sums.</param>
    /// <param name="arena">Scratch and threads.</param>
    public static void Add<TKernel>(
        in TKernel kernel, in RawBlock raw, in RowTransform transform, Matrix norms, Matrix sums, Arena arena)
        where TKernel : unmanaged, IRowKernel
    {
        StridedRows rows = raw.Rows;
        if (rows.Rows == 0)
        {
            return;
        }

        int height = Math.Max(kernel.MinimumRows, Math.Min(256, BlockElements / rows.Columns));
        height = Math.Min(height & -Simd.MaxLanes, Simd.Pad(Math.Min(rows.Rows, height)));
        long blocks = (rows.Rows + (long)height - 1) / height;
        fixed (byte* origin = rows)
        fixed (double* weights = raw.Weights)
        fixed (int* labels = raw.Labels)
        {
            var work = new Work<TKernel>
            {
                Kernel = kernel,
                Transform = transform,
                Origin = origin,
                Stride = (nint)rows.Stride,
                IsSingle = rows.IsSingle,
                RowCount = rows.Rows,
                Features = rows.Columns,
                Height = height,
                Chunks = ChunkedSum.Count(kernel.Intensity * rows.Rows * rows.Columns, blocks, sums.Columns),
                Weights = weights,
                Labels = labels,
                Norms = norms.IsEmpty ? null : norms.Data,
                First = raw.First,
            };
            ChunkedSum.Run(ref work, work.Chunks, sums, arena);
        }
    }

    private struct Work<TKernel> : IChunkedWork
        where TKernel : unmanaged, IRowKernel
    {
        public TKernel Kernel;
        public RowTransform Transform;
        public byte* Origin;
        public nint Stride;
        public bool IsSingle;
        public int RowCount;
        public int Features;
        public int Height;
        public int Chunks;
        public double* Weights;
        public int* Labels;
        public double* Norms;
        public long First;

        public long ScratchLength => StagedLength + Kernel.ScratchLength(Height, Features);

        private readonly bool IsStaged => IsSingle || !Transform.IsIdentity;

        private readonly long StagedLength => IsStaged ? Height * (Arena.PaddedStride(Features) + 1L) : 0;

        public void Add(int chunk, Matrix sums, Matrix scratch)
        {
            fixed (Work<TKernel>* self = &this)
            {
                Simd.Run(new Chunk<TKernel>(self, chunk, sums, scratch));
            }
        }

        [MethodImpl(Hot.Kernel)]
        public void Add<TLanes>(int chunk, Matrix sums, Matrix scratch)
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            long blocks = (RowCount + (long)Height - 1) / Height;
            long end = Math.Min(RowCount, blocks * (chunk + 1) / Chunks * Height);
            Matrix own = scratch.Reshape(StagedLength, 1, (int)(scratch.Columns - StagedLength));
            nint rowBytes = Stride * (IsSingle ? sizeof(float) : sizeof(double));
            bool prefetches = RowCount * (long)rowBytes > CachedBytes && Stride <= 2L * Features;
            var block = default(RowBlock);
            for (long first = blocks * chunk / Chunks * Height; first < end; first += Height)
            {
                int count = (int)Math.Min(Height, end - first);
                Cutoff.Check((long)count * Features);
                byte* source = Origin + (first * rowBytes);
                if (IsSingle && Transform.LeavesSingles)
                {
                    block.Rows = new Matrix(null, count, Features, 0);
                    block.Singles = new((float*)source, count, Features, Stride);
                }
                else if (IsSingle && !Transform.Single.IsEmpty)
                {
                    int stride = 2 * Arena.PaddedStride((Features + 1) / 2);
                    block.Norms = scratch.Data;
                    block.Rows = new Matrix(null, count, Features, 0);
                    block.Singles = scratch.Overlay<float>(Height, count, Features, stride);
                    Transform.Single.Apply(new((float*)source, count, Features, Stride), block.Singles, block.Norms);
                }
                else if (IsStaged)
                {
                    block.Norms = scratch.Data;
                    block.Rows = new Matrix(scratch.Data + Height, count, Features, Arena.PaddedStride(Features));
                    Transform.Apply<TLanes>(source, Stride, IsSingle, block.Rows, block.Norms);
                }
                else
                {
                    block.Norms = Norms is null ? null : Norms + first;
                    block.Rows = new Matrix((double*)source, count, Features, Stride);
                }

                block.Weights = Weights is null ? null : Weights + first;
                block.Labels = Labels is null ? null : Labels + first;
                block.First = First + first;
                block.Next = new Lookahead(source + (count * rowBytes), prefetches ? count * rowBytes : 0);
                Kernel.Add<TLanes>(block, sums, own);
            }
        }
    }

    private readonly struct Chunk<TKernel>(Work<TKernel>* work, int chunk, Matrix sums, Matrix scratch) : ISimdKernel
        where TKernel : unmanaged, IRowKernel
    {
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double> => work->Add<TLanes>(chunk, sums, scratch);
    }
}
