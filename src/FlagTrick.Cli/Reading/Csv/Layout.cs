namespace FlagTrick.Cli.Reading.Csv;

/// <summary>How a text file is laid out: its delimiter, its columns and where its data begins.</summary>
/// <param name="Delimiter">The character between cells.</param>
/// <param name="Columns">Every column, less those that trailing delimiters make.</param>
/// <param name="Header">The row of names, if there is one.</param>
/// <param name="HasIndex">Whether the first column is the unnamed one in which pandas and R number rows.</param>
/// <param name="FirstRows">The first rows of data, of which there is at least one.</param>
internal sealed record Layout(
    char Delimiter, Column[] Columns, SampleRow? Header, bool HasIndex, List<SampleRow> FirstRows)
{
    /// <summary>Looks ahead from the top of a file, and leaves the reader at the first row of data.</summary>
    public static Layout Detect(LineReader lines, ReadContext context)
    {
        ReadOptions options = context.Options;
        char? declared = DelimiterDetection.ReadDeclared(lines);
        lines.SkipThrough(options.SkipLines ?? 0);
        TextPreview preview = lines.Preview();
        Sample sample = DelimiterDetection.Split(preview, options.Delimiter ?? declared, context);
        if (sample.Width == 0)
        {
            throw NoNumbers(sample, context);
        }

        var tableStart = new TableStart(sample);
        int start = options.SkipLines is null ? tableStart.Find() : 0;
        if (start > 0)
        {
            string title = string.Join(sample.Delimiter, sample.Rows[0].Cells[..sample.Rows[0].Width]);
            context.Notice(
                $"the table starts at line {sample.Rows[start].Line}; passed over {Wording.Count(start, "line")} "
                + $"of text above it, starting with {Wording.Quote(title)}. Use --skip to start elsewhere.");
        }

        SampleRow first = sample.Rows[start];
        List<SampleRow> below = sample.Rows[(start + 1)..];
        bool isNames = tableStart.IsNames(first);
        SampleRow? commented = isNames || options.Header == false
            ? null
            : CommentAbove(first, preview, sample, context);
        bool isHeader = commented is null
            && (options.Header ?? (isNames || new HeaderDetection(first, below, context).IsHeader()));
        List<SampleRow> rows = isHeader ? below : [first, .. below];
        if (rows.Count == 0)
        {
            throw sample.QuoteError ?? context.Error("has a header but no rows of data.");
        }

        SampleRow? header = isHeader ? first : commented;
        lines.SkipThrough(rows[0].Line - 1);
        return header is null ? WithoutHeader(rows, sample) : WithHeader(header, rows, sample, context);
    }

    /// <summary>How many of a column's first cells are of one kind.</summary>
    public int Count(Column column, CellKind kind) => FirstRows.Count(row => row.KindAt(column.Position) == kind);

    /// <summary>Whether a column's first cells are text or dates.</summary>
    public bool IsText(Column column) =>
        Cell.IsTextColumn(Count(column, CellKind.Number), Count(column, CellKind.Word));

    private static InputException NoNumbers(Sample sample, ReadContext context)
    {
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
                    + "If the file has some, name its --delimiter or --skip the lines above the table.");
    }

    /// <summary>The header that NumPy's savetxt writes: a comment with a name for each column.</summary>
    private static SampleRow? CommentAbove(SampleRow first, TextPreview preview, Sample sample, ReadContext context)
    {
        LineReader lines = LineReader.Over(preview, context);
        lines.SkipThrough(first.Line - 2);
        ReadOnlySpan<char> line = lines.PeekLine();
        if (lines.LineNumber != first.Line - 2 || !line.StartsWith("# "))
        {
            return null;
        }

        var comment = new Sample(new TextPreview(line[2..].ToString(), lines.LineNumber), sample.Delimiter, context);
        return comment.Rows is [{ HasNumber: false } names] && names.Width == sample.Width ? names : null;
    }

    private static Layout WithoutHeader(List<SampleRow> rows, Sample sample)
    {
        Column[] columns = [.. Enumerable.Range(0, sample.Width).Select(Column.Unnamed)];
        return new Layout(sample.Delimiter, columns, Header: null, HasIndex: false, rows);
    }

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
        bool hasIndex = names.Length > 1 && names[0] is "" or "Unnamed: 0";
        return new Layout(sample.Delimiter, Column.FromHeader(names, context), header, hasIndex, rows);
    }

    /// <summary>R's row names are distinct, and are words or whole numbers.</summary>
    private static bool HasRowNames(List<SampleRow> rows, Sample sample, ReadContext context)
    {
        // Under one name, "1,5" is at least as likely to be one number.
        bool couldBeDecimals = sample is { Delimiter: ',', Width: 2 }
            && context.Options.Delimiter is null
            && rows.All(row => row.KindAt(0) == CellKind.Number && !row[1].Contains('.'));
        return !couldBeDecimals
            && rows.DistinctBy(row => row[0]).Count() == rows.Count
            && rows.All(row => row.KindAt(0) == CellKind.Word || HeaderDetection.IsWhole(row[0]));
    }
}
