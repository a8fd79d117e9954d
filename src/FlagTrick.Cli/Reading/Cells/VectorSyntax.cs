using System.Buffers;

namespace FlagTrick.Cli.Reading.Cells;

/// <summary>A vector in one cell, as JSON, Python, NumPy and PostgreSQL write it, or as bare decimals.</summary>
internal static class VectorSyntax
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;| \t\r\n");

    /// <summary>Reads as many elements as there is room for, a missing one as NaN.</summary>
    /// <returns>How many the cell has, or 0 if it is no vector.</returns>
    public static int Read(ReadOnlySpan<char> cell, Span<double> values)
    {
        ReadOnlySpan<char> rest = Inside(cell, out bool isBare).Trim();
        int count = 0;
        int decimals = 0;
        char separator = '\0';
        while (!rest.IsEmpty)
        {
            int end = rest.IndexOfAny(Separators);
            ReadOnlySpan<char> element = end < 0 ? rest : rest[..end];
            if (!NumberSyntax.TryParseInvariant(element, out double value))
            {
                if (element is not ("null" or "None" or "NULL" or "NA"))
                {
                    return 0;
                }

                value = double.NaN;
            }

            if (count < values.Length)
            {
                values[count] = value;
            }

            count++;
            decimals += isBare && element.Contains('.') ? 1 : 0;
            rest = rest[element.Length..].TrimStart();
            if (!rest.IsEmpty && !TakeSeparator(ref rest, ref separator))
            {
                return 0;
            }
        }

        // Without brackets, dates, codes and telephone numbers must not pass.
        return !isBare || (count >= 3 && 2 * decimals > count) ? count : 0;
    }

    // One vector has one separator, so that [1,5; 2,5] is not taken for four numbers.
    private static bool TakeSeparator(ref ReadOnlySpan<char> rest, ref char separator)
    {
        char found = Separators.Contains(rest[0]) ? rest[0] : ' ';
        rest = found == ' ' ? rest : rest[1..].TrimStart();
        separator = separator == '\0' ? found : separator;
        return separator == found;
    }

    private static ReadOnlySpan<char> Inside(ReadOnlySpan<char> cell, out bool isBare)
    {
        if ((cell.StartsWith("array([") || cell.StartsWith("tensor([")) && cell.EndsWith(')') && cell.Contains(']'))
        {
            cell = cell[cell.IndexOf('[')..(cell.IndexOf(']') + 1)];
        }

        isBare = cell is not (['[', .., ']'] or ['{', .., '}'] or ['(', .., ')']);
        return isBare ? cell : cell[1..^1];
    }
}
