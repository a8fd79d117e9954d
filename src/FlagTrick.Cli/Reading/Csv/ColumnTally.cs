namespace FlagTrick.Cli.Reading.Csv;

/// <summary>
/// What a column has held so far. The first rows only suggest whether it is text; the whole file decides, so that
/// a numeric column is never left out for starting badly.
/// </summary>
internal sealed class ColumnTally(Column column, bool mustBeNumeric)
{
    public Column Column => column;

    /// <summary>Whether a word is a mistake at once, as the column was asked for or starts with numbers.</summary>
    public bool MustBeNumeric => mustBeNumeric;

    public long Words { get; private set; }

    public long Missing { get; private set; }

    public (long Line, string Text) FirstWord { get; private set; }

    public string? FirstMissing { get; private set; }

    public CellKind Add(ReadOnlySpan<char> cell, long line)
    {
        CellKind kind = Cell.KindOf(cell);
        if (kind == CellKind.Missing && Missing++ == 0)
        {
            FirstMissing = cell.ToString();
        }
        else if (kind == CellKind.Word && Words++ == 0)
        {
            FirstWord = (line, cell.ToString());
        }

        return kind;
    }

    /// <summary>Numbers are counted by elimination, which keeps the tally off the fast path.</summary>
    public long Numbers(int rows) => rows - Words - Missing;
}
