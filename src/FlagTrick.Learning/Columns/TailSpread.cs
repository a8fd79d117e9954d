using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>A column's median, and a spread about it that takes in a heavy tail but no detached values.</summary>
/// <param name="Median">The centre.</param>
/// <param name="Scale">The root mean square of the deviations that are not detached; 0 for a constant.</param>
/// <param name="Middle">
/// The spread of the middle half alone, which even a near clump cannot widen. Ties at the median make that half
/// misleading, so such a column has its usual scale here.
/// </param>
/// <param name="Step">The gap between neighbouring values, if the column takes only a few; otherwise 0.</param>
internal readonly record struct TailSpread(double Median, double Scale, double Middle, double Step)
{
    /// <summary>A value this many spreads out is detached from the others, and is no part of their tail.</summary>
    private const double Detached = 20;

    /// <summary>A Gaussian rounded to a step has about step / (2.5 sigma) of its rows at the commonest value.</summary>
    private const double BellWidth = 2.5;

    private const int MaxRounds = 8;

    /// <summary>A column counts as constant if at most one value differs from its median.</summary>
    /// <param name="column">The values, in random order.</param>
    /// <param name="arena">Scratch.</param>
    [MethodImpl(Hot.Kernel)]
    public static TailSpread Of(Column column, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        double median = MedianOfFirst(column, arena), tie = ColumnUnits.Resolution(median);
        Span<double> values = arena.Take(column.Count), weights = arena.Take(column.Count);
        (int count, double tiedWeight) = (0, 0);
        for (int row = 0; row < values.Length; row++)
        {
            double deviation = double.MinNative(Math.Abs(column.Values[row] - median), double.MaxValue);
            double rowWeight = column.Weights.IsEmpty ? 1 : column.Weights[row];
            (values[count], weights[count]) = (deviation, rowWeight);
            tiedWeight += deviation <= tie ? rowWeight : 0;
            count += deviation <= tie ? 0 : 1;
        }

        if (count < 2)
        {
            return new(median, 0, 0, 0);
        }

        bool hasTies = count < values.Length - 1;
        values = values[..count];
        double start = MedianOfFirst(new(values, column.Weights.IsEmpty ? default : weights[..count]), arena);
        (double squares, double weight) = SumAttached(values, weights, start);

        // Ties both at the median and away from it show few distinct values, whose nearest two may be close by chance.
        double variance = squares / (weight + tiedWeight);
        int ties = hasTies ? Math.Min(column.Count - count, values.Count(start)) - 1 : 0;
        double step = hasTies ? TensorPrimitives.Min<double>(values) / start : 0;
        step = Math.Max(step, BellWidth * Math.Sqrt(variance) * ties / column.Count);
        double scale = Math.Sqrt(variance + (step * step / 12));
        double middle = hasTies ? scale : Math.Min(scale, Column.DeviationsInMedian);
        return new(median, start * scale, start * middle, start * step);
    }

    // The values are in random order, so the first of them are enough, unless a few may hold most of the weight.
    private static double MedianOfFirst(Column column, Arena arena) =>
        (column.Weights.IsEmpty ? new(column.Values[..Math.Min(column.Count, SampleSizes.Median)]) : column)
            .Median(arena);

    // Sums the squares in units of the start. Each round takes in more of a heavy tail, which widens the next limit.
    [MethodImpl(Hot.Kernel)]
    private static (double Squares, double Weight) SumAttached(
        ReadOnlySpan<double> deviations, ReadOnlySpan<double> weights, double start)
    {
        (double spread, double squares, double weight) = (1, 0, 0);
        for (int round = 0, kept = 0, before = -1;
            round < MaxRounds && kept > before && kept < deviations.Length;
            round++)
        {
            (double limit, double inverse) = (Detached * spread * start, 1 / start);
            before = kept;
            (kept, squares, weight) = (0, 0, 0);
            for (int index = 0; index < deviations.Length; index++)
            {
                if (deviations[index] <= limit)
                {
                    double relative = deviations[index] * inverse;
                    squares += weights[index] * relative * relative;
                    weight += weights[index];
                    kept++;
                }
            }

            spread = Math.Max(spread, Math.Sqrt(squares / weight));
        }

        return (squares, weight);
    }
}
