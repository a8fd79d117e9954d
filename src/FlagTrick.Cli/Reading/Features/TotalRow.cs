namespace FlagTrick.Cli.Reading.Features;

/// <summary>Warns of a row that sums up the others, as spreadsheets have at the bottom or the top.</summary>
internal static class TotalRow
{
    /// <summary>A total may be of values that were rounded afterwards.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>With fewer rows, small whole numbers add up by chance.</summary>
    private const int LeastRows = 4;

    /// <summary>
    /// Above this many rows a total dwarfs any one row, so a cheap test of size comes before the sums.
    /// </summary>
    private const int ManyRows = 10_000;

    /// <param name="table">The table.</param>
    /// <param name="namedLine">The first line whose text calls it a total, or 0.</param>
    /// <param name="context">The read in progress.</param>
    public static void Check(Table table, long namedLine, ReadContext context)
    {
        long line = namedLine > 0 ? namedLine : Find(table);
        if (line > 0)
        {
            context.Notice(
                $"{table.LineNoun} {line} looks like a total of other rows, and would outweigh them. "
                + "Remove it from the file.");
        }
    }

    private static long Find(Table table)
    {
        // Arrays come from programs, which write no totals.
        if (table.RowCount < LeastRows || table.LineNoun != "line" || (table.RowCount > ManyRows && !HasFarEnd(table)))
        {
            return 0;
        }

        (double[] sums, double[] room) = (new double[table.FeatureNames.Length], new double[table.FeatureNames.Length]);
        for (int row = 0; row < table.RowCount; row++)
        {
            ReadOnlySpan<double> cells = table.Row(row, room);
            for (int column = 0; column < sums.Length; column++)
            {
                sums[column] += double.IsNaN(cells[column]) ? 0 : cells[column];
            }
        }

        return IsTotal(table.Row(table.RowCount - 1, room), sums) ? table.SourceLine(table.RowCount - 1)
            : IsTotal(table.Row(0, room), sums) ? table.SourceLine(0)
            : 0;
    }

    private static bool HasFarEnd(Table table)
    {
        double middle = Math.Max(Size(1), Size(table.RowCount / 2));
        return Math.Max(Size(0), Size(table.RowCount - 1)) > 10 * middle;

        double Size(int row) =>
            table.Row(row, new double[table.FeatureNames.Length]).ToArray().Where(double.IsFinite).Sum(Math.Abs);
    }

    // Some columns may hold ratios, which do not add up.
    private static bool IsTotal(ReadOnlySpan<double> row, double[] sums)
    {
        int matches = 0;
        for (int column = 0; column < sums.Length; column++)
        {
            matches += Math.Abs(sums[column] - (2 * row[column])) < Tolerance * Math.Abs(row[column]) ? 1 : 0;
        }

        return matches >= 2 && 2 * matches > sums.Count(sum => sum != 0);
    }
}
