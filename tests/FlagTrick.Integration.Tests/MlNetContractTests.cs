using System.IO.Compression;
using FlagTrick.ML;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.ML;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.Integration.Tests;

// What ML.NET's own trainers do, and so what its users count on.
public class MlNetContractTests
{
    private static readonly string Kept =
        Path.Combine(Repository.Root, "tests", "reference", "models-v2", "pipeline-regressor.zip");

    private readonly MLContext ml = new(seed: 1);
    private readonly Flower[] flowers;
    private readonly IDataView data;

    public MlNetContractTests()
    {
        double[,] iris = Generate.Sample("iris", out string[] kinds);
        flowers = [.. kinds.Select(
            (kind, row) => new Flower((float)iris[row, 0], (float)iris[row, 2], (float)iris[row, 3], kind))];
        flowers[1].Sepal = flowers[2].Sepal = flowers[2].Petal = flowers[3].Label = float.NaN;
        flowers[4].Petal = float.PositiveInfinity;
        data = ml.Data.LoadFromEnumerable(flowers);
    }

    private IEstimator<ITransformer> Features => ml.Transforms.Concatenate("Features", "Sepal", "Petal");

    [Fact]
    public void ABadRowIsLeftOutOfTheFitAndGivesNaN()
    {
        IEstimator<ITransformer> classes = ml.Transforms.Conversion.MapValueToKey("Label", "Kind")
            .Append(ml.MulticlassClassification.Trainers.FlagClassifier());
        Assert.Equal([1, 2, 4],
            NaNs(Run(ml.Transforms.NestedSubspaces("Z", "Features")).GetColumn<float[]>("Z").Select(z => z[0])));
        Assert.Equal([2, 4], NaNs(Run(ml.AnomalyDetection.Trainers.FlagOutliers()).GetColumn<float>("Score")));
        Assert.Equal([2, 4], NaNs(Run(ml.Regression.Trainers.FlagRegressor()).GetColumn<float>("Score")));
        Assert.Equal([2, 4], NaNs(Run(classes).GetColumn<float[]>("Score").Select(scores => scores[0])));
        Assert.Equal([1u, 1, 0, 1, 0], Run(classes).GetColumn<uint>("PredictedLabel").Take(5));

        IDataView Run(IEstimator<ITransformer> step) => Features.Append(step).Fit(data).Transform(data);

        static IEnumerable<int> NaNs(IEnumerable<float> values) =>
            values.Index().Where(each => float.IsNaN(each.Item)).Select(each => each.Index);
    }

    [Fact]
    public void TheRegressorIsEvaluatedAndItsFeaturesAreRanked()
    {
        IDataView sound = ml.Data.SkipRows(data, 5);
        var model = Features.Append(ml.Regression.Trainers.FlagRegressor()).Fit(sound);
        IDataView scored = model.Transform(sound);
        Assert.InRange(ml.Regression.Evaluate(scored).RSquared, 0.92, 1);
        var losses = ml.Regression.PermutationFeatureImportance(model.LastTransformer, scored, permutationCount: 2);
        Expect.Below(losses[1].RSquared.Mean, losses[0].RSquared.Mean - 0.5);

        var voter = Features.Append(ml.Transforms.Conversion.MapValueToKey("Label", "Kind"))
            .Append(ml.MulticlassClassification.Trainers.FlagClassifier()).Fit(sound);
        var errors =
            ml.MulticlassClassification.PermutationFeatureImportance(voter.LastTransformer, voter.Transform(sound));
        Expect.Below(errors[1].MicroAccuracy.Mean, -0.3);
    }

    [Fact]
    public void ScopesSurviveAFile()
    {
        ITransformer model = Features.Append(ml.Transforms.CopyColumns("Tested", "Label"), TransformerScope.TrainTest)
            .Append(ml.Transforms.NestedSubspaces("Trained", "Features"), TransformerScope.Training)
            .Append(ml.Regression.Trainers.FlagRegressor()).Fit(data);
        using var file = new MemoryStream();
        ml.Model.SaveWithFlags(model, data.Schema, file);
        var loaded = (TransformerChain<ITransformer>)ml.Model.LoadWithFlags(file, out _);
        Assert.Equal(
            [4, 3, 2],
            new[] { TransformerScope.Training, TransformerScope.Testing, TransformerScope.Scoring }
                .Select(scope => loaded.GetModelFor(scope).Count()));
    }

    [Fact]
    public async Task APoolServesAKeptFileAndFollowsIt()
    {
        string path = Path.GetTempFileName();
        File.Copy(Kept, path, overwrite: true);
        var services = new ServiceCollection();
        services.AddPredictionEnginePool<Flower, Estimate>().FromFileWithFlags(path, watchForChanges: true);
        using ServiceProvider provider = services.BuildServiceProvider();
        var pool = provider.GetRequiredService<PredictionEnginePool<Flower, Estimate>>();
        Assert.Equal(1.890305, pool.Predict(flowers[^1]).Score, 1e-5);

        ml.Model.SaveWithFlags(ml.Transforms.CopyColumns("Score", "Petal").Fit(data), data.Schema, path);
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (pool.Predict(flowers[^1]).Score != flowers[^1].Petal)
        {
            await Task.Delay(20, patience.Token);
        }

        File.Delete(path);
    }

    [Fact]
    public void AFileThatUnpacksToFarMoreIsRefusedByItsLimit()
    {
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true))
        {
            using Stream entry = archive.CreateEntry("flagtrick-pipeline.json").Open();
            byte[] zeros = new byte[1 << 20];
            Array.ForEach(new int[150], _ => entry.Write(zeros));
        }

        Expect.Refused<InvalidDataException>("The limit is", () => ml.Model.LoadWithFlags(file, out _));
    }

    private sealed class Flower(float sepal, float petal, float label, string kind)
    {
        public float Sepal { get; set; } = sepal;

        public float Petal { get; set; } = petal;

        public float Label { get; set; } = label;

        public string Kind { get; set; } = kind;
    }

    private sealed class Estimate
    {
        public float Score { get; set; }
    }
}
