using nietras.SeparatedValues;

namespace FlagTrick.Cli.Reading.Csv;

/// <summary>Splits lines into cells with Sep.</summary>
internal sealed class RowReader : IDisposable
{
    private readonly SepReaderOptions options;
    private readonly RegularText text;
    private SepReader reader;

    public RowReader(LineReader lines, char delimiter, bool isLenient, ReadContext context)
    {
        LastLine = lines.LineNumber;
        text = new RegularText(lines, delimiter, context) { IsLenient = isLenient };
        options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            Unescape = true,
            DisableColCountCheck = true,
        };
        reader = options.From(text);
    }

    /// <summary>The line of the file on which the current row starts.</summary>
    public long Line { get; private set; }

    public long LastLine { get; private set; }

    public SepReader.Row Current => reader.Current;

    public bool IsBlank => IndexOfFilled(0) < 0;

    public bool IsComment => reader.Current.Span is RegularText.Comment;

    /// <summary>Splits the top of a file, and lets bad quoting through.</summary>
    public static Sample Sample(TextPreview preview, char delimiter, ReadContext context)
    {
        using var rows = new RowReader(LineReader.Over(preview, context), delimiter, isLenient: true, context);
        return new Sample(rows.FilledRows(context), delimiter, context.Options.HoldsNames)
        {
            QuoteError = rows.text.QuoteError,
        };
    }

    public bool MoveNext()
    {
        // Sep holds rows back until its buffer is full or the text ends, so the text ends wherever a pipe may pause.
        while (!reader.MoveNext())
        {
            if (!text.Resume())
            {
                return false;
            }

            reader.Dispose();
            reader = options.From(text);
        }

        // Sep's own line numbers have 32 bits, and are off for the first row when it is not read as a header.
        Line = LastLine + 1;
        LastLine = Line + reader.Current.Span.Count('\n');
        return true;
    }

    /// <summary>The first cell from a position onwards that is not blank, or -1.</summary>
    public int IndexOfFilled(int first)
    {
        SepReader.Row row = reader.Current;
        for (int position = first; position < row.ColCount; position++)
        {
            if (!Cell.Trim(row[position].Span).IsEmpty)
            {
                return position;
            }
        }

        return -1;
    }

    public void Dispose()
    {
        reader.Dispose();
        text.Dispose();
    }

    private IEnumerable<SampleRow> FilledRows(ReadContext context)
    {
        while (MoveNext())
        {
            if (!IsBlank)
            {
                context.CheckColumns(Current.ColCount);
                string[] cells = new string[Current.ColCount];
                for (int position = 0; position < cells.Length; position++)
                {
                    cells[position] = Cell.Trim(Current[position].Span).ToString();
                }

                yield return new SampleRow(Line, cells, context.Markers) { LastLine = LastLine };
            }
        }
    }
}
