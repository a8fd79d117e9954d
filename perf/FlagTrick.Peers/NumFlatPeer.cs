using FlagTrick.Benchmarks;
using NumFlat;
using NumFlat.MultivariateAnalyses;

namespace FlagTrick.Comparison;

/// <summary>NumFlat's PCA and LDA. Its LDA needs a definite within-class scatter, which digits lacks.</summary>
internal static class NumFlatPeer
{
    public static IEnumerable<Outcome> Compare()
    {
        var digits = DataSet.Load("digits");
        Vec<double>[] rows = Vectors(digits);
        FlagModel model = null!;
        PrincipalComponentAnalysis pca = null!;
        double[] times = Timing.Medians(
            1, () => model = NestedPca.Fit(digits.Rows, [1, 2, 5, 10]), () => pca = rows.Pca());
        double peerCost = Quality.PcaCost(
            digits, [1, 2, 5, 10], [.. pca.EigenVectors.Cols.Take(10).SelectMany(axis => axis)]);
        yield return new Outcome("PCA, digits", "NumFlat", 1, times[0], times[1]).WithCosts(
            model.Result.Objective, peerCost);

        foreach ((string name, int dimension) in new[] { ("wine", 2), ("breast", 1) })
        {
            var data = DataSet.Load(name);
            rows = Vectors(data);
            LinearDiscriminantAnalysis lda = null!;
            times = Timing.Medians(
                1, () => model = Lda.Fit<int>(data.Rows, data.Labels, [dimension]), () => lda = rows.Lda(data.Labels));
            double[][] embedded = [.. rows.Select(row => lda.Transform(row).Take(dimension).ToArray())];
            yield return new Outcome($"LDA, {name}", "NumFlat", 1, times[0], times[1]).WithAccuracies(
                Quality.NearestMeanAccuracy(model, data), Quality.NearestMeanAccuracy(embedded, data.Labels));
        }
    }

    private static Vec<double>[] Vectors(DataSet data) =>
        [.. data.Values.Chunk(data.Features).Select(row => row.ToVector())];
}
