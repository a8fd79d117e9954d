namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>A table's columns, and what its first rows show of them.</summary>
/// <param name="Columns">Every column, less those that trailing delimiters make.</param>
/// <param name="HasHeader">Whether the names come from the file.</param>
/// <param name="FirstRows">The first rows of data; none if the format holds only numbers.</param>
internal sealed record Layout(Column[] Columns, bool HasHeader, List<SampleRow> FirstRows)
{
    public char Delimiter { get; init; } = ',';

    /// <summary>The row of names, where it had to be told from the data.</summary>
    public SampleRow? Header { get; init; }

    /// <summary>The positions of the columns in which pandas or R number the rows.</summary>
    public HashSet<int> Index { get; init; } = [];

    /// <summary>The positions of the columns that hold only a note beside the table.</summary>
    public HashSet<int> Aside { get; init; } = [];

    /// <summary>The positions of the columns that the format says are no measurements.</summary>
    public HashSet<int> Nominal { get; init; } = [];

    /// <summary>Whether a model should keep the columns' names even though the file has no header.</summary>
    public bool NamesMatter { get; init; }

    public bool HoldsOnlyNumbers => FirstRows.Count == 0;

    public static Layout OfNumbers(int columns) => new(Column.Unnamed(..columns), HasHeader: false, []);

    /// <summary>How many of a column's first cells are of one kind.</summary>
    public int Count(Column column, CellKind kind) =>
        FirstRows.Count(row => !row.IsVector(column.Position) && row.KindAt(column.Position) == kind);

    /// <summary>Whether a column's first cells are text or dates.</summary>
    public bool IsText(Column column)
    {
        int numbers = Count(column, CellKind.Number);
        int others = FirstRows.Count - numbers - Count(column, CellKind.Missing);
        return Nominal.Contains(column.Position) || (Cell.IsTextColumn(numbers, others) && VectorLength(column) == 0);
    }

    public bool IsEmpty(Column column) => !HoldsOnlyNumbers && Count(column, CellKind.Missing) == FirstRows.Count;

    /// <summary>The length that most of a column's first cells have as vectors; 0 for lists of any length.</summary>
    public int VectorLength(Column column)
    {
        if (!FirstRows.Any(row => row.IsVector(column.Position)))
        {
            return 0;
        }

        (int length, int count) = Texts(column).CountBy(cell => VectorSyntax.Read(cell, [])).MaxBy(size => size.Value);
        return length > 1 && 2 * count > Texts(column).Count() ? length : 0;
    }

    /// <summary>Whether a column's first cells repeat as categories do, and as ids and dates do not.</summary>
    public bool HasCategories(Column column)
    {
        const int FewCategories = 10;
        string[] cells = [.. Texts(column)];
        int distinct = cells.Distinct().Count();
        return distinct < cells.Length && (distinct <= FewCategories || 2 * distinct <= cells.Length);
    }

    /// <summary>A column's first cells, less the missing ones.</summary>
    public IEnumerable<string> Texts(Column column) => FirstRows
        .Where(row => row.KindAt(column.Position) != CellKind.Missing)
        .Select(row => row[column.Position]);
}
