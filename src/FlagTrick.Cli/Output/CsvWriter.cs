using System.Buffers;
using System.Globalization;
using System.Text;

namespace FlagTrick.Cli.Output;

/// <summary>Writes CSV whose numbers read back to the same bits, and whose text nothing will run.</summary>
internal sealed class CsvWriter(Stream stream, ResultColumn[] columns) : ResultWriter(columns)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private static readonly SearchValues<char> TerminalCodes = SearchValues.Create(
        [.. Enumerable.Range(0, 0xA0).Select(code => (char)code).Where(char.IsControl).Except("\t\r\n")]);

    private readonly StreamWriter writer = Terminal.OpenText(stream);

    // The header waits for the first row, so that a file that is refused gives no output.
    public override void StartRow()
    {
        if (Rows == 0)
        {
            foreach ((int index, ResultColumn column) in Columns.Index())
            {
                WriteText(index, column.Name);
            }

            writer.Write('\n');
        }

        base.StartRow();
    }

    public override void EndRow()
    {
        writer.Write('\n');
        base.EndRow();
    }

    public override void Flush() => writer.Flush();

    protected override void WriteNumber(int column, double value)
    {
        WriteBlank(column);
        Span<char> digits = stackalloc char[32];
        int length = 0;
        _ = Columns[column].Kind switch
        {
            ResultKind.Truth => digits.TryWrite($"{(value > 0 ? "true" : "false")}", out length),
            ResultKind.Single => ((float)value).TryFormat(digits, out length, default, CultureInfo.InvariantCulture),
            _ => value.TryFormat(digits, out length, default, CultureInfo.InvariantCulture),
        };
        writer.Write(digits[..length]);
    }

    protected override void WriteText(int column, ReadOnlySpan<char> text)
    {
        WriteBlank(column);
        text = IsFormula(text) ? $"'{text}" : text;
        text = text.ContainsAny(TerminalCodes) ? EscapeTerminalCodes(text) : text;
        writer.Write(text.ContainsAny(NeedQuotes) ? $"\"{text.ToString().Replace("\"", "\"\"")}\"" : text);
    }

    protected override void WriteBlank(int column)
    {
        if (column > 0)
        {
            writer.Write(',');
        }
    }

    // Labels such as -1 and +1 are numbers to a spreadsheet too, and must come back unchanged.
    private static bool IsFormula(ReadOnlySpan<char> text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number));

    // Output that is piped may still end on a screen.
    private static string EscapeTerminalCodes(ReadOnlySpan<char> text)
    {
        var escaped = new StringBuilder();
        foreach (char character in text)
        {
            escaped.Append(TerminalCodes.Contains(character) ? $"\\u{(int)character:X4}" : character.ToString());
        }

        return escaped.ToString();
    }
}
