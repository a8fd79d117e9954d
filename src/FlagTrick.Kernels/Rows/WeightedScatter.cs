using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The lower triangle of sum f (x - m)(x - m)', where m is the mean of the row's class, or zero. The sums are the
/// weighting's, then the matrix.
/// </summary>
internal readonly unsafe struct WeightedScatter(RowWeighting weighting, int features, Matrix classMeans = default)
    : IRowKernel
{
    /// <summary>The most features whose scatter fits one span.</summary>
    public const int MaxFeatures = 46000;

    // Rows are packed into strips this wide, so that the operands of a register tile are contiguous.
    private const int Strip = 32;

    public int SumLength => checked(RowWeighting.SumLength + (features * Arena.PaddedStride(features)));

    public double Intensity => features + 8;

    public int MinimumRows => features > 128 ? 128 : 64;

    public Matrix Scatter(Matrix sums) =>
        new(sums.Data + RowWeighting.SumLength, features, features, Arena.PaddedStride(features));

    public long ScratchLength(int rows, int features) =>
        weighting.ScratchLength(rows, features) + ((long)rows * (features + Strip));

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int count = block.Rows.Rows;
        weighting.Compute<TLanes>(block, sums, scratch);
        double* packed = scratch.Data + weighting.ScratchLength(Simd.Pad(count), features);
        Pack<TLanes>(block, scratch.Data, packed);
        Matrix scatter = Scatter(sums);
        for (int row = 0; row < features; row += Strip)
        {
            int height = Math.Min(Strip, features - row);
            var left = new Matrix(packed + ((nint)row * count), count, height, Strip);
            for (int column = 0; column < row; column += Strip)
            {
                var right = new Matrix(packed + ((nint)column * count), count, Strip, Strip);
                new RowCombinations(
                    left, transposeLeft: true, right, scatter.Slice(row, height, column, Strip), 1).Run<TLanes>();
            }

            // The diagonal block goes in two steps, which skips its upper right quarter.
            for (int top = 0; top < height; top += Strip / 2)
            {
                int end = Math.Min(height, top + (Strip / 2));
                Matrix target = scatter.Slice(row + top, end - top, row, end);
                new RowCombinations(
                    left.Slice(0, count, top, end - top),
                    transposeLeft: true,
                    left.Slice(0, count, 0, end),
                    target,
                    1).Run<TLanes>();
            }
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void Pack<TLanes>(in RowBlock block, double* factors, double* packed)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int count = block.Rows.Rows;
        for (int first = 0; first < count; first += TLanes.Count)
        {
            TLanes.Sqrt(TLanes.Load(factors + first)).Store(factors + first);
        }

        nint length = features;
        nint whole = length & -TLanes.Count;
        TLanes mask = TLanes.First((int)(length - whole));
        for (int row = 0; row < count; row++)
        {
            double* source = block.Rows.Pointer(row);
            double* mean = classMeans.IsEmpty ? null : classMeans.Pointer(classMeans.Rows == 1 ? 0 : block.Labels[row]);
            double* target = packed + (row * Strip);
            TLanes root = TLanes.Create(factors[row]);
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
