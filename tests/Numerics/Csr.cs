namespace FlagTrick.Testing;

// Compressed sparse rows that own their arrays.
internal sealed record Csr(double[] Values, int[] Indices, int[] Starts, int Columns)
{
    public Csr(double[,] rows, double absent = 0)
        : this(Enumerable.Range(0, rows.Height()).Select(row =>
            rows.Row(row).Index().Where(cell => !cell.Item.Equals(absent)).ToArray()).ToArray(), rows.Width())
    {
    }

    public Csr((int Column, double Value)[][] rows, int columns)
        : this(
            [.. rows.SelectMany(row => row).Select(cell => cell.Value)],
            [.. rows.SelectMany(row => row).Select(cell => cell.Column)],
            new int[rows.Length + 1],
            columns)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            Starts[row + 1] = Starts[row] + rows[row].Length;
        }
    }

    public SparseView View => new(Values, Indices, Starts, Columns);

    public SparseView Singles => new(Array.ConvertAll(Values, value => (float)value), Indices, Starts, Columns);
}
