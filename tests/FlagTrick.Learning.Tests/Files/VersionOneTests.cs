using System.Text.Json;

namespace FlagTrick.Learning.Tests.Files;

// These files were saved in format version 1. They must open for good, so never write them again.
public class VersionOneTests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "reference", "models-v1");

    public static IEnumerable<string> Files => Directory.EnumerateFiles(Folder, "*.flag").Order();

    public static TheoryData<string> Names => [.. Recorded.Keys];

    private static Dictionary<string, double[]> Recorded =>
        JsonSerializer.Deserialize<Dictionary<string, double[]>>(
            File.ReadAllText(Path.Combine(Folder, "results.json")))!;

    [Theory]
    [MemberData(nameof(Names))]
    public void OpensWholeAndGivesItsRecordedResults(string name) =>
        Expect.Close(Recorded[name], Results(Path.Combine(Folder, name + ".flag")), 1e-9);

    [Fact]
    public void EveryMethodHasAFile() =>
        Assert.Equal(Enum.GetValues<Method>(), Files.Select(path => FlagModel.Load(path).Method).Distinct().Order());

    internal static double[] Results(string path)
    {
        FlagModel model = FlagModel.Load(path);
        double[,] row =
        {
            { 5.9, 3.1, 4.9, 1.6 },
        };
        double[] predicted = [];
        if (path.EndsWith("classifier.flag", StringComparison.Ordinal))
        {
            predicted = new double[3];
            FlagClassifier.Load<string>(path).Predict(row.Flat(), predicted);
        }
        else if (path.EndsWith("regressor.flag", StringComparison.Ordinal))
        {
            predicted = [FlagRegressor.Load(path).Predict(row.Flat())];
        }

        return
        [
            .. model.Embed(row),
            .. model.Scores(row),
            .. model.ExplainedVariance,
            .. predicted,
            .. model.ClusterLabels.ToArray().Select(label => (double)label),
            model.Threshold,
            model.Result.Objective,
            model.Result.Iterations,
            model.FeatureNames.Count,
        ];
    }
}
