namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>Makes one header of two rows: groups above names or years, or names above units.</summary>
internal static class HeaderRows
{
    /// <summary>Returns the whole header, and takes its further rows from those below it.</summary>
    public static SampleRow Complete(SampleRow header, SampleRow? above, List<SampleRow> below, ReadContext context)
    {
        string[] names = [.. header.Cells];

        // A name that is merged over both rows stands in the upper one.
        if (above is { FilledCount: > 1 } && above.LastLine == header.Line - 1 && !above.HasNumber)
        {
            names = [.. names.Select((name, position) => name is "" ? above[position] : name)];
        }

        if (below is not [var second, _, ..] || second.Line != header.LastLine + 1
            || !IsHeader(names, second, below[1..]))
        {
            return new(header.Line, names, context.Markers) { LastLine = header.LastLine };
        }

        string[] groups = Spread(names, second);
        context.CheckNames(groups.Sum(group => (double)group.Length));
        names = HasRepeats(groups) || groups.Index().Any(group => group.Item is "" && second[group.Index] is not "")
            ? [.. groups.Select((group, position) => $"{group}.{second[position]}".Trim('.'))]
            : groups;
        context.Notice(
            $"lines {header.Line} and {second.Line} are read as one header, with names such as "
            + $"{Wording.Quote(names[Math.Max(0, second.Width - 1)])}. If line {second.Line} is data, correct it.");
        below.RemoveAt(0);

        // pandas names its index in a row of its own.
        SampleRow last = names[0] is "" && below is [{ Width: 1, HasNumber: false } index, _, ..] ? index : second;
        below.Remove(last);
        return new(header.Line, names, context.Markers) { LastLine = last.LastLine };
    }

    private static bool IsHeader(string[] names, SampleRow second, List<SampleRow> rows)
    {
        int[] numeric =
        [
            .. Enumerable.Range(0, second.Width).Where(position => second[position] is not ""
                && 2 * rows.Count(row => row.KindAt(position) == CellKind.Number) > rows.Count),
        ];
        if (numeric.Length < 2 || second.Width > names.Length)
        {
            return false;
        }

        if (numeric.All(position => second.KindAt(position) == CellKind.Word))
        {
            // One word in every cell more likely marks a row of missing values.
            return numeric.DistinctBy(position => second[position]).Count() > 1;
        }

        // Numbers name columns only where the names above do not tell them apart, and the data looks different.
        string[] groups = Spread(names, second);
        numeric = Array.FindAll(numeric, position => groups[position] is not "");
        return HasRepeats(groups)
            && !HasRepeats([.. numeric.Select(position => $"{groups[position]}.{second[position]}")])
            && numeric.All(position => HeaderDetection.IsWhole(second[position]))
            && ((Func<string, bool>[])[HeaderDetection.IsWhole, IsYear]).Any(looks => numeric.All(position =>
                looks(second[position]) && 2 * rows.Count(row => looks(row[position])) < rows.Count))
            && (numeric.All(position => IsYear(second[position])) || HasRepeats([.. numeric.Select(at => second[at])]));
    }

    private static bool IsYear(string cell) =>
        cell is ['1', '9', _, _] or ['2', '0', _, _] && HeaderDetection.IsWhole(cell);

    private static bool HasRepeats(string[] names) =>
        names.Where(name => name is not "").CountBy(name => name).Any(name => name.Value > 1);

    // A merged name is stored in its first cell only.
    private static string[] Spread(string[] names, SampleRow second)
    {
        string[] groups = [.. names];
        for (int position = 1; position < groups.Length; position++)
        {
            groups[position] =
                groups[position] is "" && second[position] is not "" ? groups[position - 1] : groups[position];
        }

        return groups;
    }
}
