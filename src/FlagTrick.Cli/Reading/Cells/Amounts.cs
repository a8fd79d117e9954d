using System.Globalization;

namespace FlagTrick.Cli.Reading.Cells;

/// <summary>Money as spreadsheets and ledgers write it: $1,200.50, 12,50 EUR, (5.5) and 5.5- for a debt.</summary>
internal static class Amounts
{
    private static readonly string[] Names =
    [
        "US$", "AU$", "CA$", "NZ$", "HK$", "R$", "A$", "C$", "S$", "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR",
        "CAD", "AUD", "SEK", "NOK", "DKK", "PLN", "BRL", "kr.", "kr", "z\u0142", "K\u010D",
    ];

    /// <summary>Takes a cell apart. Returns false if it has neither a currency nor a ledger's sign.</summary>
    public static bool TrySplit(
        ReadOnlySpan<char> cell, out ReadOnlySpan<char> digits, out ReadOnlySpan<char> currency, out bool isNegative)
    {
        digits = cell;
        isNegative = TakeSign(ref digits);
        currency = TakeCurrency(ref digits);

        // An accounting format shows zero as a dash.
        if (!currency.IsEmpty && digits is "-")
        {
            digits = "0";
        }

        isNegative = isNegative || TakeSign(ref digits);
        return digits.Length < cell.Length && digits is [not ('-' or '+' or '\u2212'), ..];
    }

    private static bool TakeSign(ref ReadOnlySpan<char> text)
    {
        int length = text.Length;
        text = text switch
        {
            ['(', .. var inside, ')'] => inside.Trim(),
            ['-' or '\u2212', .. var rest] => rest,

            // Without decimals, "18-" is likelier the start of a range.
            [.. var rest, >= '0' and <= '9', '-'] when rest.ContainsAny('.', ',') => text[..^1],
            _ => text,
        };
        return text.Length < length;
    }

    private static ReadOnlySpan<char> TakeCurrency(scoped ref ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> whole = text;
        if (whole.Length < 2)
        {
            return [];
        }

        (int before, int after) = (IsSymbol(whole[0]) ? 1 : 0, IsSymbol(whole[^1]) ? 1 : 0);
        foreach (string name in char.IsLetter(whole[0]) || !char.IsAsciiDigit(whole[^1]) ? Names : [])
        {
            // Without a space, EUR12 is likelier a code.
            bool mayLead = name[^1] == '$' || (whole.Length > name.Length && char.IsWhiteSpace(whole[name.Length]));
            before = mayLead && whole.StartsWith(name) ? Math.Max(before, name.Length) : before;
            after = whole.EndsWith(name) ? Math.Max(after, name.Length) : after;
        }

        text = before > 0 ? whole[before..].TrimStart() : whole[..^after].TrimEnd();
        return before > 0 ? whole[..before] : whole[^after..];
    }

    private static bool IsSymbol(char character) =>
        char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol;
}
