using System.Globalization;

namespace FlagTrick.Cli.Tests;

/// <summary>Seeded rows, and their CSV.</summary>
internal static class TestTables
{
    public static readonly string Iris = Repository.Sample("iris");
    public static readonly string Wine = Repository.Sample("wine");
    public static readonly string Moons = Repository.Sample("moons");

    /// <summary>A small file of a kind that is easily misread.</summary>
    public static string Untidy(string name) => Path.Combine(Repository.Root, "tests", "reference", "files", name);

    /// <summary>One table, as another library wrote it.</summary>
    public static string InFormat(string name) => Path.Combine(Repository.Root, "tests", "reference", "formats", name);

    /// <summary>Rows whose columns have distinct spreads, in three classes by row number.</summary>
    public static double[][] Draw(int rows, int features, int seed = 1)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable.Range(0, rows).Select(row => Enumerable.Range(0, features)
                .Select(column => ((random.NextDouble() - 0.5) * 4 / (column + 1)) + (row % 3 == column ? 1.5 : 0))
                .ToArray()),
        ];
    }

    public static double[][] Map(double[][] rows, Func<double, double> change) =>
        Array.ConvertAll(rows, row => row.Select(change).ToArray());

    /// <summary>A table with the columns x1, x2 and so on, and label.</summary>
    public static string Csv(double[][] rows, Func<int, string>? label = null)
    {
        label ??= row => $"class{row % 3}";
        string header = string.Join(',', rows[0].Select((_, column) => $"x{column + 1}")) + ",label\n";
        return header + string.Concat(rows.Select((cells, row) =>
            string.Join(',', cells.Select(cell => cell.ToString(CultureInfo.InvariantCulture)))
            + $",\"{label(row).Replace("\"", "\"\"")}\"\n"));
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.InRange(expected.Zip(actual, (left, right) => Math.Abs(left - right)).Max(), 0, tolerance);
    }
}
