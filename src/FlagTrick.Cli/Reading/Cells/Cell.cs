using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;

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
    private const int LongestPrefix = 16;

    private static readonly SearchValues<char> AfterCurrencyOrArray = SearchValues.Create("$( \u00A0\u202F");

    public static CellKind KindOf(ReadOnlySpan<char> cell)
    {
        if (CellWords.IsMissingNumber(cell))
        {
            return CellKind.Missing;
        }

        // Most ids and names end here. Of the numbers, only inf and amounts such as US$5 start with a letter.
        if (IsAddress(cell) || (char.IsAsciiLetter(cell[0]) && cell[0] is not ('i' or 'I')
            && !cell[..Math.Min(cell.Length, LongestPrefix)].ContainsAny(AfterCurrencyOrArray)))
        {
            return CellKind.Word;
        }

        bool isNumber = NumberSyntax.TryParse(cell, '.', out _) || NumberSyntax.TryParse(cell, ',', out _);
        return isNumber ? CellKind.Number : VectorSyntax.Read(cell, []) > 1 ? CellKind.Vector : CellKind.Word;
    }

    /// <summary>Whether it is such as 192.168.100.128, which could pass for a number with thousands.</summary>
    public static bool IsAddress(ReadOnlySpan<char> cell)
    {
        if (cell.Length is < 7 or > 15 || cell.Count('.') != 3)
        {
            return false;
        }

        foreach (Range part in cell.Split('.'))
        {
            if (cell[part] is ['0', _, ..] || !byte.TryParse(cell[part], NumberStyles.None, null, out _))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Optimised from its first call, unlike the library's, as a run is too short for that to catch up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AreFinite(ReadOnlySpan<double> values)
    {
        bool areFinite = true;
        foreach (double value in values)
        {
            areFinite &= double.IsFinite(value);
        }

        return areFinite;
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

    /// <summary>Whether a column with these counts is text. A title such as "1984" does not make it numeric.</summary>
    public static bool IsTextColumn(long numbers, long words) => words > 9 * numbers;

    private static bool IsPadding(char character) =>
        char.IsWhiteSpace(character) || character is '\0' or '\u001A' or '\u200B' or '\uFEFF';
}
