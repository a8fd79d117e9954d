using System.Globalization;

namespace FlagTrick.Cli.Reading.Cells;

/// <summary>The ways to write a number, given the decimal mark. None depends on the machine's locale.</summary>
internal static class NumberSyntax
{
    private const int MaxLength = 500;
    private const int MaxExactDigits = 15;
    private const int MaxPlainDigits = 19;

    private const NumberStyles Styles =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Whether a cell is a number as programs write them, such as -1.25 or 3.5e-07.</summary>
    public static bool IsPlain(ReadOnlySpan<char> cell)
    {
        cell = cell.StartsWith('-') ? cell[1..] : cell;
        int digits = SkipDigits(ref cell);
        if (cell.StartsWith('.'))
        {
            cell = cell[1..];
            digits += SkipDigits(ref cell);
        }

        if (cell is ['e' or 'E', '-' or '+', _, ..] and { Length: <= 5 })
        {
            cell = cell[2..];
            SkipDigits(ref cell);
        }

        return cell.IsEmpty && digits is > 0 and <= MaxPlainDigits;
    }

    /// <summary>Reads every form: thousands separators, percentages, money, typographic signs and infinity.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value)
    {
        if (TryParseBare(cell, mark, out value))
        {
            return true;
        }

        bool isAmount = Amounts.TrySplit(cell, out ReadOnlySpan<char> digits, out _, out bool isNegative)
            && !IsInfinity(digits)
            && TryParseBare(digits, mark, out value);
        value = isNegative ? -value : value;
        return isAmount;
    }

    /// <summary>Reads a number as programs write it, in a format that has no other spellings.</summary>
    public static bool TryParseInvariant(ReadOnlySpan<char> text, out double value) =>
        TryParseShort(text, '.', out value) || double.TryParse(text, Styles, NumberFormatInfo.InvariantInfo, out value);

    public static string Format(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static bool TryParseBare(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;
        if (cell.IsEmpty || cell.Length > MaxLength)
        {
            return false;
        }

        if (IsInfinity(cell))
        {
            value = double.PositiveInfinity;
            return true;
        }

        bool isPercentage = ToAscii(cell[^1]) == '%';
        cell = isPercentage ? cell[..^1].TrimEnd() : cell;
        Span<char> plain = stackalloc char[cell.Length + "e-2".Length];
        int length = Simplify(cell, mark, plain);
        if (length <= 0)
        {
            return false;
        }

        // An exponent rounds once, so 1.1% is exactly 0.011, which a division would miss.
        if (isPercentage && !plain[..length].ContainsAny('e', 'E'))
        {
            "e-2".CopyTo(plain[length..]);
            length += "e-2".Length;
            isPercentage = false;
        }

        bool isNumber = double.TryParse(plain[..length], Styles, NumberFormatInfo.InvariantInfo, out value);
        value = isPercentage ? value / 100 : value;
        return isNumber;
    }

    /// <summary>
    /// The fast path, for up to 15 digits: they and their power of ten are exact doubles, so one division rounds
    /// correctly. With no mark, it takes only whole numbers.
    /// </summary>
    public static bool TryParseShort(ReadOnlySpan<char> cell, char? decimalMark, out double value)
    {
        int mark = decimalMark ?? -1;
        value = 0;
        if (cell.IsEmpty || cell.Length > MaxExactDigits + 2)
        {
            return false;
        }

        int signLength = cell[0] == '-' ? 1 : 0;
        int markIndex = -1;
        long mantissa = 0;
        for (int index = signLength; index < cell.Length; index++)
        {
            uint digit = (uint)(cell[index] - '0');
            if (digit <= 9)
            {
                mantissa = (mantissa * 10) + digit;
            }
            else if (cell[index] == mark && markIndex < 0 && index > signLength && index < cell.Length - 1)
            {
                markIndex = index;
            }
            else
            {
                return false;
            }
        }

        int digits = cell.Length - signLength - (markIndex < 0 ? 0 : 1);
        if (digits is 0 or > MaxExactDigits)
        {
            return false;
        }

        value = mantissa / PowersOfTen[markIndex < 0 ? 0 : cell.Length - markIndex - 1] * (1 - (2 * signLength));
        return true;
    }

    /// <summary>Writes the cell in ASCII, with a point and no groups. Returns its length, or -1.</summary>
    private static int Simplify(ReadOnlySpan<char> cell, char mark, Span<char> plain)
    {
        int length = 0;
        bool isWholePart = true;
        char separator = '\0';
        for (int index = 0; index < cell.Length; index++)
        {
            char character = ToAscii(cell[index]);
            if (char.IsAsciiDigit(character) || (index == 0 && character is '-' or '+'))
            {
                plain[length++] = character;
            }
            else if (character == mark || character is 'e' or 'E' or '-' or '+')
            {
                // A comma at either end is left over from a list, and is no decimal mark.
                if (character == ',' && (length == 0 || index == cell.Length - 1))
                {
                    return -1;
                }

                isWholePart = false;
                plain[length++] = character == mark ? '.' : character;
            }
            else
            {
                bool continuesGroups = separator == '\0'
                    ? character is '.' or ',' or ' ' or '\'' && IsLeadingGroup(plain[..length])
                    : character == separator;
                if (!isWholePart || !continuesGroups || CountDigits(cell[(index + 1)..]) != 3)
                {
                    return -1;
                }

                separator = character;
            }
        }

        return length;
    }

    private static bool IsLeadingGroup(ReadOnlySpan<char> written) =>
        written.TrimStart("+-") is { Length: >= 1 and <= 3 } and [not '0', ..];

    private static int SkipDigits(ref ReadOnlySpan<char> text)
    {
        int end = text.IndexOfAnyExceptInRange('0', '9');
        int count = end < 0 ? text.Length : end;
        text = text[count..];
        return count;
    }

    private static int CountDigits(ReadOnlySpan<char> text)
    {
        int count = 0;
        while (count < text.Length && char.IsAsciiDigit(ToAscii(text[count])))
        {
            count++;
        }

        return count;
    }

    public static bool IsInfinity(ReadOnlySpan<char> cell)
    {
        ReadOnlySpan<char> word = ToAscii(cell[0]) is '-' or '+' ? cell[1..] : cell;
        return word is "\u221E"
            || word.Equals("inf", StringComparison.OrdinalIgnoreCase)
            || word.Equals("infinity", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Maps the minus sign, no-break and thin spaces, the curly apostrophe and full-width forms.</summary>
    private static char ToAscii(char character) => character switch
    {
        '\u2212' => '-',
        '\u00A0' or '\u2009' or '\u202F' => ' ',
        '\u2019' => '\'',
        >= '\uFF01' and <= '\uFF5E' => (char)(character - '\uFF01' + '!'),
        _ => character,
    };
}
