// Written against 0.2.0. It must compile and pass unchanged in every later release, so never edit it.
using System.Text.Json;
using FlagTrick;
using FlagTrick.ML;
using FlagTrick.Onnx;
using Microsoft.ML;
using Microsoft.ML.Data;

var random = new Random(1);
float[][] rows = [.. Enumerable.Range(0, 120).Select(row => new[] { Draw(row % 2 * 4), Draw(0), Draw(0) })];
int[] labels = [.. Enumerable.Range(0, 120).Select(row => row % 2)];
string path = Path.GetTempFileName();

// Methods that had one overload can be taken without naming a delegate type.
var load = ModelFile.Load;
Delegate detect = OutlierDetector.Fit, warm = Warmup.Run, fitPls = PartialLeastSquares.Fit;
var options =
    new FitOptions { Scale = Scaling.Standard, Solve = new() { Seed = 1 }, Workspace = new() { Threads = 1 } };
FlagModel detector = OutlierDetector.Fit(rows, options: options with { FalseAlarmRate = 0.05 });
Delegate rename = detector.WithFeatureNames, rethreshold = detector.WithThreshold;
detector.Save(path);
Check("a file", load(path).Model.Score([0, 0, 0]) == detector.Score([0, 0, 0]));
Check("an outlier", detector.Score(new float[] { 2, 30, 0 }) > detector.Threshold);
Check("delegates", new[] { detect, warm, fitPls, rename, rethreshold }.All(each => each.Method.IsPublic));
Check("with", options with { Scale = Scaling.None } != options && options.Scale == Scaling.Standard);

var neighbors = new PredictorOptions { Neighbors = 5, Method = Method.Lda };
Check("defaults",
    new PredictorOptions() is { Neighbors: 5, Method: Method.Lda } && neighbors != new PredictorOptions());
Check("JSON", JsonSerializer.Deserialize<PredictorOptions>(JsonSerializer.Serialize(neighbors)) == neighbors);
FlagClassifier<int> classifier = FlagClassifier.Fit(rows, labels, options: neighbors);
Check("a label", classifier.Predict(rows[1]) == 1 && classifier.Predict(rows).Length == rows.Length);

Action<Stream> export = classifier.ExportOnnx;
using var file = new MemoryStream();
export(file);
Check("ONNX", file.Length > 0);

var ml = new MLContext();
IDataView data = ml.Data.LoadFromEnumerable(rows.Select(row => new Row { Features = row }));
FlagTransformer step = ml.Transforms.NestedSubspaces("Z", "Features", [1, 2]).Fit(data);
ml.Model.SaveWithFlags(step, data.Schema, path);
Check("a pipeline",
    ml.Model.LoadWithFlags(path, out _).Transform(data).ToRows("Z").Columns == step.Model.Signature.Dimension);
File.Delete(path);
Console.WriteLine("The client of 0.2.0 passed.");

float Draw(float center) => center + random.NextSingle();

static void Check(string name, bool holds) => _ = holds ? 0 : throw new InvalidOperationException($"FAILED: {name}");

internal sealed class Row
{
    [VectorType(3)]
    public float[] Features { get; set; } = [];
}
