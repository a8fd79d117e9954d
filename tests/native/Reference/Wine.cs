namespace FlagTrick.NativeReference;

/// <summary>The inputs of both sides. They go into the file too, so that C++ starts from the same bits.</summary>
internal sealed class Wine
{
    public const int Features = 13;

    private readonly double[] values;
    private readonly double[] holes;

    public Wine(string path, Expected expected)
    {
        string[] lines = File.ReadAllLines(path)[1..];
        double[][] table = [.. lines.Select(line => Array.ConvertAll(line.Split(',')[..^1], double.Parse))];
        double[] means = [.. Enumerable.Range(0, Features).Select(column => table.Average(row => row[column]))];
        values = [.. table.SelectMany(row => means.Select((mean, column) => (row[column] / mean) - 1))];
        holes = [.. values.Select((value, cell) => cell % 11 == 0 ? double.NaN : value)];
        Labels = [.. lines.Select(line => line[^1] - '0')];
        Weights = [.. table.Select((_, row) => 1.0 + (row % 3))];
        expected.Add("input.rows", values);
        expected.Add("input.labels", Labels);
    }

    public int Count => Labels.Length;

    public int[] Labels { get; }

    public double[] Weights { get; }

    public MatrixView Rows => new(values, Count, Features);

    public MatrixView Incomplete => new(holes, Count, Features);

    public MatrixView Singles => new(Array.ConvertAll(values, Convert.ToSingle), Count, Features);

    public Samples Labelled => new(Rows) { Labels = Labels };

    public Samples Source => new(Rows.Slice(0, 100)) { Labels = Labels.AsSpan(0, 100) };

    public Samples Target => Rows.Slice(100, Count - 100);

    public ReadOnlySpan<double> Row(int row) => values.AsSpan(row * Features, Features);
}
