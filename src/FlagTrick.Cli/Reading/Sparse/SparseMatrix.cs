using System.Runtime.InteropServices;

namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>Compressed sparse rows that grow.</summary>
/// <param name="width">The length of a row.</param>
/// <param name="absent">What a cell with no entry holds: 0, or NaN.</param>
internal sealed class SparseMatrix(int width, double absent) : ITableRows
{
    private readonly List<double> values = [];
    private readonly List<int> columns = [];
    private readonly List<int> starts = [0];

    public int Rows => starts.Count - 1;

    public int Entries => values.Count;

    /// <summary>The lists may be half empty.</summary>
    public double Bytes => 2 * ((12.0 * Entries) + (4.0 * Rows));

    public double this[int row, int column] =>
        columns.IndexOf(column, starts[row], starts[row + 1] - starts[row]) is >= 0 and int entry
            ? values[entry]
            : absent;

    public SparseView View() => View(0, Rows);

    public SparseView View(int firstRow, int rows) => new(
        CollectionsMarshal.AsSpan(values),
        CollectionsMarshal.AsSpan(columns),
        CollectionsMarshal.AsSpan(starts).Slice(firstRow, rows + 1),
        width);

    public ReadOnlySpan<double> Get(int row, Span<double> room)
    {
        room[..width].Fill(absent);
        for (int entry = starts[row]; entry < starts[row + 1]; entry++)
        {
            room[columns[entry]] = values[entry];
        }

        return room[..width];
    }

    public void Add(int column, double value)
    {
        columns.Add(column);
        values.Add(value);
    }

    public void EndRow() => starts.Add(values.Count);

    public void Clear()
    {
        values.Clear();
        columns.Clear();
        starts.RemoveRange(1, Rows);
    }

    public void Dispose() => Clear();
}
