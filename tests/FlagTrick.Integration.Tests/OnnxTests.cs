using System.Text.Json;
using FlagTrick.Onnx;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace FlagTrick.Integration.Tests;

public class OnnxTests
{
    private const double Tolerance = 1e-5;

    // Mixed units, far from the origin, and a constant column that the last row to serve moves.
    private static readonly double[,] Rows = Table(150, seed: 1);
    private static readonly double[,] New = Dense.Create(40, 7, (i, j) =>
        i == 39 && j == 6 ? 0.5 : Rows[i, j] * (i < 20 || j == 6 ? 1 : 1.001)).Map(value => (float)value);
    private static readonly int[] Labels = [.. Enumerable.Range(0, 150).Select(row => 10 * (row % 3))];

    [Theory]
    [InlineData("pca")]
    [InlineData("whitened")]
    [InlineData("robust")]
    [InlineData("complete")]
    [InlineData("lda")]
    [InlineData("outliers")]
    [InlineData("idle")]
    [InlineData("one feature")]
    [InlineData("rbf")]
    [InlineData("polynomial")]
    [InlineData("linear")]
    [InlineData("kernel lda")]
    [InlineData("pls")]
    public void TheRuntimeGivesAModelsResults(string name)
    {
        var standard = new FitOptions { Scale = Scaling.Standard };
        double[,] first = Dense.Create(150, 1, (i, _) => Rows[i, 0]);
        FlagModel model = name switch
        {
            "pca" => NestedPca.Fit(Rows),
            "whitened" => NestedPca.Fit(Rows, [2, 3], new() { Scale = Scaling.Whiten, LevelWeights = [3, 1] }),
            "robust" => RobustPca.Fit(Rows, [1], standard),
            "complete" => MatrixCompletion.Fit(Rows, [1, 2]),
            "lda" => Lda.Fit(Rows, Labels),
            "outliers" => OutlierDetector.Fit(Rows),
            "idle" => OutlierDetector.Fit(Rows.Pick(Enumerable.Range(0, 400).Select(row => row < 150 ? row : 0))),
            "one feature" => OutlierDetector.Fit(first),
            "kernel lda" => KernelEmbedding.FitLda(Rows, Labels, [1, 2], standard),
            "pls" => PartialLeastSquares.Fit(Rows, Table(150, seed: 2), [1, 3], standard),
            _ => KernelEmbedding.Fit(
                Rows, [1, 3], standard with { Kernel = Enum.Parse<KernelKind>(name, true), Landmarks = 60 }),
        };
        double[,] rows = Dense.Create(40, model.Features, (i, j) => New[i, j]);
        Dictionary<string, Array> results = Run(model.ExportOnnx, rows);
        AssertFlag(model, rows, results);
        Assert.Equal(name == "pls" ? 4 : 3, results.Count);
        if (name == "pls")
        {
            AssertClose([.. rows.Flat().Chunk(7).SelectMany(row => model.PredictTarget(row))], results["prediction"]);
        }
    }

    [Theory]
    [InlineData(Voters.Automatic)]
    [InlineData(Voters.Neighbors)]
    [InlineData(Voters.Gaussian)]
    [InlineData(Voters.Kernel)]
    public void TheRuntimeGivesAPredictorsResults(Voters voters)
    {
        // Repeated rows with other labels tie for the last place.
        int[] picked = [.. Enumerable.Range(0, 200).Select(row => row < 150 ? row : row % 7)];
        Samples samples = new(Rows.Pick(picked)) { Weights = Array.ConvertAll(picked, row => 1.0 + (row % 2)) };
        var options = new PredictorOptions
        {
            Voters = voters,
            Blend = voters == Voters.Automatic ? Blend.Optimal : Blend.Uniform,
        };
        FlagClassifier<int> classifier =
            FlagClassifier.Fit(samples, picked.Select((_, row) => Labels[row % 150]), options: options);
        Dictionary<string, Array> results = Run(classifier.ExportOnnx, New);
        AssertFlag(classifier.Model, New, results);
        AssertClose(
            [.. New.Flat().Chunk(7).SelectMany(row => classifier.Probabilities(row))], results["probabilities"]);
        Assert.Equal(classifier.Predict(New).Select(label => (long)label), results["prediction"].Cast<long>());

        FlagRegressor regressor = FlagRegressor.Fit(
            samples, picked.Select((row, index) => Math.Sin(Rows[row, 0]) + (index % 3)), options: options);
        AssertClose(regressor.Predict(New), Run(regressor.ExportOnnx, New)["prediction"]);
    }

