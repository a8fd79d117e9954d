namespace FlagTrick.Cli.Reading;

/// <summary>Applies --missing to a whole table, whose missing cells hold NaN.</summary>
internal sealed class Gaps(Matrix matrix, Feature[] features, ColumnFinder finder, ReadContext context)
{
    private const int NamedColumns = 3;

    /// <summary>The columns that have gaps, from the most to the fewest.</summary>
    private readonly Field[] gappy =
    [
        .. features.Select(feature => feature.Field).Where(field => field.Gaps > 0).Distinct()
            .OrderByDescending(field => field.Gaps),
    ];

    /// <summary>Returns the lines of the rows that remain.</summary>
    public SourceLines Apply(SourceLines lines, string lineNoun, LabelList? labels)
    {
        if (gappy.Length > 0 && context.Options.Missing == MissingPolicy.Mean)
        {
            context.Notice($"filled {Wording.Count(FillWithMeans(), "missing cell")} with column means.");
        }

        if (context.Options is { AbsentIsMissing: true, ModelColumns: null } && gappy is [var most, ..]
            && most.Gaps == matrix.Rows
            && 2 * gappy.Sum(field => (long)field.Gaps) > (long)matrix.Rows * matrix.Columns)
        {
            SeedEmptyColumns();
        }

        return gappy.Length > 0 && context.Options.Missing == MissingPolicy.Drop
            ? Drop(lines, lineNoun, labels)
            : lines;
    }

    private SourceLines Drop(SourceLines lines, string lineNoun, LabelList? labels)
    {
        var keptLines = new SourceLines();
        long? firstDropped = null;
        int kept = 0;
        for (int row = 0; row < matrix.Rows; row++)
        {
            context.Options.Cancellation.ThrowIfCancellationRequested();
            if (!matrix.IsFinite(row))
            {
                firstDropped ??= lines[row];
                continue;
            }

            matrix.Row<byte>(row).CopyTo(matrix.Row<byte>(kept));
            labels?.Copy(from: row, to: kept);
            keptLines.Add(lines[row]);
            kept++;
        }

        string most = string.Join(", ", gappy.Take(NamedColumns)
            .Select(field => $"{Wording.Quote(field.Column.Name)} ({Wording.Number(field.Gaps)})"));
        if (kept < 2)
        {
            throw context.Error(
                $"--missing drop leaves {(kept == 0 ? "nothing" : "only 1 row")} of {Wording.Count(matrix.Rows, "row")}. "
                + $"The most gaps are in {most}. {Advice()}");
        }

        context.Notice(
            $"left out {Wording.Count(matrix.Rows - kept, "row")} with missing cells, the first at {lineNoun} "
            + $"{firstDropped}. The most gaps are in {most}.{(2 * kept < matrix.Rows ? $" {Advice()}" : "")}");
        matrix.Resize(kept);
        return keptLines;
    }

    // Suggests --ignore for the fewest columns whose removal is sure to leave half the rows complete.
    private string Advice()
    {
        long remaining = gappy.Sum(field => field.Gaps);
        Field[] worst = [.. gappy.TakeWhile(field => 2 * ((remaining -= field.Gaps) + field.Gaps) >= matrix.Rows - 1)];
        bool canIgnore = worst.Length is > 0 and <= 20 && features.Count(feature => !worst.Contains(feature.Field)) >= 2
            && context.Options.ModelColumns is null;
        string ignore = Wording.Option("--ignore", worst.Select(field => finder.Reference(field.Column, true)));
        return gappy[0].Gaps == matrix.Rows ? canIgnore ? $"Add {ignore}." : ""
            : canIgnore ? $"Add {ignore}, or use --missing mean."
            : "Use --missing mean.";
    }

    // A table that is mostly gaps may have an item that nobody rated. The library needs a value in every column, and
    // one cell at the mean of all the others makes that the column's fill.
    private void SeedEmptyColumns()
    {
        (double mean, long count) = (0, 0);
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int column = 0; column < matrix.Columns; column++)
            {
                double value = matrix[row, column];
                mean += double.IsNaN(value) ? 0 : (value - mean) / ++count;
            }
        }

        foreach ((int column, Feature feature) in features.Index().Where(each => each.Item.Field.Gaps == matrix.Rows))
        {
            matrix[0, column] = count > 0 ? mean : double.NaN;
            context.Notice($"{feature.Field.Column} has no values, so it is filled with the mean of all the cells.");
        }
    }

    private long FillWithMeans()
    {
        long filled = 0;
        double[] means = ColumnMeans();
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int column = 0; column < means.Length; column++)
            {
                if (double.IsNaN(matrix[row, column]))
                {
                    matrix[row, column] = means[column];
                    filled++;
                }
            }
        }

        return filled;
    }

    private double[] ColumnMeans()
    {
        double[] means = new double[matrix.Columns];
        int[] counts = new int[matrix.Columns];
        for (int row = 0; row < matrix.Rows; row++)
        {
            context.Options.Cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < means.Length; column++)
            {
                double value = matrix[row, column];
                if (!double.IsNaN(value))
                {
                    // Dividing before subtracting keeps a running mean finite at any magnitude.
                    int count = ++counts[column];
                    means[column] += (value / count) - (means[column] / count);
                }
            }
        }

        int empty = Array.IndexOf(counts, 0);
        return empty < 0 ? means : throw context.Error(
            $"{features[empty].Field.Column} has no values, so --missing mean has no mean to fill in.");
    }
}
