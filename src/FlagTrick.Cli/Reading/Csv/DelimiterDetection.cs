namespace FlagTrick.Cli.Reading.Csv;

/// <summary>Finds the character that separates a file's cells.</summary>
internal static class DelimiterDetection
{
    // In order of preference: a comma is the likeliest to be there for another reason.
    private const string Candidates = "\t;|,";
    private const string Allowed = "\t ,;|:~^!@&*/\\=_";

    /// <summary>Consumes Excel's "sep=;" line, if that comes next, and returns its delimiter.</summary>
    public static char? ReadDeclared(LineReader lines)
    {
        ReadOnlySpan<char> line = lines.PeekLine().TrimStart('\uFEFF').Trim('"');
        bool isDeclaration = line.Length > 4
            && line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && !line[5..].ContainsAnyExcept(line[4], ' ');
        if (!isDeclaration)
        {
            return null;
        }

        char delimiter = line[4];
        lines.SkipThrough(lines.LineNumber + 1);
        return delimiter;
    }

    /// <summary>Splits the preview by the stated delimiter, or else by the one that makes the best table.</summary>
    public static Sample Split(TextPreview preview, char? stated, ReadContext context)
    {
        if (stated is { } delimiter)
        {
            return Allowed.Contains(delimiter) ? RowReader.Sample(preview, delimiter, context) : throw context.Error(
                $"{Wording.Quote([delimiter])} cannot separate cells. "
                + $"The --delimiter is a tab, a space or one of {Allowed.Trim()}");
        }

        Sample? best = Candidates.Select(candidate => TrySplit(preview, candidate, context))
            .OfType<Sample>()
            .MaxBy(sample => sample.Agreement);
        Sample? spaced = TrySplit(preview, ' ', context);

        // The spaces inside a vector that NumPy has shortened separate no cells.
        spaced = spaced?.Rows.Any(row => row.Cells.Contains("...") && row.Cells.Any(cell => cell.Contains('['))) == true
            ? null
            : spaced;
        if (spaced is not null && (best is null || ExplainsMore(spaced, best)))
        {
            return spaced;
        }

        return best ?? RowReader.Sample(preview, SingleColumnDelimiter(preview, context), context);
    }

    private static Sample? TrySplit(TextPreview preview, char delimiter, ReadContext context)
    {
        if (!preview.Text.Contains(delimiter))
        {
            return null;
        }

        var sample = RowReader.Sample(preview, delimiter, context);
        bool splitsDecimals = delimiter == context.Options.Decimal
            && sample.UsualCellCount == 2
            && !preview.Text.Contains('"');
        return sample.UsualCellCount > 1 && !splitsDecimals ? sample : null;
    }

    // Spaces also pad cells and group thousands, so they must beat the other delimiter, and not just tie with it.
    private static bool ExplainsMore(Sample spaced, Sample other) =>
        spaced.Agreement > 2 * other.Agreement
        || (spaced.Agreement >= other.Agreement && spaced.WordCount < other.WordCount);

    // With commas, a stray "1,5" is reported as a row that is too long instead of setting the decimal mark.
    private static char SingleColumnDelimiter(TextPreview preview, ReadContext context) =>
        context.Options.Decimal == ',' && preview.Text.Contains(',') ? ';' : ',';
}
