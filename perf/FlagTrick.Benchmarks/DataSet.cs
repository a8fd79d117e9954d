using System.Globalization;
using System.IO.Compression;
using FlagTrick.Kernels;
using FlagTrick.Testing;

namespace FlagTrick.Benchmarks;

/// <summary>Rows in memory, with class numbers in the labels' sorted order.</summary>
internal sealed record DataSet(double[] Values, int Features, int[] Labels)
{
    private const string FashionFolder = "/usr/share/datasets/fashion-mnist";

    private static readonly Lazy<DataSet> Fashion = new(() =>
        new(
            [.. Unzip("train-images-idx3-ubyte.gz", 16).Select(pixel => (double)pixel)],
            784,
            [.. Unzip("train-labels-idx1-ubyte.gz", 8).Select(label => (int)label)]));

    public int Count => Labels.Length;

    public MatrixView Rows => new(Values, Count, Features);

    public Samples Samples => new(Rows) { Labels = Labels };

    public static DataSet Load(string name)
    {
        if (name == "fashion")
        {
            return Fashion.Value;
        }

        string[][] cells = [.. File.ReadLines(Repository.Sample(name)).Skip(1).Select(line => line.Split(','))];
        List<string> classes = [.. cells.Select(row => row[^1]).Distinct().Order(StringComparer.Ordinal)];
        return new(
            [.. cells.SelectMany(row => row[..^1]).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))],
            cells[0].Length - 1,
            [.. cells.Select(row => classes.IndexOf(row[^1]))]);
    }

    /// <summary>
    /// Ten planted directions of falling variance, noise of half their total deviation, and 10% outliers.
    /// </summary>
    public static DataSet Planted(int count, int features)
    {
        var random = new SplitMix(1);
        double[] directions = new double[10 * features];
        double[] values = new double[count * features];
        double[] amounts = new double[10];
        random.FillUniform(directions);
        random.FillUniform(values);
        for (int row = 0; row < count; row++)
        {
            Span<double> cells = values.AsSpan(row * features, features);
            Vectors.Scale(cells, row % 10 == 0 ? 3 : 0.8);
            random.FillGaussian(amounts);
            for (int axis = 0; axis < 10 && row % 10 != 0; axis++)
            {
                Vectors.AddScaled(
                    cells, amounts[axis] * Math.Pow(0.8, axis), directions.AsSpan(axis * features, features));
            }
        }

        return new(values, features, new int[count]);
    }

    private static byte[] Unzip(string name, int header)
    {
        using var file = new GZipStream(File.OpenRead(Path.Combine(FashionFolder, name)), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        return bytes.ToArray()[header..];
    }
}
