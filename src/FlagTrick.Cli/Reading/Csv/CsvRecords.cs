using nietras.SeparatedValues;

namespace FlagTrick.Cli.Reading.Csv;

/// <summary>The rows of delimited text.</summary>
internal sealed class CsvRecords : Records
{
    private readonly ReadContext context;
    private readonly RowReader rows;
    private readonly Notes notes;
    private bool followsGap;
    private long comments;
    private long firstCommentLine;

    /// <summary>Empty lines are records only if a row follows them, so they are counted and given later.</summary>
    private long emptyLines;
    private bool isRowWaiting;

    /// <param name="lines">The text, at its first line after --skip.</param>
    /// <param name="delimiter">The delimiter, if the user or the file states it.</param>
    /// <param name="context">The read in progress.</param>
    public CsvRecords(LineReader lines, char? delimiter, ReadContext context)
    {
        (this.context, notes) = (context, new(context));
        Layout = Detect(lines, delimiter, context);
        lines.SkipThrough(Layout.Header?.LastLine ?? Layout.FirstRows[0].Line - 1);
        rows = context.Own(new RowReader(lines, Layout.Delimiter, isLenient: false, context));
    }

    public override Layout Layout { get; }

    public override bool MoveNext()
    {
        if (!isRowWaiting && !FindRow())
        {
            NoticeComments();
            return false;
        }

        isRowWaiting = emptyLines > 0;
        Line = rows.Line - emptyLines;
        emptyLines -= isRowWaiting ? 1 : 0;
        IsBlank = isRowWaiting || rows.IsBlank;
        (followsGap, IsBlank) = (IsBlank, IsBlank || ((followsGap || notes.HasBegun) && IsFootnote()));
        if (!IsBlank && rows.Current.ColCount != Layout.Columns.Length)
        {
            CheckLength();
        }

        return true;
    }

    public override bool ReadNumbers(ReadOnlySpan<int> positions, Span<double> values, char? decimalMark)
    {
        SepReader.Row row = rows.Current;
        bool isPlain = true;
        for (int index = 0; index < positions.Length; index++)
        {
            SepReader.Col cell = row[positions[index]];
            if (!NumberSyntax.TryParseShort(cell.Span, decimalMark, out values[index])
                && !(decimalMark == '.' && TryParseLong(cell, out values[index])))
            {
                values[index] = double.NaN;
                isPlain = false;
            }
        }

        return isPlain;
    }

    public override ReadOnlySpan<char> Text(int position) => Cell.Trim(rows.Current[position].Span);

    private static Layout Detect(LineReader lines, char? delimiter, ReadContext context)
    {
        while (true)
        {
            TextPreview preview = lines.Preview();
            Sample sample = DelimiterDetection.Split(preview, delimiter, context);
            Layout? layout =
                LayoutDetection.Detect(sample, row => CommentAbove(row, preview, sample, context), context);
            if (layout is not null || !lines.WaitForMore())
            {
                return layout ?? throw LayoutDetection.NoData(sample, context);
            }
        }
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

        var text = new TextPreview(line[2..].ToString(), lines.LineNumber);
        Sample comment = RowReader.Sample(text, sample.Delimiter, context);
        return comment.Rows is [{ HasNumber: false } names] && names.Width == sample.Width ? names : null;
    }

    /// <summary>Sep's parser is the fastest at full precision. It is given only the plainest syntax.</summary>
    private static bool TryParseLong(SepReader.Col cell, out double value)
    {
        value = 0;
        return NumberSyntax.IsPlain(cell.Span) && cell.TryParse(out value) && double.IsFinite(value);
    }

    private bool IsFootnote() =>
        Layout.Columns.Length > 1 && notes.IsFootnote(Line, rows.IndexOfFilled(1) < 0 ? Text(0) : [], followsGap);

    private bool FindRow()
    {
        while (rows.MoveNext())
        {
            if (rows.Current.ColCount > 1 || !rows.IsBlank)
            {
                return true;
            }

            if (!rows.IsComment)
            {
                emptyLines++;
            }
            else if (Line > 0)
            {
                firstCommentLine = comments++ == 0 ? rows.Line : firstCommentLine;
            }

            // Empty lines beside a comment, or above the first row, only space the text.
            emptyLines = rows.IsComment || Line == 0 ? 0 : emptyLines;
        }

        return false;
    }

    /// <summary>Allows extra cells only if they are empty, as trailing delimiters leave them.</summary>
    private void CheckLength()
    {
        int count = rows.Current.ColCount;
        int expected = Layout.Columns.Length;
        int extra = rows.IndexOfFilled(expected);
        if (count > expected && extra < 0)
        {
            return;
        }

        string detail = extra < 0
            ? $"It starts with {Wording.Quote(rows.Current[0].Span)} and ends before {Layout.Columns[count]}"
            : $"Cell {extra + 1} holds {Wording.Quote(rows.Current[extra].Span)}";
        string title = Layout.Header is { } header && rows.Line == Layout.FirstRows[0].Line
            ? $" If line {header.Line} is a title, use --skip {header.Line}."
            : "";
        throw context.Error(
            rows.Line,
            $"the row has {Wording.Count(count, "cell")}, but the table has {Wording.Count(expected, "column")}. "
            + $"{detail}. Correct the row, or name the --delimiter.{title}");
    }

    private void NoticeComments()
    {
        if (comments > 0)
        {
            context.Notice(
                $"passed over {Wording.Count(comments, "comment")} among the rows, "
                + $"the first at line {firstCommentLine}.");
        }
    }
}
