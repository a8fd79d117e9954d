namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>Rows of which only some cells are stored. The others are 0, or for completion unobserved.</summary>
internal abstract class SparseRecords(ReadContext context) : Records
{
    private double[] cells = [];
    private bool[] areStored = [];

    /// <summary>The positions of the current row's stored cells, each once.</summary>
    public List<int> Stored { get; } = [];

    /// <summary>How many cells the file stores, or 0 if they are still to come.</summary>
    public abstract int Entries { get; }

    public double Absent { get; } = context.Options.AbsentIsMissing ? double.NaN : 0;

    protected ReadContext Context => context;

    public double this[int position] => areStored[position] ? cells[position] : Absent;

    public sealed override bool MoveNext()
    {
        if (cells.Length == 0)
        {
            (cells, areStored) = (new double[Layout.Columns.Length], new bool[Layout.Columns.Length]);
        }

        foreach (int position in Stored)
        {
            areStored[position] = false;
        }

        Stored.Clear();
        return ReadRow();
    }

    public override ReadOnlySpan<char> Text(int position) => NumberSyntax.Format(this[position]);

    protected override double Number(int position) => this[position];

    /// <summary>Calls <see cref="Store"/> for each cell of the next row. Returns false at the end.</summary>
    protected abstract bool ReadRow();

    protected void Store(int position, double value)
    {
        if (!areStored[position])
        {
            Stored.Add(position);
            (cells[position], areStored[position]) = (value, true);
            return;
        }

        cells[position] += !context.Options.AbsentIsMissing ? value
            : throw context.Error(Line, $"{Layout.Columns[position]} is given twice, but a cell is observed once.");
    }

    /// <summary>Takes the next word from a line; it is empty at the end.</summary>
    protected static ReadOnlySpan<char> TakeWord(scoped ref ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> rest = line.TrimStart();
        int end = rest.IndexOfAny(' ', '\t') is >= 0 and int found ? found : rest.Length;
        line = rest[end..];
        return rest[..end];
    }
}
