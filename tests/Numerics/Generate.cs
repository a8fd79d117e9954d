using System.Globalization;

namespace FlagTrick.Testing;

internal static class Generate
{
    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[,] Gaussian(this Random random, int rows, int columns) =>
        Dense.Create(rows, columns, (_, _) => random.Normal());

    public static double[,] Frame(this Random random, int vectors, int length) =>
        random.Gaussian(vectors, length).Orthonormalized();

    // Falling variances keep the optimum well defined.
    public static double[,] Rows(this Random random, int rows, int columns) =>
        Dense
            .Create(rows, columns, (_, j) => random.Normal() * Math.Max(Math.Pow(0.7, j), 0.02))
            .Times(random.Frame(columns, columns));

    public static double[,] Classes(this Random random, int rows, int columns, int classes, out int[] labels)
    {
        double[,] means = random.Gaussian(classes, columns);
        labels = [.. Enumerable.Range(0, rows).Select(row => row % classes)];
        return random.Rows(rows, columns).Plus(means.Pick(labels), 0.7);
    }

    public static Signature Levels(this Random random, int features, int most = 8)
    {
        int[] dimensions =
        [
            .. Enumerable
                .Range(0, random.Next(1, 5))
                .Select(_ => random.Next(1, Math.Min(features, most + 1)))
                .Distinct()
                .Order(),
        ];
        return new Signature(features, dimensions, [.. dimensions.Select(_ => 0.2 + random.NextDouble())]);
    }

    public static int[] Permutation(this Random random, int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        random.Shuffle(order);
        return order;
    }

    public static double[,] Sample(string name) => Sample(name, out _);

    public static double[,] Sample(string name, out string[] labels)
    {
        string[][] cells = [.. File.ReadLines(Repository.Sample(name)).Skip(1).Select(line => line.Split(','))];
        labels = [.. cells.Select(row => row[^1])];
        return Dense.Create(cells.Length, cells[0].Length - 1, (i, j) =>
            double.Parse(cells[i][j], CultureInfo.InvariantCulture));
    }

    public static int[] Numbers(string[] labels)
    {
        List<string> classes = [.. labels.Distinct()];
        return [.. labels.Select(label => classes.IndexOf(label))];
    }
}
