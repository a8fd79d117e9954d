namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>Passes over the notes that people write below a table and beside it.</summary>
internal sealed class Notes(ReadContext context)
{
    private long firstLine;

    /// <summary>Whether the only cell of a row reads as a remark, and not as an id or a value.</summary>
    public static bool IsRemark(ReadOnlySpan<char> cell) =>
        cell.Length > 4 && cell.ContainsAny(" :*") && Cell.KindOf(cell) == CellKind.Word && !char.IsDigit(cell[0]);

    /// <summary>Removes the footnotes from the end of a sample. They stand below an empty line.</summary>
    public static void TrimFootnotes(List<SampleRow> rows)
    {
        int first = rows.FindLastIndex(row => row.FilledCount > 1 || !IsRemark(row[row.Width - 1])) + 1;
        if (first > 0 && first < rows.Count && rows[first - 1].FilledCount > 1
            && rows[first].Line > rows[first - 1].LastLine + 1)
        {
            rows.RemoveRange(first, rows.Count - first);
        }
    }

    /// <summary>
    /// The columns from an empty one on, if few rows have anything there and the header names none of them.
    /// </summary>
    public static HashSet<int> FindAside(string[] names, List<SampleRow> rows, ReadContext context)
    {
        int gap = Array.IndexOf(names, "", Math.Max(0, Array.FindIndex(names, name => name is not "")));
        SampleRow[] noted = gap < 0 ? [] : [.. rows.Where(row => row.Width > gap)];
        if (noted.Length == 0 || 2 * noted.Length >= rows.Count || noted.Any(row => row[gap] is not "")
            || names[gap..].Count(name => name is not "") > (5 * noted.Length < rows.Count ? 1 : 0))
        {
            return [];
        }

        context.Notice(
            $"passed over a note beside the table, to the right of column {gap + 1}, from line {noted[0].Line}.");
        return [.. Enumerable.Range(gap, names.Length - gap)];
    }

    /// <summary>
    /// Whether a row is a footnote. It must be asked of every row that is not empty, once one has been.
    /// </summary>
    /// <param name="line">The row's line.</param>
    /// <param name="only">Its one cell, or nothing if it has several.</param>
    /// <param name="followsGap">Whether an empty line stands above it.</param>
    public bool IsFootnote(long line, ReadOnlySpan<char> only, bool followsGap)
    {
        if (firstLine == 0 && followsGap && IsRemark(only))
        {
            firstLine = line;
            context.Notice($"passed over the note below the table, from line {line}: {Wording.Quote(only)}.");
        }
        else if (firstLine > 0 && (only.IsEmpty || Cell.KindOf(only) != CellKind.Word))
        {
            throw context.Error(
                line,
                $"more rows follow the note at line {firstLine}, as a second table would. Keep one table in a file, or "
                + $"read the lower one with --skip {firstLine}.");
        }

        return firstLine > 0;
    }

    /// <summary>Whether a footnote has been met.</summary>
    public bool HasBegun => firstLine > 0;
}
