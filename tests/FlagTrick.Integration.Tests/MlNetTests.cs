using System.IO.Compression;
using FlagTrick.ML;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.Integration.Tests;

public class MlNetTests
{
    private static readonly double[,] Wine = Generate.Sample("wine", out _).Map(value => (float)value);
    private static readonly string Kept =
        Path.Combine(Repository.Root, "tests", "reference", "models-v2", "pipeline.zip");

    private readonly MLContext ml = new(seed: 1);
    private readonly Bottle[] bottles;
    private readonly IDataView data;

    public MlNetTests()
    {
        Generate.Sample("wine", out string[] labels);
        bottles =
            [.. labels.Select((label, row) =>
                new Bottle { Features = [.. Wine.Row(row).Select(value => (float)value)], Grape = $"grape {label}" })];
        data = ml.Data.LoadFromEnumerable(bottles);
    }

    [Fact]
    public void AClassifiersPipelineIsEvaluatedSavedLoadedAndServed()
    {
        var pipeline = ml.Transforms.Conversion.MapValueToKey("Label", "Grape")
            .Append(ml.Transforms.NormalizeMeanVariance("Features"))
            .Append(ml.Transforms.NestedSubspaces("Features", dimensions: [2, 8], method: Method.Robust))
            .Append(ml.MulticlassClassification.Trainers.FlagClassifier());
        Assert.All(ml.MulticlassClassification.CrossValidate(data, pipeline, 3), fold =>
            Assert.True(fold.Metrics.MicroAccuracy > 0.85));
        var model = pipeline.Append(ml.Transforms.Conversion.MapKeyToValue("PredictedLabel")).Fit(data);
        ITransformer loaded = Reload(model);
        using var engine = ml.Model.CreatePredictionEngine<Bottle, Choice>(loaded);
        Choice[] expected = [.. ml.Data.CreateEnumerable<Choice>(model.Transform(data), reuseRowObject: false)];
        Assert.Equal(
            expected.SelectMany(each => each.Score), bottles.SelectMany(bottle => engine.Predict(bottle).Score));
        Assert.InRange(bottles.Count(bottle => engine.Predict(bottle).PredictedLabel == bottle.Grape), 170, 178);
        Expect.Refused<NotSupportedException>(
            "SaveWithFlags", () => ml.Model.Save(model, data.Schema, new MemoryStream()));
    }

    [Fact]
    public void AKeyThatTheTrainingRowsLackHasProbabilityZero()
    {
        var keys = ml.Transforms.Conversion.MapValueToKey("Label", "Grape").Fit(data);
        IDataView all = keys.Transform(data), later = ml.Data.SkipRows(all, 59);
        FlagTransformer model = ml.MulticlassClassification.Trainers.FlagClassifier().Fit(later);
        float[] scores = Reload(model, all.Schema).Transform(all).GetColumn<float[]>("Score").Last();
        Assert.Equal(later.GetColumn<uint>("Label"), model.Transform(later).GetColumn<uint>("PredictedLabel"));
        Assert.True(scores is [0, < 0.1f, > 0.9f]);
        Assert.True(ml.MulticlassClassification.Evaluate(model.Transform(later)).MicroAccuracy > 0.98);
    }

    [Fact]
    public void TheDetectorGivesTheLibrarysScoresToItsEvaluator()
    {
        FlagTransformer model = ml.AnomalyDetection.Trainers.FlagOutliers().Fit(data);
        Expect.Close(OutlierDetector.Fit(Wine).Score(Wine),
            [.. Reload(model).Transform(data).GetColumn<float>("Score").Select(score => (double)score)], 1e-5);
        Bottle[] mixed = [.. bottles, new() { Features = [.. bottles[0].Features.Reverse()], Label = 1 }];
        IDataView judged = model.Transform(ml.Data.LoadFromEnumerable(mixed));
        Assert.Equal(1, ml.AnomalyDetection.Evaluate(judged).AreaUnderRocCurve, 9);
        using var engine = ml.Model.CreatePredictionEngine<Bottle, Verdict>(model);
        Assert.Equal(
            [false, true], new[] { mixed[0], mixed[^1] }.Select(bottle => engine.Predict(bottle).PredictedLabel));
    }

