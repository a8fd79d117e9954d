using System.Globalization;
using System.Text;

namespace FlagTrick.Cli.Reading;

/// <summary>Puts users' text and counts into messages: short, on one line, and the same in every locale.</summary>
internal static class Wording
{
    private const int QuotedLength = 40;
    private const int ListedNames = 5;

    public static string Quote(ReadOnlySpan<char> text) => $"'{Printable(text, QuotedLength)}'";

    /// <summary>Cuts the text, and escapes what a terminal would obey or hide.</summary>
    public static string Printable(ReadOnlySpan<char> text, int maxLength)
    {
        var result = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (result.Length >= maxLength)
            {
                return result.Append("...").ToString();
            }

            bool hidden = Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            result.Append(hidden ? $"\\u{rune.Value:X4}" : rune.ToString());
        }

        return result.ToString();
    }

    public static string List(IReadOnlyCollection<string> names)
    {
        string listed = string.Join(", ", names.Take(ListedNames).Select(name => Quote(name)));
        return names.Count > ListedNames ? $"{listed} and {Number(names.Count - ListedNames)} more" : listed;
    }

    public static string Number(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{Number(count)} {noun}s";

    public static string Bytes(double bytes) => bytes switch
    {
        >= 1e9 => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e9:0.#} GB"),
        >= 1e6 => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e6:0.#} MB"),
        _ => Count((long)bytes, "byte"),
    };

    public static string Date(DateTime time) => time.ToString(
        time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    /// <summary>An option with a list of values, as it must be typed into a shell.</summary>
    public static string Option(string name, IEnumerable<string> values)
    {
        string list = string.Join(',', values);
        bool isPlain = list.All(character => char.IsLetterOrDigit(character) || character is ',' or '_' or '-' or '.');
        return name + (list.StartsWith('-') ? "=" : " ") + (isPlain ? list : $"'{list.Replace("'", @"'\''")}'");
    }
}
