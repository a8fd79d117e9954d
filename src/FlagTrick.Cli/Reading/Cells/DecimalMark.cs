namespace FlagTrick.Cli.Reading.Cells;

/// <summary>Settles whether a file's decimal mark is the point or the comma, and reads numbers by it.</summary>
internal sealed class DecimalMark
{
    private readonly char delimiter;
    private readonly ReadContext context;

    /// <summary>Starts from --decimal, or else from what most of the sampled feature cells show.</summary>
    public DecimalMark(IEnumerable<string> sampledCells, char delimiter, ReadContext context)
    {
        this.delimiter = delimiter;
        this.context = context;
        Symbol = context.Options.Decimal ?? Vote(sampledCells);
    }

    /// <summary>The mark, or null while every number so far reads the same with either.</summary>
    public char? Symbol { get; private set; }

    /// <summary>Reads a cell of kind <see cref="CellKind.Number"/>, which may settle the mark.</summary>
    /// <returns>What is wrong with the cell, or null.</returns>
    public Fault? Parse(ReadOnlySpan<char> cell, out double value)
    {
        value = double.NaN;
        if (Symbol is null && !TrySettle(cell))
        {
            return new Fault(
                $"{Wording.Quote(cell)} could have decimals or thousands, and the first rows do not show which",
                "Name the decimal mark with --decimal . or --decimal ,");
        }

        if (!NumberSyntax.TryParse(cell, Symbol ?? '.', out value))
        {
            return new Fault(
                $"{Wording.Quote(cell)} is not a number with the decimal mark '{Symbol}'",
                "If that is not the file's mark, name it with --decimal.");
        }

        return double.IsFinite(value) ? null : new Fault($"{Wording.Quote(cell)} is infinite or too large");
    }

    private static (double? WithPoint, double? WithComma) Readings(ReadOnlySpan<char> cell) => (
        NumberSyntax.TryParse(cell, '.', out double withPoint) ? withPoint : null,
        NumberSyntax.TryParse(cell, ',', out double withComma) ? withComma : null);

    private char? Vote(IEnumerable<string> cells)
    {
        int points = 0;
        int commas = 0;
        var doubtful = new List<string>();
        foreach (string cell in cells.Where(cell => !Cell.IsAddress(cell)))
        {
            switch (Readings(cell))
            {
                case (not null, null):
                    points++;
                    break;
                case (null, not null):
                    commas++;
                    break;
                case ({ } withPoint, { } withComma) when withPoint != withComma:
                    doubtful.Add(cell);
                    break;
            }
        }

        if (points + commas == 0)
        {
            return null;
        }

        // The majority decides, and the notice stops one mistyped cell from silently scaling the others by 1000.
        char mark = points >= commas ? '.' : ',';
        doubtful.RemoveAll(cell => cell.Contains(mark));
        if (doubtful.Count > Math.Max(points, commas))
        {
            context.Notice(
                $"a few cells show that the decimal mark is '{mark}', so numbers such as "
                + $"{Wording.Quote(doubtful[0])} are read as thousands. If they are not, use --decimal.");
        }

        return mark;
    }

    private bool TrySettle(ReadOnlySpan<char> cell)
    {
        (double? withPoint, double? withComma) = Readings(cell);
        if (withPoint == withComma)
        {
            return true;
        }

        // 1.234 is an ordinary decimal, except among semicolons, which go with decimal commas.
        bool isPoint = withComma is null || (cell.Contains('.') && delimiter != ';');
        Symbol = withPoint is null ? ',' : isPoint ? '.' : null;
        return Symbol is not null;
    }
}