    [Fact]
    public void TheTransformFeedsMlNetsOwnTrainersAndTakesSparseText()
    {
        var pipeline = ml.Transforms.Conversion.MapValueToKey("Label", "Grape")
            .Append(ml.Transforms.NestedSubspaces("Short", "Features", [1, 2], Method.Lda))
            .Append(ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(featureColumnName: "Short"));
        IDataView scored = Reload(pipeline.Fit(data)).Transform(data);
        Assert.True(ml.MulticlassClassification.Evaluate(scored).MicroAccuracy > 0.95);
        Expect.Close(
            Lda.Fit(Wine, bottles.Select(each => each.Grape), [1, 2]).Transform(Wine.Row(5)),
            [.. scored.GetColumn<float[]>("Short").ElementAt(5).Select(value => (double)value)],
            1e-4);

        IDataView words =
            ml.Transforms.Categorical.OneHotHashEncoding("Words", "Grape", numberOfBits: 8).Fit(data).Transform(data);
        FlagModel sparse = ml.Transforms.NestedSubspaces("Words", dimensions: [1]).Fit(words).Model;
        Expect.Close(NestedPca.Fit(words.ToRows("Words"), [1]).Result.Objective, sparse.Result.Objective, 1e-9);
    }

    [Fact]
    public void AFrameGivesItsNumbersAndANullIsMissing()
    {
        var frame = new DataFrame(
            new Int32DataFrameColumn("count", new int?[] { 1, null, 3 }),
            new DoubleDataFrameColumn("size", [0.1, 0.2, 0.3]),
            new StringDataFrameColumn("name", ["a", "b", "c"]));
        MatrixView rows = frame.ToRows("size", "count");
        Assert.Equal([0.1, 1, double.NaN, 3], new[] { rows[0, 0], rows[0, 1], rows[1, 1], rows[2, 1] });
        Expect.Refused("'name' holds String", () => frame.ToRows("name"));
        Expect.Refused("only count, size, name", () => frame.ToRows("Size"));
    }

    [Fact]
    public void WrongColumnsAndFilesAreNamed()
    {
        Expect.Refused("MapValueToKey", () => ml.MulticlassClassification.Trainers.FlagClassifier("Grape").Fit(data));
        Expect.Refused("Concatenate", () =>
            ml.Transforms.CopyColumns("x", "Label").Append(ml.Transforms.NestedSubspaces("x")).Fit(data));
        FlagTransformer model = ml.Transforms.NestedSubspaces("Features", dimensions: [2]).Fit(data);
        Expect.Refused("has 2 features", () => model.Transform(model.Transform(data)));
        string other = Path.Combine(Repository.Root, "tests", "reference", "models-v1", "pca.flag");
        Expect.Refused<InvalidDataException>("SaveWithFlags", () => ml.Model.LoadWithFlags(other, out _));
    }

    // Every later release must open this file, so it is never written again.
    [Fact]
    public void TheKeptPipelineGivesItsRecordedAnswer()
    {
        using var engine = ml.Model.CreatePredictionEngine<Bottle, Choice>(ml.Model.LoadWithFlags(Kept, out _));
        Choice choice = engine.Predict(bottles[80]);
        Assert.Equal(bottles[80].Grape, choice.PredictedLabel);
        Assert.Equal(0.993757, choice.Score[1], 1e-5);
    }

    [Fact]
    public void AFlippedBitInAnyStepOrLabelIsRefused()
    {
        byte[] file = File.ReadAllBytes(Kept);
        using var archive = new ZipArchive(new MemoryStream(file));
        Assert.All(archive.Entries, entry =>
        {
            byte[] contents = new byte[entry.Length], damaged = [.. file];
            entry.Open().ReadExactly(contents);
            damaged[file.AsSpan().IndexOf(contents) + (contents.Length / 2)] ^= 1;
            Expect.Refused<InvalidDataException>("CRC", () => ml.Model.LoadWithFlags(new MemoryStream(damaged), out _));
        });
    }

    private ITransformer Reload(ITransformer model, DataViewSchema? schema = null)
    {
        using var file = new MemoryStream();
        ml.Model.SaveWithFlags(model, schema ?? data.Schema, file);
        ITransformer loaded = new MLContext().Model.LoadWithFlags(file, out DataViewSchema? saved);
        Assert.Equal((schema ?? data.Schema).Count, saved!.Count);
        return loaded;
    }

    private sealed class Bottle
    {
        [VectorType(13)]
        public float[] Features { get; set; } = [];

        public string Grape { get; set; } = "";

        public float Label { get; set; }
    }

    private sealed class Verdict
    {
        public bool PredictedLabel { get; set; }
    }

    private sealed class Choice
    {
        public string PredictedLabel { get; set; } = "";

        public float[] Score { get; set; } = [];
    }
}
