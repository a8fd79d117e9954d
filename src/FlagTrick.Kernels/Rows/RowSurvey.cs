using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// One pass that finds the data's scale and whether it is finite. The sums are the row count, the total weight,
/// the sum of squared lengths, and that sum weighted.
/// </summary>
/// <param name="kept">One row that receives each squared length, or empty.</param>
internal readonly unsafe struct RowSurvey(Matrix kept) : IRowKernel
{
    public const int SumLength = 4;

    public double Intensity => 16;

    public int MinimumRows => 8;

    public long ScratchLength(int rows, int features) => rows;

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        double* norms = RowNorms.Of<TLanes>(block, scratch.Data);
        if (!kept.IsEmpty)
        {
            new ReadOnlySpan<double>(norms, block.Rows.Rows).CopyTo(kept[0][(int)block.First..]);
        }

        double weight = 0;
        double squares = 0;
        double weighted = 0;
        for (int row = 0; row < block.Rows.Rows; row++)
        {
            weight += block.Weight(row);
            squares += norms[row];
            weighted += block.Weight(row) * norms[row];
        }

        sums[0, 0] += block.Rows.Rows;
        sums[0, 1] += weight;
        sums[0, 2] += squares;
        sums[0, 3] += weighted;
    }
}

/// <summary>
/// The scale of rows whose squares leave the range of doubles: the sum of each block's largest entry.
/// </summary>
internal readonly struct RowMagnitude : IRowKernel
{
    public double Intensity => 16;

    public int MinimumRows => 8;

    public long ScratchLength(int rows, int features) => 0;

    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes> => sums[0, 0] += Vectors.MaxAbs(block.Rows);
}
