using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>The sums of a <see cref="RowSurvey"/>.</summary>
/// <param name="Count">The number of rows.</param>
/// <param name="Weight">Their total weight.</param>
/// <param name="Squares">The sum of their squared lengths.</param>
/// <param name="WeightedSquares">That sum, weighted.</param>
internal record struct SurveyTotals(double Count, double Weight, double Squares, double WeightedSquares);

/// <summary>One pass that finds the data's scale and whether it is finite.</summary>
/// <param name="kept">One row that receives each squared length, or empty.</param>
internal readonly unsafe struct RowSurvey(Matrix kept) : IRowKernel
{
    public const int SumLength = 4;

    public double Intensity => 16;

    public int MinimumRows => 8;

    public static ref SurveyTotals Totals(Matrix sums) => ref *(SurveyTotals*)sums.Data;

    public long ScratchLength(int rows, int features) => rows;

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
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

        ref SurveyTotals totals = ref Totals(sums);
        totals.Count += block.Rows.Rows;
        totals.Weight += weight;
        totals.Squares += squares;
        totals.WeightedSquares += weighted;
    }
}

/// <summary>
/// The scale of rows whose squares leave the range of doubles: the sum of each block's largest entry.
/// </summary>
internal readonly struct RowMagnitude : IRowKernel
{
    public double Intensity => 16;

    public int MinimumRows => 8;

    public static ref double Total(Matrix sums) => ref sums[0][0];

    public long ScratchLength(int rows, int features) => 0;

    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double> => Total(sums) += Vectors.MaxAbs(block.Rows);
}
