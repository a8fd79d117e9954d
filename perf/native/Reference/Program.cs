// Prints the median seconds of the solve that bench.cpp times, and its objective. Given a folder, it writes the models
// that latency.cpp serves there instead.
using System.Diagnostics;
using FlagTrick;
using FlagTrick.Onnx;

string[] lines = File.ReadAllLines(args[0])[1..];
double[] values = [.. lines.SelectMany(line => line.Split(',')[..^1]).Select(double.Parse)];
var rows = new MatrixView(values, lines.Length, values.Length / lines.Length);
if (args is [_, string folder])
{
    (FlagModel pca, FlagModel detector) = (NestedPca.Fit(rows), OutlierDetector.Fit(rows));
    var classifier = FlagClassifier.Fit<int>(rows, [.. lines.Select(line => line.Split(',')[^1]).Select(int.Parse)]);
    pca.Save($"{folder}/pca.flag");
    pca.ExportOnnx($"{folder}/pca.onnx");
    detector.Save($"{folder}/detector.flag");
    detector.ExportOnnx($"{folder}/detector.onnx");
    classifier.Save($"{folder}/classifier.flag");
    classifier.ExportOnnx($"{folder}/classifier.onnx");
    FlagModel monitor = StreamMonitor.Fit(rows);
    monitor.Save($"{folder}/monitor.flag");
    ModelExport.Of(pca).ExportC($"{folder}/pca.h");
    ModelExport.Of(detector).ExportC($"{folder}/detector.h");
    ModelExport.Of(classifier).ExportC($"{folder}/classifier.h");
    ModelExport.Of(monitor).ExportC($"{folder}/monitor.h");
    return;
}

var signature = new Signature(rows.Columns, [1, 2, 5, 10]);
double[] basis = new double[signature.BasisLength];
double[] center = new double[rows.Columns];
using var workspace = new Workspace();
Centers.GeometricMedian(rows, center, workspace);
var samples = new Samples(rows) { Center = center };

// Long enough for the JIT to reach its last tier.
for (var warmUp = Stopwatch.StartNew(); warmUp.Elapsed.TotalSeconds < 2;)
{
    RobustProblem.Solve(samples, signature, basis, workspace);
}

double[] seconds = new double[201];
SolveResult result = default;
for (int round = 0; round < seconds.Length; round++)
{
    long start = Stopwatch.GetTimestamp();
    result = RobustProblem.Solve(samples, signature, basis, workspace);
    seconds[round] = Stopwatch.GetElapsedTime(start).TotalSeconds;
}

Array.Sort(seconds);
Console.WriteLine($"{seconds[seconds.Length / 2]} {result.Objective}");
