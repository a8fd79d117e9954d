using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// What Weiszfeld's iteration needs of rows centred on the current guess. The sums are the total of w / |x|, the
/// weight lying on the guess itself, the total of w |x|, and after a vector's padding the pull, sum w x / |x|.
/// </summary>
internal readonly unsafe struct MedianPull(int features) : IRowKernel
{
    public int SumLength => Simd.MaxLanes + features;

    public double Intensity => 16;

    public int MinimumRows => 16;

    public Matrix Pull(Matrix sums) => sums.Reshape(Simd.MaxLanes, 1, features);

    public long ScratchLength(int rows, int features) => 2L * rows;

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int count = block.Rows.Rows;
        double* norms = RowNorms.Of<TLanes>(block, scratch.Data + Simd.Pad(count));
        for (int row = 0; row < count; row++)
        {
            double distance = Math.Sqrt(norms[row]);
            bool onGuess = distance < 1e-140;
            sums[0, 0] += scratch[0, row] = onGuess ? 0 : block.Weight(row) / distance;
            sums[0, 1] += onGuess ? block.Weight(row) : 0;
            sums[0, 2] += block.Weight(row) * distance;
        }

        new RowCombinations(scratch, transposeLeft: false, block.Rows, Pull(sums), 1).Run<TLanes>();
    }
}
