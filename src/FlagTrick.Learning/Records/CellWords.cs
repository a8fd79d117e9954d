using System.Collections.Frozen;
using System.Text;

namespace FlagTrick.Words;

/// <summary>
/// What the words in a trimmed cell mean. The tool compiles this file too, so both read a record alike.
/// </summary>
internal static class CellWords
{
    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> NoNumber =
        new[] { "", "?", "NA", "N/A", "#N/A", "<NA>", "NaN", "-NaN", "null", "None" }
            .ToFrozenSet(StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissingNumber(ReadOnlySpan<char> cell) => NoNumber.Contains(cell);

    /// <summary>Fewer spellings than for numbers: "None" and "null" are plausible names of classes.</summary>
    public static bool IsMissingLabel(ReadOnlySpan<char> cell) =>
        cell is "" or "?" or "NA" or "N/A" or "n/a" or "#N/A" or "<NA>" or "NaN" or "nan";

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
}
