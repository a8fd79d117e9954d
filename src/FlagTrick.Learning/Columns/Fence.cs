namespace FlagTrick;

/// <summary>
/// The bounds beyond which a column's cell is wild: a sentinel, or a slip of the keyboard. A long tail is not wild, so
/// a cell must be both far out and detached from the rest.
/// </summary>
/// <param name="Median">What stands in for a wild cell.</param>
/// <param name="Width">The range of the central 96%, or for a column that mostly rests, a typical move.</param>
/// <param name="Low">The least sound value.</param>
/// <param name="High">The greatest.</param>
internal readonly record struct Fence(double Median, double Width, double Low, double High)
{
    /// <summary>A cell within this many widths of the median is never wild.</summary>
    private const double Widths = 20;

    /// <summary>Nor is one within this many times the distance of the next cell inward.</summary>
    private const double Detached = 8;

    private const double Tail = 0.02;

    /// <param name="sorted">The observed cells, rising.</param>
    public static Fence Of(ReadOnlySpan<double> sorted)
    {
        if (sorted.IsEmpty || sorted[0] == sorted[^1])
        {
            // A column that never moved says nothing of how far it may.
            return new(sorted.IsEmpty ? 0 : sorted[0], 0, double.MinValue, double.MaxValue);
        }

        // Even a short column leaves out its two ends, or one wild cell would set the width.
        int tail = Math.Min(Math.Max(1, (int)(Tail * sorted.Length)), (sorted.Length - 1) / 4);
        double median = sorted[sorted.Length / 2], width = sorted[^(tail + 1)] - sorted[tail];
        width = width > 0 ? width : TypicalMove(sorted, median);
        (double below, double above) = (Widths * width, Widths * width);
        for (int index = sorted.Length / 2; index < sorted.Length && sorted[index] - median <= above; index++)
        {
            above = Math.Max(above, Detached * (sorted[index] - median));
        }

        for (int index = sorted.Length / 2; index >= 0 && median - sorted[index] <= below; index--)
        {
            below = Math.Max(below, Detached * (median - sorted[index]));
        }

        return new(median, width, Math.Max(median - below, double.MinValue), Math.Min(median + above, double.MaxValue));
    }

    public bool Excludes(double value) => value < Low || value > High;

    /// <summary>The part of a sorted column that is not wild.</summary>
    public ReadOnlySpan<double> Sound(ReadOnlySpan<double> sorted)
    {
        while (!sorted.IsEmpty && (Excludes(sorted[0]) || Excludes(sorted[^1])))
        {
            sorted = Excludes(sorted[0]) ? sorted[1..] : sorted[..^1];
        }

        return sorted;
    }

    // The lower median of the distinct distances, so that a repeated sentinel counts once.
    private static double TypicalMove(ReadOnlySpan<double> sorted, double median)
    {
        SortedSet<double> distances = [];
        foreach (double value in sorted)
        {
            _ = value != median && distances.Add(Math.Abs(value - median));
        }

        return distances.ElementAt((distances.Count - 1) / 2);
    }
}
