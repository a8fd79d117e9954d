using System.Text.Json;

namespace FlagTrick.Learning.Tests.Files;

// These files were saved in each format version. They must open for good, so never write them again.
public class ReleasedFilesTests
{
    private static readonly string[] Folders =
        Directory.GetDirectories(Path.Combine(Repository.Root, "tests", "reference"), "models-v*");

    public static IEnumerable<string> Files =>
        Folders.SelectMany(folder => Directory.EnumerateFiles(folder, "*.flag")).Order();

    public static TheoryData<string> Names => [.. Files.Select(path => Path.GetRelativePath(Repository.Root, path))];

    [Theory]
    [MemberData(nameof(Names))]
    public void OpensWholeAndGivesItsRecordedResults(string name)
    {
        string path = Path.Combine(Repository.Root, name);
        var recorded = JsonSerializer.Deserialize<Dictionary<string, double[]>>(
            File.ReadAllText(Path.Combine(Path.GetDirectoryName(path)!, "results.json")))!;
        Expect.Close(recorded[Path.GetFileNameWithoutExtension(path)], Results(path), 1e-9);
    }

    [Fact]
    public void EveryMethodHasAFile() =>
        Assert.Equal(Enum.GetValues<Method>(), Files.Select(path => FlagModel.Load(path).Method).Distinct().Order());

    [Fact]
    public void ASavedTrackerAndAccumulatorGoOnToTheirRecordedResults()
    {
        string folder = Path.Combine(Repository.Root, "tests", "reference", "models-v2");
        using RobustTracker tracker = RobustTracker.Load(Path.Combine(folder, "tracker.state"));
        ScatterAccumulator sums = ScatterAccumulator.Load(Path.Combine(folder, "accumulator.state"));
        double[] row = [5.9, 3.1, 4.9, 1.6];
        sums.Add(row, label: 1);
        Expect.Close(
            [0.36575080114863134, 0.35745903286022246, 1.433297779262117, 11.61552398062911],
            [tracker.Update(row), tracker.ToModel().Score(row), tracker.ToModel().Threshold,
                sums.FitLda().Result.Objective],
            1e-9);
    }

    [Fact]
    public void ASavedMonitorStateAndATrackersAlarmGoOnToTheirRecordedResults()
    {
        string folder = Path.Combine(Repository.Root, "tests", "reference", "models-v2");
        MonitorState state = MonitorState.Load(
            FlagModel.Load(Path.Combine(folder, "monitor.flag")), Path.Combine(folder, "monitor.state"));
        using RobustTracker tracker = RobustTracker.Load(Path.Combine(folder, "tracker-alarm.state"));
        double[][] rows = [[121, 4, 61, 18], [119, double.NaN, 61, 18], [190, 2.3, 61, 27]];
        tracker.Update(rows[2]);
        Expect.Close(
            [0.7444070526384129, 0.7125204202722876, 7.20515977249725, 47.19538523198273],
            [.. rows.Select(row => state.Update(row)), tracker.AlarmScore],
            1e-9);
        Assert.True(state.IsAlarm && tracker.IsOutlier);
    }

    [Fact]
    public void ASavedModelsColumnsStillEncodeARecord()
    {
        RecordEncoder encoder =
            FlagModel.Load(Path.Combine(Repository.Root, "tests", "reference", "models-v2", "columns.flag")).Encoder;
        Assert.Equal(
            [double.NaN, 0, 1, 1],
            encoder.Encode(JsonElement.Parse("""{"mass": "unknown", "island": "Skye", "ringed": "yes"}""")));
    }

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
        else if (model.Targets > 0)
        {
            predicted = new double[model.Targets];
            model.PredictTarget(row.Flat(), predicted);
        }
        else if (model.Method == Method.LowRank)
        {
            predicted = new double[4];
            model.Repair([5.9, 3.1, 49, 1.6], predicted);
        }

        // Version 1 has no results of filling on record.
        double[] filled = new double[model.CanImpute && path.Contains("models-v2", StringComparison.Ordinal) ? 4 : 0];
        if (filled.Length > 0)
        {
            model.Impute([5.9, double.NaN, 4.9, double.NaN], filled);
        }

        return
        [
            .. filled,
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
