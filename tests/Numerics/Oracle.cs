using System.Text.Json;

namespace FlagTrick.Testing;

// Values computed by the NumPy oracle in perf/reference.
internal static class Oracle
{
    private static readonly JsonElement Root = JsonSerializer.Deserialize<JsonElement>(
        File.ReadAllText(Path.Combine(Repository.Root, "tests", "reference", "expected.json")));

    public static double[,] Rows => Flat(Point.GetProperty("rows")).Shaped(7);

    public static double[] Basis => Flat(Point.GetProperty("basis"));

    public static Signature Signature => new(7, Point.GetProperty("signature").Deserialize<int[]>());

    private static JsonElement Point => Root.GetProperty("point");

    public static (double Cost, double[] Gradient) Objective(string prefix)
    {
        JsonElement entry = Point
            .GetProperty("objectives")
            .EnumerateObject()
            .Single(item => item.Name.StartsWith(prefix, StringComparison.Ordinal))
            .Value;
        return (entry.GetProperty("cost").GetDouble(), Flat(entry.GetProperty("riemannianGradient")));
    }

    public static (string Data, int[] Dimensions, double Objective) Workload(string name)
    {
        JsonElement entry = Root.GetProperty("workloads").GetProperty(name);
        return (
            entry.GetProperty("data").GetString()!,
            entry.GetProperty("signature").Deserialize<int[]>()!,
            entry.GetProperty("objective").GetDouble());
    }

    private static double[] Flat(JsonElement matrix) => [.. matrix.Deserialize<double[][]>()!.SelectMany(row => row)];
}
