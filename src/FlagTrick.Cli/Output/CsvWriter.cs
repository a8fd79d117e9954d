using System.Buffers;
using System.Globalization;
using System.Text;

namespace FlagTrick.Cli.Output;

/// <summary>Writes CSV whose numbers read back to the same bits, and whose text nothing will run.</summary>
internal sealed class CsvWriter(TextWriter writer)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private bool isRowOpen;

    public void Header(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            Text(name);
        }

        EndRow();
    }

    public void Text(string text)
    {
        Separate();
        if (IsFormula(text))
        {
            text = "'" + text;
        }

        if (text.Any(IsTerminalCode))
        {
            text = EscapeTerminalCodes(text);
        }

        writer.Write(text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text);
    }

    public void Number<T>(T value)
        where T : ISpanFormattable
    {
        Separate();
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        writer.Write(digits[..length]);
    }

    public void Numbers(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Number(value);
        }
    }

    public void EndRow()
    {
        writer.Write('\n');
        isRowOpen = false;
    }

    // Labels such as -1 and +1 are numbers to a spreadsheet too, and must come back unchanged.
    private static bool IsFormula(string text) => text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number));

    private static bool IsTerminalCode(char character) =>
        char.IsControl(character) && character is not ('\t' or '\r' or '\n');

    // Output that is piped may still end on a screen.
    private static string EscapeTerminalCodes(string text)
    {
        var escaped = new StringBuilder();
        foreach (char character in text)
        {
            escaped.Append(IsTerminalCode(character) ? $"\\u{(int)character:X4}" : character.ToString());
        }

        return escaped.ToString();
    }

    private void Separate()
    {
        if (isRowOpen)
        {
            writer.Write(',');
        }

        isRowOpen = true;
    }
}
