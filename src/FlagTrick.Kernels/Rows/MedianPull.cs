using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// What Weiszfeld's iteration needs of rows centred on the current guess. The sums hold three totals, padded to a SIMD
/// vector, and then the pull, sum w x / |x|.
/// </summary>
internal readonly unsafe struct MedianPull(int features) : IRowKernel
{
    /// <summary>The place in the sums of the total of w / |x|.</summary>
    public const int InverseDistanceSlot = 0;

    /// <summary>The place of the weight that lies on the guess itself.</summary>
    public const int OnGuessSlot = 1;

    /// <summary>The place of the cost, the total of w |x|.</summary>
    public const int CostSlot = 2;

    public int SumLength => Simd.MaxLanes + features;

    public double Intensity => 16;

    public int MinimumRows => 16;

    public Matrix Pull(Matrix sums) => sums.Reshape(Simd.MaxLanes, 1, features);

    public long ScratchLength(int rows, int features) => 2L * rows;

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int count = block.Rows.Rows;
        double* norms = RowNorms.Of<TLanes>(block, scratch.Data + Simd.Pad(count));
        for (int row = 0; row < count; row++)
        {
            double distance = Math.Sqrt(norms[row]);
            bool onGuess = distance < Rounding.TinyLength;
            sums[0, InverseDistanceSlot] += scratch[0, row] = onGuess ? 0 : block.Weight(row) / distance;
            sums[0, OnGuessSlot] += onGuess ? block.Weight(row) : 0;
            sums[0, CostSlot] += block.Weight(row) * distance;
        }

        new RowCombinations<double>(scratch, transposeLeft: false, block.Rows, Pull(sums), 1).Run<TLanes>();
    }
}
