namespace FlagTrick.Cli.Reading.Csv;

/// <summary>The first rows of a file as one delimiter splits them, and the shape that most of them have.</summary>
internal sealed class Sample
{
    private const int MaxRows = 1000;
    private const int MaxCells = 250_000;
    private const int MinRows = 4;

    public Sample(TextPreview preview, char delimiter, ReadContext context)
    {
        Delimiter = delimiter;
        using var reader = new RowReader(LineReader.Over(preview, context), delimiter, isLenient: true, context);
        int cellCount = 0;
        while (Rows.Count < MaxRows && (Rows.Count < MinRows || cellCount < MaxCells) && reader.MoveNext())
        {
            context.CheckColumns(reader.Current.ColCount);
            string[] cells = new string[reader.Current.ColCount];
            for (int position = 0; position < cells.Length; position++)
            {
                cells[position] = RowReader.Trim(reader.Current[position].Span).ToString();
            }

            Rows.Add(new SampleRow(reader.Line, cells));
            cellCount += cells.Length;
        }

        QuoteError = reader.Text.QuoteError;
        UsualCellCount = Commonest(row => row.Cells.Length);
        UsualWidth = Commonest(row => row.Width);
        Width = Rows.Where(row => row.HasNumber && row.Cells.Length == UsualCellCount)
            .Select(row => row.Width)
            .Append(UsualWidth)
            .Max();
    }

    public char Delimiter { get; }

    public List<SampleRow> Rows { get; } = [];

    public InputException? QuoteError { get; }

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

    // Every row votes, so that a header breaks a tie, but only for a shape that some row of numbers has.
    private int Commonest(Func<SampleRow, int> measure)
    {
        Dictionary<int, int> votes = Rows.CountBy(measure).ToDictionary();
        return Rows.Where(row => row.HasNumber)
            .Select(measure)
            .DefaultIfEmpty(0)
            .MaxBy(size => votes.GetValueOrDefault(size));
    }
}
