namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>What a public fit costs beyond the low-level calls that find the same centre and flag.</summary>
internal static class FitCost
{
    private const int Classes = 5;
    private const string Ratio = "times its solve";

    private static readonly int[] Levels = [1, 2, 5, 10];

    private static readonly (int Count, int Features)[] Shapes =
        [(2000, 13), (2000, 64), (2000, 300), (5000, 32), (20_000, 30), (20_000, 128), (200_000, 64)];

    public static void Run()
    {
        Timing.Header("rows x features", "PCA fit", Ratio, "robust fit", Ratio, "LDA fit", Ratio);
        foreach ((int count, int features) in Shapes)
        {
            DataSet data = DataSet.Planted(count, features) with
            {
                Labels = [.. Enumerable.Range(0, count).Select(row => row % Classes)],
            };
            Timing.Row([$"{count:N0} x {features}", .. Measure(data).Chunk(2).SelectMany(Describe)]);
        }
    }

    private static string[] Describe(double[] times) => [Timing.Format(times[0]), $"{times[0] / times[1]:F2}"];

    // Whitened LDA has no low-level call, so its solve is that of a FlagFitter.
    private static double[] Measure(DataSet data)
    {
        var signature = new Signature(data.Features, Levels);
        double[] center = new double[data.Features], basis = new double[signature.BasisLength];
        using var workspace = new Workspace();
        using var fitter = new FlagFitter(Method.Lda, data.Samples, Levels, classes: Classes);
        return Timing.Medians(
            0.6,
            () => NestedPca.Fit(data.Rows, Levels),
            () =>
            {
                Centers.Mean(data.Rows, center, workspace);
                PcaProblem.Solve(new Samples(data.Rows) { Center = center }, signature, basis, workspace);
            },
            () => RobustPca.Fit(data.Rows, Levels),
            () =>
            {
                Centers.GeometricMedian(data.Rows, center, workspace);
                RobustProblem.Solve(new Samples(data.Rows) { Center = center }, signature, basis, workspace);
            },
            () => Lda.Fit<int>(data.Rows, data.Labels, Levels),
            () => fitter.Solve(data.Samples));
    }
}
