using System.Globalization;
using System.Text;
using FlagTrick;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace PaperExperiments;

/// <summary>The experiments' data, and the paper's preprocessing of it.</summary>
internal static class DataSets
{
    public const string FiveClusters = "five clusters";

    public static Dataset Load(string name, Terminal terminal)
    {
        var options = new ReadOptions { Label = "label" };
        if (name != FiveClusters)
        {
            return Dataset.Read(Path.Combine(AppContext.BaseDirectory, "data", name + ".csv"), options, terminal);
        }

        using var text = new MemoryStream(Encoding.UTF8.GetBytes(DrawFiveClusters()));
        return new Dataset(name, TableReader.Read("-", options, text));
    }

    public static FitRequest Request(Method method, int[] dimensions, double beta = 0) =>
        new(method, dimensions, new FitOptions { Scale = Scaling.None, Beta = beta });

    // The paper does not give its clusters, so these are ours: 40 Gaussian rows around each of five centres.
    private static string DrawFiveClusters()
    {
        double[][] centers = [[-4, -6, 1], [-2, 7, -1], [0, -1, 0], [2, -7, -1], [4, 6, 1]];
        double[] deviations = [0.35, 1.2, 0.8];
        var random = new Random(0);
        var text = new StringBuilder("x,y,z,label\n");
        for (int row = 0; row < 40 * centers.Length; row++)
        {
            int cluster = row % centers.Length;
            foreach ((double center, double deviation) in centers[cluster].Zip(deviations))
            {
                text.Append(CultureInfo.InvariantCulture, $"{center + (deviation * Gaussian(random))},");
            }

            text.Append(CultureInfo.InvariantCulture, $"class {cluster + 1}\n");
        }

        return text.ToString();
    }

    private static double Gaussian(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
