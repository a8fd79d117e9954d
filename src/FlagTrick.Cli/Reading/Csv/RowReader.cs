using nietras.SeparatedValues;

namespace FlagTrick.Cli.Reading.Csv;

/// <summary>Splits lines into cells with Sep, and passes over rows that hold nothing.</summary>
internal sealed class RowReader : IDisposable
{
    private readonly SepReader reader;
    private long nextLine;

    public RowReader(LineReader lines, char delimiter, bool isLenient, ReadContext context)
    {
        nextLine = lines.LineNumber + 1;
        Text = new RegularText(lines, delimiter, context) { IsLenient = isLenient };
        var options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            Unescape = true,
            DisableColCountCheck = true,
        };
        reader = options.From(Text);
    }

    public RegularText Text { get; }

    /// <summary>The line of the file on which the current row starts.</summary>
    public long Line { get; private set; }

    public SepReader.Row Current => reader.Current;

    /// <summary>Strips spaces, and the NULs, end-of-file marks and byte-order marks that exports leave.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        while (!cell.IsEmpty && IsPadding(cell[0]))
        {
            cell = cell[1..];
        }

        while (!cell.IsEmpty && IsPadding(cell[^1]))
        {
            cell = cell[..^1];
        }

        return cell;
    }

    public bool MoveNext()
    {
        while (reader.MoveNext())
        {
            // Sep's own line numbers have 32 bits, and are off for the first row when it is not read as a header.
            Line = nextLine;
            nextLine += 1 + reader.Current.Span.Count('\n');
            if (IndexOfFilled(0) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first cell from a position onwards that is not blank, or -1.</summary>
    public int IndexOfFilled(int first)
    {
        SepReader.Row row = reader.Current;
        for (int position = first; position < row.ColCount; position++)
        {
            if (!Trim(row[position].Span).IsEmpty)
            {
                return position;
            }
        }

        return -1;
    }

    public void Dispose()
    {
        reader.Dispose();
        Text.Dispose();
    }

    private static bool IsPadding(char character) =>
        char.IsWhiteSpace(character) || character is '\0' or '\u001A' or '\u200B' or '\uFEFF';
}
