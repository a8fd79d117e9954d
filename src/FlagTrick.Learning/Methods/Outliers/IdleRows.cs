namespace FlagTrick;

/// <summary>
/// Finds a row that most of the sample repeats, as an idle machine's does. Left in, it would be the whole core, and
/// every working row an outlier.
/// </summary>
internal static class IdleRows
{
    /// <summary>Fewer other rows than this are the exceptions, and too few to learn from.</summary>
    private const int FewestOthers = 20;

    /// <summary>Returns the idle row, if there is one, and the other rows. Reorders the sample.</summary>
    public static (FixedCells IdleRow, RowSample Others) SetAside(RowSample sample)
    {
        if (Majority(sample) is not { } idle)
        {
            return (FixedCells.None, sample);
        }

        bool[] isOther = [.. Enumerable.Range(0, sample.Count).Select(row => !sample.Rows[row].SequenceEqual(idle))];
        RowSample others = sample.Partition(row => isOther[row]);
        if (others.Count >= FewestOthers && Majority(others) is null)
        {
            return (new FixedCells([.. Enumerable.Range(0, idle.Length)], idle), others);
        }

        // The folds need the other rows spread through the sample again.
        for (int row = others.Count - 1; row >= 0; row--)
        {
            sample.Swap(row, (int)((long)row * sample.Count / others.Count));
        }

        return (FixedCells.None, sample);
    }

    // A vote in which unequal rows cancel leaves the only row that can be a majority.
    private static double[]? Majority(RowSample sample)
    {
        (int candidate, double lead) = (0, 0);
        for (int row = 0; row < sample.Count; row++)
        {
            lead += sample.Rows[row].SequenceEqual(sample.Rows[candidate]) ? sample.Weight(row) : -sample.Weight(row);
            (candidate, lead) = lead < 0 ? (row, -lead) : (candidate, lead);
        }

        double balance = Enumerable.Range(0, sample.Count).Sum(row =>
            sample.Rows[row].SequenceEqual(sample.Rows[candidate]) ? sample.Weight(row) : -sample.Weight(row));
        bool isWhole = !TensorPrimitives.IsNaNAny<double>(sample.Rows[candidate]);
        return balance >= 0 && isWhole ? sample.Rows[candidate].ToArray() : null;
    }
}
