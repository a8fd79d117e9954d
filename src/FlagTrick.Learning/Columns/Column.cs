using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Some values with their weights, such as one feature's observed cells, and their robust statistics.
/// </summary>
/// <param name="values">They hold no NaN. No statistic changes them.</param>
/// <param name="weights">A positive weight for each value, or empty for equal ones.</param>
internal readonly ref struct Column(ReadOnlySpan<double> values, ReadOnlySpan<double> weights = default)
{
    /// <summary>A Gaussian's standard deviation, in median absolute deviations.</summary>
    public const double DeviationsInMedian = 1.4826;

    public ReadOnlySpan<double> Values { get; } = values;

    public ReadOnlySpan<double> Weights { get; } = weights;

    public int Count => Values.Length;

    /// <summary>Copies a feature's cells to the caller's arena scope, less gaps and rows without weight.</summary>
    [MethodImpl(Hot.Kernel)]
    public static Column Of(Matrix rows, int feature, ReadOnlySpan<double> weights, Arena arena)
    {
        Span<double> cells = arena.Take(rows.Rows), kept = arena.Take(weights.Length);
        int count = 0;
        for (int row = 0; row < rows.Rows; row++)
        {
            bool counts = !double.IsNaN(cells[count] = rows[row, feature]);
            if (!weights.IsEmpty)
            {
                counts &= (kept[count] = weights[row]) > 0;
            }

            count += counts ? 1 : 0;
        }

        return new(cells[..count], weights.IsEmpty ? default : kept[..count]);
    }

    /// <summary>The value that sorting would put at an index, whatever the weights.</summary>
    public double Rank(int rank, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        return Selection.Rank(arena.Copy(Values, 1, Count).Span, Math.Clamp(rank, 0, Count - 1));
    }

    /// <summary>The least value that has a share of the weight at or below it; 0 if there is none.</summary>
    public double Quantile(double share, Arena arena)
    {
        if (Weights.IsEmpty)
        {
            return Count == 0 ? 0 : Rank((int)Math.Ceiling(share * Count) - 1, arena);
        }

        using Arena.Scope scope = arena.Open();
        Span<double> sorted = arena.Copy(Values, 1, Count).Span, carried = arena.Copy(Weights, 1, Count).Span;
        sorted.Sort(carried);
        double wanted = share * TensorPrimitives.Sum<double>(carried);
        int index = 0;
        for (double sum = carried[0]; sum < wanted && index < sorted.Length - 1; sum += carried[index])
        {
            index++;
        }

        return sorted[index];
    }

    public double Median(Arena arena) => Quantile(0.5, arena);

    /// <summary>The mean; 0 if there is no value.</summary>
    public double Mean() => Weights.IsEmpty
        ? TensorPrimitives.Sum(Values) / Math.Max(Count, 1)
        : Vectors.Dot(Values, Weights) / TensorPrimitives.Sum(Weights);

    /// <summary>Each value's distance from a centre, with the same weights, in the caller's arena scope.</summary>
    public Column DistancesFrom(double center, Arena arena)
    {
        Span<double> distances = arena.Take(Count);
        TensorPrimitives.Subtract(Values, center, distances);
        TensorPrimitives.Abs<double>(distances, distances);
        return new(distances, Weights);
    }

    /// <summary>
    /// The standard deviation after the farthest 1% at each end, and at least one value, have been moved in. If the
    /// values between those ends are all equal, none is moved.
    /// </summary>
    public double WinsorizedDeviation(Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int trimmed = Math.Min(1 + (Count / 100), (Count - 1) / 4);
        double low = Rank(trimmed, arena), high = Rank(Count - 1 - trimmed, arena);
        Span<double> cells = arena.Copy(Values, 1, Count).Span;
        if (high > low)
        {
            TensorPrimitives.Clamp<double>(cells, low, high, cells);
        }

        var moved = new Column(cells, Weights);
        TensorPrimitives.Subtract<double>(cells, low, cells);
        TensorPrimitives.Subtract<double>(cells, moved.Mean(), cells);
        TensorPrimitives.Multiply<double>(cells, cells, cells);
        return Math.Sqrt(moved.Mean());
    }
}