    // Iris is measured to a tenth, so many of its distances tie. Digits has constant pixels and ten classes.
    [Theory]
    [InlineData("iris")]
    [InlineData("digits")]
    public void RealTablesGiveTheSameResults(string name)
    {
        double[,] table = Generate.Sample(name, out string[] labels);
        double[,] rows = table.Pick(Enumerable.Range(0, 150)).Map(value => (float)value);
        FlagModel detector = OutlierDetector.Fit(table);
        AssertFlag(detector, rows, Run(detector.ExportOnnx, rows));
        PredictorOptions[] choices = [new(), new() { Method = Method.Pca, Neighbors = 4 }];
        foreach (PredictorOptions options in choices)
        {
            FlagClassifier<string> classifier = FlagClassifier.Fit(table, labels, options: options);
            AssertClose(
                [.. rows.Flat().Chunk(rows.Width()).SelectMany(row => classifier.Probabilities(row))],
                Run(classifier.ExportOnnx, rows)["probabilities"]);
        }
    }

    public static TheoryData<string> KeptFiles =>
    [
        .. Directory.GetDirectories(Path.Combine(Repository.Root, "tests", "reference"), "models-v*")
            .SelectMany(folder => Directory.GetFiles(folder, "*.flag"))
            .Select(path => Path.GetRelativePath(Repository.Root, path)),
    ];

    // A file's record holds any fills, the coordinates, the score, each level's variance, and then any predictions.
    [Theory]
    [MemberData(nameof(KeptFiles))]
    public void AKeptFileGivesItsRecordedResultsOrIsRefused(string name)
    {
        string path = Path.Combine(Repository.Root, name);
        (ModelFile file, FlagModel model) = (ModelFile.Load(path), FlagModel.Load(path));
        Action<Stream> export = file.Classifier is { } classifier ? classifier.ExportOnnx
            : file.Regressor is { } regressor ? regressor.ExportOnnx
            : model.ExportOnnx;
        if (model.Method is Method.Cluster or Method.LowRank or Method.Monitor
            || name.Contains("given-", StringComparison.Ordinal))
        {
            Expect.Refused<NotSupportedException>("cannot be exported", () => export(Stream.Null));
            return;
        }

        double[] recorded = JsonSerializer.Deserialize<Dictionary<string, double[]>>(File.ReadAllText(
            Path.Combine(Path.GetDirectoryName(path)!, "results.json")))![Path.GetFileNameWithoutExtension(path)];
        recorded = recorded[(model.CanImpute && name.Contains("models-v2", StringComparison.Ordinal) ? 4 : 0)..];
        Dictionary<string, Array> results = Run(export, new[,] { { 5.9, 3.1, 4.9, 1.6 } });

        int dimension = model.Signature.Dimension;
        AssertClose(recorded[..dimension], results["coordinates"]);
        AssertClose([recorded[dimension]], results["score"]);
        if ((results.GetValueOrDefault("probabilities") ?? results.GetValueOrDefault("prediction")) is { } predicted)
        {
            AssertClose(recorded[(dimension + 1 + model.ExplainedVariance.Length)..][..predicted.Length], predicted);
        }
    }

