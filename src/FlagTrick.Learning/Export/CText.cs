using System.Globalization;
using System.Text;

namespace FlagTrick;

/// <summary>Spells values in C, so that C99 and C++ read them alike.</summary>
internal static class CText
{
    public static string Number(double value)
    {
        string digits = Math.Abs(value).ToString("R", CultureInfo.InvariantCulture);
        digits = double.IsNaN(value) ? "NAN"
            : double.IsInfinity(value) ? "HUGE_VAL"
            : digits.AsSpan().ContainsAny('.', 'E') ? digits
            : digits + ".0";
        return value < 0 ? "-" + digits : digits;
    }

    /// <summary>
    /// UTF-8 with all but plain characters in octal, so that it can end neither a string nor a comment, nor hold a
    /// trigraph.
    /// </summary>
    public static string Escape(string text) => string.Concat(Encoding.UTF8.GetBytes(text).Select(unit =>
        char.IsAsciiLetterOrDigit((char)unit) || " _.,=:+-()[]'".Contains((char)unit) ? $"{(char)unit}" : Octal(unit)));

    public static string Octal(byte unit) => "\\" + Convert.ToString(unit, 8).PadLeft(3, '0');

    /// <summary>Letters, digits and single underscores, starting with a letter.</summary>
    public static string Identifier(string name)
    {
        string plain = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : ' '));
        string[] words = plain.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return string.Join('_', words is [var first, ..] && char.IsAsciiLetter(first[0]) ? words : ["model", .. words]);
    }
}
