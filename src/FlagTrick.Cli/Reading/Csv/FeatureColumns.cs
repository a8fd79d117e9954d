namespace FlagTrick.Cli.Reading.Csv;

/// <summary>Decides which of the selected columns are numeric, and accounts to the user for the others.</summary>
internal sealed class FeatureColumns
{
    private readonly Layout layout;
    private readonly ColumnSelection selection;
    private readonly ReadContext context;

    public FeatureColumns(Layout layout, ColumnSelection selection, ReadContext context)
    {
        this.layout = layout;
        this.selection = selection;
        this.context = context;
        var stored = new List<ColumnTally>();
        var watched = new List<ColumnTally>();
        foreach (Column column in selection.Features)
        {
            if (selection.IsExact)
            {
                stored.Add(new ColumnTally(column, mustBeNumeric: true));
            }
            else if (layout.HasIndex && column.Position == 0)
            {
                context.Notice("left out the unnamed first column as a row index. Use --columns to include it.");
            }
            else if (layout.IsText(column))
            {
                watched.Add(new ColumnTally(column, mustBeNumeric: false));
            }
            else
            {
                stored.Add(new ColumnTally(column, mustBeNumeric: layout.Count(column, CellKind.Number) > 0));
            }
        }

        Stored = [.. stored];
        Watched = [.. watched];
    }

    /// <summary>The matrix's columns while it is read: those that start with numbers, or with nothing yet.</summary>
    public ColumnTally[] Stored { get; }

    /// <summary>Columns that start with text, whose cells are only counted.</summary>
    public ColumnTally[] Watched { get; }

    /// <summary>After the last row, returns the indices in <see cref="Stored"/> of the features.</summary>
    public int[] Conclude(int rows)
    {
        var text = new List<string>();
        var empty = new List<string>();
        foreach (ColumnTally tally in Stored.Concat(Watched).OrderBy(tally => tally.Column.Position))
        {
            if (tally.Words > 0)
            {
                text.Add(Cell.IsTextColumn(tally.Numbers(rows), tally.Words) ? tally.Column.Name : throw Stray(tally));
            }
            else if (!IsFeature(tally, rows))
            {
                empty.Add(tally.Column.Name);
            }
        }

        int[] features = [.. Enumerable.Range(0, Stored.Length).Where(index => IsFeature(Stored[index], rows))];
        if (features.Length == 0)
        {
            string reason = text.Count > 0 ? $" These hold text or dates: {Wording.List(text)}." : "";
            throw context.Error($"has no numeric column to use as a feature.{reason}");
        }

        NoticeLeftOut(text, "of text or dates");
        NoticeLeftOut(empty, "with no values");
        NoticeNumericLabel(features);
        return features;
    }

    /// <summary>The error for a column's first word.</summary>
    public InputException Stray(ColumnTally tally)
    {
        (long line, string word) = tally.FirstWord;
        string advice = selection.IsExact
            ? "Correct the cell, or choose other --columns."
            : $"Correct the cell, or leave the column out with --ignore {tally.Column.Number}.";
        if (layout.Header is not null && layout.FirstRows[0] is { HasNumber: false } first && first.Line == line)
        {
            advice += $" If this line is the real header, use --skip {line - 1}; if it holds units, --skip {line}.";
        }
        else if (layout.Header is null && layout.FirstRows[0].Line == line)
        {
            advice += " If the table starts further down, use --skip.";
        }

        return context.Error($"line {line}", tally.Column, $"{Wording.Quote(word)} is not a number. {advice}");
    }

    private bool IsFeature(ColumnTally tally, int rows) =>
        selection.IsExact || (tally.Words == 0 && tally.Numbers(rows) > 0);

    private void NoticeLeftOut(List<string> names, string description)
    {
        if (names.Count > 0)
        {
            context.Notice($"left out {Wording.Count(names.Count, "column")} {description}: {Wording.List(names)}.");
        }
    }

    private void NoticeNumericLabel(int[] features)
    {
        if (selection.IsExact || selection.Label is not null)
        {
            return;
        }

        Column? label = features.Select(index => Stored[index].Column)
            .FirstOrDefault(column => column.Name.ToLowerInvariant() is "label" or "class" or "target");
        if (label is not null)
        {
            context.Notice($"{label} is read as a feature. If it holds classes, use --label {label.Name}.");
        }
    }
}
