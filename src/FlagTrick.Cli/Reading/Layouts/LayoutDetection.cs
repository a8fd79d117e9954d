namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>Finds the header and the first row of data in rows that people laid out: text, or a sheet.</summary>
internal static class LayoutDetection
{
    private const string ShortenedAdvice = " Its vectors were cut short with '...'; export them with tolist().";

    /// <param name="sample">The first rows.</param>
    /// <param name="commentAbove">Finds a header that is written as a comment above a row.</param>
    /// <param name="context">The read in progress.</param>
    /// <returns>Null if the sample has no row of data.</returns>
    public static Layout? Detect(Sample sample, Func<SampleRow, SampleRow?> commentAbove, ReadContext context)
    {
        if (sample.Width == 0)
        {
            return null;
        }

        ReadOptions options = context.Options;
        var tableStart = new TableStart(sample);
        int start = options.SkipLines is not null ? 0
            : options.HoldsNames ? sample.Rows.FindIndex(row => sample.MayBeData(row) && row.Width >= sample.UsualWidth)
            : tableStart.Find();
        if (start > 0)
        {
            string title = string.Join(sample.Delimiter, sample.Rows[0].Cells[..sample.Rows[0].Width]);
            context.Notice(
                $"the table starts at line {sample.Rows[start].Line}; passed over {Wording.Count(start, "line")} "
                + $"of text above it, starting with {Wording.Quote(title)}. Use --skip to start elsewhere.");
        }

        SampleRow first = sample.Rows[start];
        List<SampleRow> below = sample.Rows[(start + 1)..];
        bool isKnown = options.IsKnownName is { } knows && first.WordCount > 0 && first.Cells.Any(knows);
        bool isNames = !isKnown && tableStart.IsNames(first);
        SampleRow? commented = isNames || options.Header == false ? null : commentAbove(first);
        bool isHeader = commented is null
            && (options.Header ?? (isNames || (!isKnown && new HeaderDetection(first, below, context).IsHeader())));
        first = isHeader
            ? HeaderRows.Complete(first, sample.Rows.ElementAtOrDefault(start - 1), below, context)
            : first;
        List<SampleRow> rows = isHeader ? below : [first, .. below];
        Notes.TrimFootnotes(rows);
        if (rows.Count == 0)
        {
            return null;
        }

        Layout layout = (isHeader ? first : commented) is { } header
            ? WithHeader(header, rows, sample, context)
            : new Layout(Column.Unnamed(..sample.Width), HasHeader: false, rows);
        return layout with { Delimiter = sample.Delimiter };
    }

    /// <summary>Says why a sample has no layout.</summary>
    public static InputException NoData(Sample sample, ReadContext context)
    {
        if (sample.Width > 0)
        {
            return sample.QuoteError ?? context.Error("has a header but no rows of data.");
        }

        if (sample.Rows.Count == 0)
        {
            return context.Error(context.Options.SkipLines is > 0 and int skipped
                ? $"has no rows after --skip {skipped}."
                : "is empty.");
        }

        string start = Wording.Quote(string.Join(sample.Delimiter, sample.Rows[0].Cells));
        return sample.QuoteError ?? context.Error(
            sample.Rows.Count == 1
                ? $"has no rows of numbers, only {start}."
                : $"no numbers were found in the first rows, which start with {start}. "
                    + "If the file has some, name its --delimiter or --skip the lines above the table."
                    + (sample.Rows.Any(row => row.Cells.Any(IsShortenedVector)) ? ShortenedAdvice : ""));
    }

    private static bool IsShortenedVector(string cell) => cell is ['[', .., ']'] && cell.Contains("...");

    private static Layout WithHeader(SampleRow header, List<SampleRow> rows, Sample sample, ReadContext context)
    {
        bool isOneShort = header.Cells.Length == sample.Width - 1 && HasRowNames(rows, sample, context);
        if (!isOneShort && header.Cells.Length < sample.Width)
        {
            string decimals = sample.Delimiter == ',' ? " If commas are decimal marks, use --decimal ," : "";
            throw context.Error(
                header.Line,
                $"the header has {Wording.Count(header.Cells.Length, "name")}, but the rows have {sample.Width} cells. "
                + $"If it is a title, use --skip {header.Line}; otherwise check the --delimiter.{decimals}");
        }

        string[] names = isOneShort
            ? ["", .. header.Cells]
            : [.. Enumerable.Range(0, Math.Max(header.Width, sample.Width)).Select(position => header[position])];

        // A table may start further right, with its index just before its first name.
        int start = rows.Min(row => Array.FindIndex(row.Cells, cell => cell is not ""));
        bool hasIndex = start >= 0 && start + 1 < names.Length && names[..(start + 1)].All(name => name is "")
            && (start == 0 || names[start + 1] is not "");
        Column[] columns = Column.FromHeader(names, context);
        return new Layout(columns, HasHeader: true, rows)
        {
            Header = header,
            Index = hasIndex ? [start] : [],
            Aside = Notes.FindAside(names, rows, context),
        };
    }

    /// <summary>R's row names are distinct, and are words or whole numbers.</summary>
    private static bool HasRowNames(List<SampleRow> rows, Sample sample, ReadContext context)
    {
        // Under a header of one name, "1,5" is as likely to be a decimal as a row name and a value.
        bool couldBeDecimals = sample is { Delimiter: ',', Width: 2 }
            && context.Options.Delimiter is null
            && rows.All(row => row.KindAt(0) == CellKind.Number && !row[1].Contains('.'));
        return !couldBeDecimals
            && rows.DistinctBy(row => row[0]).Count() == rows.Count
            && rows.All(row => row.KindAt(0) == CellKind.Word || HeaderDetection.IsWhole(row[0]));
    }
}
