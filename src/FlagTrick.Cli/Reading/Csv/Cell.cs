using System.Collections.Frozen;

namespace FlagTrick.Cli.Reading.Csv;

/// <summary>What a cell holds.</summary>
internal enum CellKind
{
    Missing,
    Number,
    Word,
}

/// <summary>Sorts trimmed cells into kinds, before the decimal mark is known.</summary>
internal static class Cell
{
    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingSpellings =
        new[] { "", "?", "NA", "N/A", "#N/A", "<NA>", "NaN", "-NaN", "null", "None" }
            .ToFrozenSet(StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    public static CellKind KindOf(ReadOnlySpan<char> cell)
    {
        if (MissingSpellings.Contains(cell))
        {
            return CellKind.Missing;
        }

        bool isNumber = NumberSyntax.TryParse(cell, '.', out _) || NumberSyntax.TryParse(cell, ',', out _);
        return isNumber ? CellKind.Number : CellKind.Word;
    }

    /// <summary>Whether a column with these counts is text. A title such as "1984" does not make it numeric.</summary>
    public static bool IsTextColumn(long numbers, long words) => words > 9 * numbers;
}
