using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Each feature's range and first two moments, from one read of the rows where they lie. The moments are taken about
/// values that the rows hold, so a far origin costs no digits.
/// </summary>
internal readonly unsafe struct ColumnProfile
{
    /// <summary>Rows that are summed in registers, a vector of features at a time.</summary>
    private const int Group = 16;

    /// <summary>Each chunk keeps its own extremes, so there are few.</summary>
    private const int MostChunks = 16;

    private readonly Matrix sums;
    private readonly Matrix extremes;

    /// <summary>Reads at least one row. The results are in the caller's arena scope.</summary>
    public ColumnProfile(StridedRows rows, Arena arena)
    {
        int features = rows.Columns, padded = Simd.Pad(features);
        Origin = arena.TakeZeroed(1, padded).Slice(0, 1, 0, features);
        for (int feature = 0; feature < features; feature++)
        {
            (double first, double last) = (rows[0, feature], rows[rows.Rows - 1, feature]);
            double middle = rows[rows.Rows / 2, feature];
            Origin[0, feature] = Math.Max(Math.Min(first, last), Math.Min(Math.Max(first, last), middle));
        }

        int chunks = Math.Min(MostChunks, ChunkedSum.Count(8.0 * rows.Rows * features, rows.Rows / Group, 2L * padded));
        sums = arena.TakeZeroed(1, 2 * padded);
        extremes = arena.TakePadded(2 * chunks, features);
        fixed (byte* data = rows)
        {
            var work = new Work(data, (nint)rows.Stride, rows.Rows, rows.IsSingle, Origin, extremes);
            ChunkedSum.Run(ref work, chunks, sums, arena);
        }

        for (int row = 2; row < extremes.Rows; row++)
        {
            Extremes.Widen(extremes[row], Least, Greatest);
        }
    }

    /// <summary>Each feature's median over three of the rows.</summary>
    public Matrix Origin { get; }

    /// <summary>The sums of the offsets from the origin. A cell that is not finite spoils its feature's sums.</summary>
    public Span<double> Offsets => sums[0][..Origin.Columns];

    /// <summary>The sums of their squares.</summary>
    public Span<double> Squares => sums[0].Slice(sums.Columns / 2, Origin.Columns);

    public Span<double> Least => extremes[0];

    public Span<double> Greatest => extremes[1];

    private struct Work(byte* data, nint stride, int count, bool isSingle, Matrix origin, Matrix extremes)
        : IChunkedWork, ISimdKernel
    {
        private int chunk;
        private Matrix sums;

        public readonly long ScratchLength => 0;

        public readonly void Add(int chunk, Matrix sums, Matrix scratch) =>
            Simd.Run(this with { chunk = chunk, sums = sums });

        public readonly void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            origin.CopyTo(extremes.Slice(2 * chunk, 1));
            origin.CopyTo(extremes.Slice((2 * chunk) + 1, 1));
            long chunks = extremes.Rows / 2, end = count * (chunk + 1L) / chunks;
            for (long first = (long)count * chunk / chunks; first < end; first += Group)
            {
                int rows = (int)Math.Min(Group, end - first);
                if (isSingle)
                {
                    Add<TLanes, float>((float*)data + (first * stride), rows);
                }
                else
                {
                    Add<TLanes, double>((double*)data + (first * stride), rows);
                }
            }
        }

        [MethodImpl(Hot.Inline)]
        private static TLanes Load<TLanes, T>(T* cells, int wanted, TLanes mask, double* spare)
            where TLanes : unmanaged, ILanes<TLanes, double>
            where T : unmanaged
        {
            if (typeof(T) == typeof(double))
            {
                return wanted >= TLanes.Count ? TLanes.Load((double*)cells) : TLanes.Load((double*)cells, mask);
            }

            if (wanted >= TLanes.Count)
            {
                return TLanes.LoadSingles((float*)cells);
            }

            for (int lane = 0; lane < wanted; lane++)
            {
                spare[lane] = ((float*)cells)[lane];
            }

            return TLanes.Load(spare, mask);
        }

        [MethodImpl(Hot.Kernel)]
        private readonly void Add<TLanes, T>(T* first, int rows)
            where TLanes : unmanaged, ILanes<TLanes, double>
            where T : unmanaged
        {
            double* spare = stackalloc double[Simd.MaxLanes];
            double* lows = extremes.Pointer(2 * chunk), highs = extremes.Pointer((2 * chunk) + 1);
            double* offsets = sums.Data, squares = sums.Data + (sums.Columns / 2);
            nint step = stride;
            for (int k = 0; k < origin.Columns; k += TLanes.Count)
            {
                int wanted = origin.Columns - k;
                TLanes mask = TLanes.First(wanted), start = TLanes.Load(origin.Data + k);
                TLanes low = TLanes.Load(lows + k), high = TLanes.Load(highs + k), sum = default, square = default;
                T* cells = first + k;
                for (int row = 0; row < rows; row++, cells += step)
                {
                    Lookahead.Fetch(cells + (Group * step));
                    TLanes value = Load(cells, wanted, mask, spare), offset = value - start;
                    low = TLanes.Min(low, value);
                    high = TLanes.Max(high, value);
                    sum += offset;
                    square = TLanes.MultiplyAdd(offset, offset, square);
                }

                low.Store(lows + k);
                high.Store(highs + k);
                (TLanes.Load(offsets + k) + sum).Store(offsets + k);
                (TLanes.Load(squares + k) + square).Store(squares + k);
            }
        }
    }
}