    [Fact]
    public void FloatsThatCannotHoldAFeatureAreNamedAndDoublesHoldIt()
    {
        double[,] far = Dense.Create(150, 7, (i, j) => j == 2 ? 5.4e6 + (0.05 * Math.Sin(i)) : Rows[i, j]);
        FlagModel detector = OutlierDetector.Fit(far);
        Assert.Contains("feature 2", $"{Assert.Single(ModelExport.Of(detector).Warnings)}", StringComparison.Ordinal);
        double[,] unscaled = Dense.Create(150, 3, (i, j) => j == 2 ? far[i, j] : Math.Sin(i * (j + 2)));
        Assert.Single(ModelExport.Of(NestedPca.Fit(unscaled, [1])).Warnings);
        Assert.Empty(ModelExport.Of(OutlierDetector.Fit(Rows)).Warnings);

        var export = ModelExport.Of(detector, doubleRows: true);
        using var file = new MemoryStream();
        export.ExportOnnx(file);
        using var session = new InferenceSession(file.ToArray());
        using var results = session.Run(
            [NamedOnnxValue.CreateFromTensor("rows", new DenseTensor<double>(far.Flat(), [150, 7]))], ["score"]);
        Expect.Close(detector.Score(far), [.. results[0].AsEnumerable<double>()], 1e-8);
        Assert.Empty(export.Warnings);
    }

    [Fact]
    public void TextLabelsStayTextAndARowWithAHoleIsNeverOrdinary()
    {
        FlagClassifier<string> classifier = FlagClassifier.Fit(Rows, Labels.Select(label => $"{label:000}"));
        Assert.Equal(classifier.Predict(New), Run(classifier.ExportOnnx, New)["prediction"].Cast<string>());
        double[,] holed = Dense.Create(2, 7, (i, j) => i == 1 && j == 3 ? double.NaN : New[i, j]);
        Assert.Equal([0, 0, 0, 1, 1, 1], Run(classifier.ExportOnnx, holed)["probabilities"].Cast<float>()
            .Select(value => float.IsNaN(value) ? 1 : 0));
        Assert.Equal(
            [false, true], Run(OutlierDetector.Fit(Rows).WithThreshold(9).ExportOnnx, holed)["outlier"].Cast<bool>());
    }

    [Fact]
    public void WhatCannotBeExportedIsRefusedByNameBeforeAnyByte()
    {
        using var stream = new MemoryStream();
        Expect.Refused<NotSupportedException>(
            "This Cluster model", () => SpectralClustering.Fit(Rows).ExportOnnx(stream));
        Expect.Refused<NotSupportedException>(
            "This LowRank model", () => LowRankPlusSparse.Fit(Rows).ExportOnnx(stream));
        FlagModel given =
            KernelEmbedding.Fit(Rows.Times(Rows.Transposed()), [1], new() { Kernel = KernelKind.Precomputed });
        Expect.Refused<NotSupportedException>("precomputed", () => given.ExportOnnx(stream));
        Assert.Equal(0, stream.Length);
    }

    private static double[,] Table(int count, int seed)
    {
        double[,] rows = new Random(seed).Classes(count, 6, 3, out _);
        return Dense.Create(count, 7, (i, j) => j == 6 ? 0.1 : 100 + (rows[i, j] * (j + 1)));
    }

    private static void AssertFlag(FlagModel model, double[,] rows, Dictionary<string, Array> results)
    {
        AssertClose(model.Transform(rows).Flat(), results["coordinates"]);
        AssertClose(model.Score(rows), results["score"]);
        Assert.Equal(model.Score(rows).Select(score => score > model.Threshold), results["outlier"].Cast<bool>());
    }

    private static void AssertClose(double[] expected, Array actual)
    {
        double[] found = [.. actual.Cast<float>().Select(value => (double)value)];
        Assert.Equal(expected.Length, found.Length);
        Expect.Below(expected.Zip(found, (left, right) => Math.Abs(left - right) / Math.Max(1, Math.Abs(left))).Max(),
            Tolerance);
    }

    private static Dictionary<string, Array> Run(Action<Stream> export, double[,] rows)
    {
        using var file = new MemoryStream();
        export(file);
        using var session = new InferenceSession(file.ToArray());
        var input =
            new DenseTensor<float>(Array.ConvertAll(rows.Flat(), value => (float)value), [rows.Height(), rows.Width()]);
        using var outputs = session.Run([NamedOnnxValue.CreateFromTensor("rows", input)]);
        return outputs.ToDictionary(output => output.Name, output => (Array)(output.Value switch
        {
            Tensor<float> values => values.ToArray(),
            Tensor<bool> values => values.ToArray(),
            Tensor<long> values => values.ToArray(),
            _ => output.AsEnumerable<string>().ToArray(),
        }));
    }
}
