using System.Buffers;
using System.Collections.Frozen;
using System.Text;

namespace FlagTrick.Cli.Reading.Cells;

/// <summary>What a cell holds.</summary>
internal enum CellKind
{
    Missing,
    Number,
    Word,
    Vector,
}

/// <summary>Sorts trimmed cells into kinds, before the decimal mark is known.</summary>
internal static class Cell
{
    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingSpellings =
        new[] { "", "?", "NA", "N/A", "#N/A", "<NA>", "NaN", "-NaN", "null", "None" }
            .ToFrozenSet(StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    private static readonly SearchValues<char> AfterCurrencyOrArray = SearchValues.Create("$( \u00A0\u202F");

    public static CellKind KindOf(ReadOnlySpan<char> cell)
    {
        if (MissingSpellings.Contains(cell))
        {
            return CellKind.Missing;
        }

        // Most ids and names end here. Of the numbers, only inf and amounts such as US$5 start with a letter.
        if (char.IsAsciiLetter(cell[0]) && cell[0] is not ('i' or 'I') && !cell.ContainsAny(AfterCurrencyOrArray))
        {
            return CellKind.Word;
        }

        bool isNumber = NumberSyntax.TryParse(cell, '.', out _) || NumberSyntax.TryParse(cell, ',', out _);
        return isNumber ? CellKind.Number : VectorSyntax.Read(cell, []) > 1 ? CellKind.Vector : CellKind.Word;
    }

    /// <summary>1 for yes or true and 0 for no or false, in any case; otherwise null.</summary>
    public static double? Truth(ReadOnlySpan<char> cell)
    {
        const int LongestWord = 5;
        Span<char> lower = stackalloc char[LongestWord];
        return lower[..Math.Max(cell.ToLowerInvariant(lower), 0)] switch
        {
            "true" or "yes" => 1,
            "false" or "no" => 0,
            _ => null,
        };
    }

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

    /// <summary>Gives one spelling to names that look alike: no-break spaces, hidden marks and split accents.</summary>
    public static ReadOnlySpan<char> Unify(ReadOnlySpan<char> name)
    {
        if (Ascii.IsValid(name))
        {
            return name;
        }

        var plain = new StringBuilder();
        foreach (Rune rune in name.EnumerateRunes())
        {
            if (rune.Value is not (0x00AD or 0x200B or 0x200E or 0x200F or 0x2060 or 0xFEFF or 0xFFFE))
            {
                plain.Append(!rune.IsAscii && Rune.IsWhiteSpace(rune) ? " " : rune.ToString());
            }
        }

        return plain.ToString().Normalize();
    }

    /// <summary>Whether a column with these counts is text. A title such as "1984" does not make it numeric.</summary>
    public static bool IsTextColumn(long numbers, long words) => words > 9 * numbers;

    private static bool IsPadding(char character) =>
        char.IsWhiteSpace(character) || character is '\0' or '\u001A' or '\u200B' or '\uFEFF';
}
