// Trains an ML.NET pipeline on the wine table, or loads it again and evaluates it on the rows that it has not seen.
using FlagTrick;
using FlagTrick.ML;
using FlagTrick.Onnx;
using Microsoft.ML;
using Microsoft.ML.Data;

if (args is not (["train", _, _, _] or ["evaluate", _, _]))
{
    Console.Error.WriteLine("Usage: train wine.csv PIPELINE.zip DETECTOR.onnx, or evaluate wine.csv PIPELINE.zip");
    return 2;
}

var ml = new MLContext();
IDataView table = ml.Data.LoadFromTextFile(
    args[1], [new("Features", DataKind.Single, 0, 12), new("Grape", DataKind.String, 13)], ',', hasHeader: true);
var split = ml.Data.TrainTestSplit(table, testFraction: 0.3, seed: 1);
if (args[0] == "train")
{
    var pipeline = ml.Transforms.Conversion.MapValueToKey("Label", "Grape")
        .Append(ml.Transforms.NestedSubspaces(
            "Features", dimensions: [2, 8], options: new() { Scale = Scaling.Standard }))
        .Append(ml.MulticlassClassification.Trainers.FlagClassifier());
    ml.Model.SaveWithFlags(pipeline.Fit(split.TrainSet), table.Schema, args[2]);

    // Any other fit takes a view's columns too.
    OutlierDetector.Fit(split.TrainSet.ToRows("Features")).ExportOnnx(args[3]);
    return 0;
}

ITransformer model = ml.Model.LoadWithFlags(args[2], out _);
MulticlassClassificationMetrics metrics = ml.MulticlassClassification.Evaluate(model.Transform(split.TestSet));
Console.WriteLine(FormattableString.Invariant($"Accuracy {metrics.MicroAccuracy:F3}, log loss {metrics.LogLoss:F3}"));
return 0;
