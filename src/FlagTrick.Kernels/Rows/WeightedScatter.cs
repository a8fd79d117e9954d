using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The lower triangle of sum f (x - m)(x - m)', where m is the mean of the row's class, or zero. The sums are the
/// weighting's, then the matrix.
/// </summary>
internal readonly unsafe struct WeightedScatter(
    RowWeighting weighting, int features, TwinMatrix classMeans = default, bool isSingle = false)
    : IRowKernel
{
    /// <summary>The most features whose scatter fits one span.</summary>
    public const int MaxFeatures = 46000;

    // Rows are packed into strips this wide, so that the operands of a register tile are contiguous.
    private const int StripBytes = 256;

    /// <summary>The rows of a step along the diagonal.</summary>
    private const int Step = 16;

    /// <summary>A row at the centre has an enormous weight, which as a float would make its zeros NaN.</summary>
    private const double MostSingleRoot = 1e30;

    public int SumLength => checked(RowWeighting.SumLength + (features * Arena.PaddedStride(features)));

    public double Intensity => features + 8;

    public int MinimumRows => features > 128 || isSingle ? 128 : 64;

    public Matrix Scatter(Matrix sums) =>
        new(sums.Data + RowWeighting.SumLength, features, features, Arena.PaddedStride(features));

    public long ScratchLength(int rows, int features) =>
        weighting.ScratchLength(rows, features) + ((long)rows * (features + (StripBytes / sizeof(double))));

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int count = block.Rows.Rows;
        weighting.Compute<TLanes>(block, sums, scratch);
        double* packed = scratch.Data + weighting.ScratchLength(Simd.Pad(count), features);
        for (int first = 0; first < count; first += TLanes.Count)
        {
            TLanes.Sqrt(TLanes.Load(scratch.Data + first)).Store(scratch.Data + first);
        }

        if (block.IsSingle)
        {
            Simd.Run<float, Triangle<float>>(
                new Triangle<float>(block, classMeans.Singles, scratch.Data, (float*)packed, Scatter(sums)));
        }
        else
        {
            new Triangle<double>(block, classMeans.Doubles, scratch.Data, packed, Scatter(sums)).Run<TLanes>();
        }
    }

    private readonly struct Triangle<T>(RowBlock block, Matrix<T> means, double* roots, T* packed, Matrix scatter)
        : ISimdKernel<T>
        where T : unmanaged, INumberBase<T>
    {
        private static int Strip => StripBytes / sizeof(T);

        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, T>
        {
            Pack<TLanes>();
            (int count, int features) = (block.Rows.Rows, scatter.Rows);
            int strips = (features + Strip - 1) / Strip;
            for (int column = 0; column < features; column += Strip)
            {
                // The right strip stays in the first-level cache while the left ones pass.
                int width = Math.Min(Strip, features - column);
                var right = new Matrix<T>(packed + ((nint)column * count), count, width, Strip);
                Lookahead ahead = block.Next.Part(column / Strip, strips);

                // The diagonal block goes in steps, which skip most of its upper right half.
                for (int top = 0; top < width; top += Step)
                {
                    int end = Math.Min(width, top + Step);
                    new RowCombinations<T>(
                        right.Slice(0, count, top, end - top),
                        transposeLeft: true,
                        right.Slice(0, count, 0, end),
                        scatter.Slice(column + top, end - top, column, end),
                        1,
                        ahead.Part(top / Step, Strip / Step)).Run<TLanes>();
                }

                for (int row = column + Strip; row < features; row += Strip)
                {
                    var left = new Matrix<T>(
                        packed + ((nint)row * count), count, Math.Min(Strip, features - row), Strip);
                    new RowCombinations<T>(
                        left, transposeLeft: true, right, scatter.Slice(row, left.Columns, column, Strip), 1)
                        .Run<TLanes>();
                }
            }
        }

        [MethodImpl(Hot.Kernel)]
        private void Pack<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, T>
        {
            Matrix<T> rows = block.As<T>();
            nint length = rows.Columns, whole = length & -TLanes.Count, count = rows.Rows;
            TLanes mask = TLanes.First((int)(length - whole));
            for (int row = 0; row < count; row++)
            {
                T* source = rows.Pointer(row);
                T* mean = means.IsEmpty ? null : means.Pointer(means.Rows == 1 ? 0 : block.Labels[row]);
                T* target = packed + (row * Strip);
                TLanes root = TLanes.Create(
                    T.CreateTruncating(typeof(T) == typeof(float) ? Math.Min(roots[row], MostSingleRoot) : roots[row]));
                for (nint k = 0; k < length; k += TLanes.Count)
                {
                    TLanes value = k < whole ? TLanes.Load(source + k) : TLanes.Load(source + k, mask);
                    if (mean is not null)
                    {
                        value -= k < whole ? TLanes.Load(mean + k) : TLanes.Load(mean + k, mask);
                    }

                    (value * root).Store(target + ((k & -Strip) * count) + (k & (Strip - 1)));
                }
            }
        }
    }
}
