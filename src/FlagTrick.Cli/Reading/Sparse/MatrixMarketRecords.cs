using System.Globalization;

namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>A Matrix Market file of real numbers: coordinates or an array, general or symmetric.</summary>
internal sealed class MatrixMarketRecords : EntryRecords
{
    private readonly LineReader lines;
    private readonly bool isArray;
    private readonly bool isPattern;

    /// <summary>What an entry's mirror image is multiplied by, or 0 if it has none.</summary>
    private readonly int mirror;

    public MatrixMarketRecords(LineReader lines, ReadContext context)
        : base(context)
    {
        this.lines = lines;
        lines.TryRead(out ReadOnlySpan<char> line);
        string[] banner = line.ToString().ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (banner is not [_, "matrix", "coordinate" or "array",
                "real" or "double" or "integer" or "unsigned-integer" or "pattern",
            "general" or "symmetric" or "skew-symmetric" or "hermitian"])
        {
            string kind = Wording.Printable(string.Join(' ', banner.Skip(1)), 60);
            throw Error($"only a real matrix can be read, and this Matrix Market file holds '{kind}'.");
        }

        (isArray, isPattern) = (banner[2] == "array", banner[3] == "pattern");
        mirror = banner[4] switch { "general" => 0, "skew-symmetric" => -1, _ => 1 };
        line = NextLine();
        long height = TakeWhole(ref line, "number of rows", 1, long.MaxValue);
        long width =
            TakeWhole(ref line, "number of columns", mirror == 0 ? 1 : height, mirror == 0 ? long.MaxValue : height);
        long count = !isArray ? TakeWhole(ref line, "number of entries", 0, long.MaxValue)
            : double.ConvertToInteger<long>(
                mirror == 0 ? (double)height * width : height * ((double)height + mirror) / 2);
        Declare(height, width, count);
        ReadEntries(count);
    }

    public static bool Recognises(ReadOnlySpan<char> text) =>
        text.StartsWith("%%MatrixMarket", StringComparison.OrdinalIgnoreCase);

    private void ReadEntries(long count)
    {
        (int row, int column) = (mirror < 0 ? 1 : 0, 0);
        for (long entry = 0; entry < count; entry++)
        {
            ReadOnlySpan<char> line = NextLine();
            if (line.IsEmpty)
            {
                throw Context.Error(
                    $"is cut short: it declares {Wording.Number(count)} entries, and has {Wording.Number(entry)}.");
            }

            if (!isArray)
            {
                row = (int)TakeWhole(ref line, "row", 1, Height) - 1;
                column = (int)TakeWhole(ref line, "column", 1, Width) - 1;
            }

            Add(row, column, line);

            // An array runs down its columns, each from the diagonal if it is symmetric.
            (row, column) =
                row + 1 < Height ? (row + 1, column) : (mirror == 0 ? 0 : column + (mirror < 0 ? 2 : 1), column + 1);
        }

        if (!NextLine().IsEmpty)
        {
            throw Error($"more follows the {Wording.Number(count)} entries that the file declares.");
        }

        Cells.Sort();
    }

    private void Add(int row, int column, ReadOnlySpan<char> rest)
    {
        double value = 1;
        if (isPattern ? !rest.IsWhiteSpace() : !NumberSyntax.TryParseInvariant(rest.Trim(), out value))
        {
            throw Error($"{Wording.Quote(rest.Trim())} is not {(isPattern ? "allowed in a pattern" : "a number")}.");
        }

        Cells.Add(row, column, value);
        if (mirror != 0 && row != column)
        {
            Cells.Add(column, row, mirror * value);
        }
    }

    private ReadOnlySpan<char> NextLine()
    {
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (Cell.Trim(line) is [not '%', ..] content)
            {
                return content;
            }
        }

        return [];
    }

    private long TakeWhole(ref ReadOnlySpan<char> line, string name, long least, long most)
    {
        ReadOnlySpan<char> word = TakeWord(ref line);
        return long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long value)
            && value >= least && value <= most
            ? value
            : throw Error(
                $"the {name} is {Wording.Quote(word)}, but must be "
                + (most == long.MaxValue ? $"a whole number of at least {least}." : $"from {least} to {most}."));
    }

    private InputException Error(string problem) => Context.Error(lines.LineNumber, problem);
}
