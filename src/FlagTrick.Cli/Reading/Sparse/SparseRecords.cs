namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>Rows of which only some cells are stored. The others are 0.</summary>
internal abstract class SparseRecords : Records
{
    private readonly List<int> stored = [];
    private double[] cells = [];

    /// <summary>The positions of the current row's stored cells.</summary>
    public List<int> Stored => stored;

    public sealed override bool MoveNext()
    {
        cells = cells.Length == 0 ? new double[Layout.Columns.Length] : cells;
        foreach (int position in stored)
        {
            cells[position] = 0;
        }

        stored.Clear();
        return ReadRow();
    }

    public override ReadOnlySpan<char> Text(int position) => NumberSyntax.Format(cells[position]);

    protected override double Number(int position) => cells[position];

    /// <summary>Calls <see cref="Store"/> for each cell of the next row. Returns false at the end.</summary>
    protected abstract bool ReadRow();

    protected void Store(int position, double value)
    {
        stored.Add(position);
        cells[position] += value;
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
