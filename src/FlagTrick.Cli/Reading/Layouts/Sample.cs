namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>The first rows of a file, as one delimiter splits them, and the shape that most of them have.</summary>
internal sealed class Sample
{
    private const int MaxRows = 1000;
    private const int MaxCells = 250_000;
    private const int MinRows = 4;

    /// <summary>A long cell, such as a vector, counts as one extra cell for each run of this many characters.</summary>
    private const int CharactersInCell = 32;

    private readonly bool holdsNames;

    /// <summary>Takes as many of the rows as a sample needs. In a list of names, rows need have no numbers.</summary>
    public Sample(IEnumerable<SampleRow> rows, char delimiter, bool holdsNames = false)
    {
        (Delimiter, this.holdsNames) = (delimiter, holdsNames);
        int cellCount = 0;
        foreach (SampleRow row in rows)
        {
            Rows.Add(row);
            cellCount += row.Cells.Sum(cell => 1 + (cell.Length / CharactersInCell));
            if (Rows.Count == MaxRows || (Rows.Count >= MinRows && cellCount >= MaxCells))
            {
                break;
            }
        }

        UsualCellCount = Commonest(row => row.Cells.Length);
        UsualWidth = Commonest(row => row.Width);
        Width = Rows.Where(row => MayBeData(row) && row.Cells.Length == UsualCellCount)
            .Select(row => row.Width)
            .Append(UsualWidth)
            .Max();
    }

    public char Delimiter { get; }

    public List<SampleRow> Rows { get; } = [];

    public InputException? QuoteError { get; set; }

    /// <summary>The usual number of cells in a row that has numbers; 0 if there is no such row.</summary>
    public int UsualCellCount { get; }

    /// <summary>The same, without the empty cells at the end.</summary>
    public int UsualWidth { get; }

    /// <summary>The number of columns that the usual rows put to use.</summary>
    public int Width { get; }

    /// <summary>The number of rows, a header among them, that have the usual shape.</summary>
    public int Agreement => Rows.Count(row => row.Cells.Length == UsualCellCount || row.Width == UsualWidth);

    /// <summary>The number of cells that are neither numbers nor missing, in rows that have numbers.</summary>
    public int WordCount => Rows.Where(row => row.HasNumber).Sum(row => row.WordCount);

    public bool MayBeData(SampleRow row) => row.HasNumber || (holdsNames && row.FilledCount > 1);

    // Every row votes, so that a header breaks a tie, but only for a shape that some row of numbers has.
    private int Commonest(Func<SampleRow, int> measure)
    {
        Dictionary<int, int> votes = Rows.CountBy(measure).ToDictionary();
        return Rows.Where(MayBeData)
            .Select(measure)
            .DefaultIfEmpty(0)
            .MaxBy(size => votes.GetValueOrDefault(size));
    }
}
