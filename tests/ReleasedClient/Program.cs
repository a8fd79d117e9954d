// Written against version 0.1.0. Every later version must compile and run it as it is, so never change it.
// It favours the calls that a new overload could make ambiguous, or take over.
using FlagTrick;

double[,] rows =
{
    { 4, 1, 0 }, { -3, 1, 0 }, { 2, -1, 0 }, { -5, -1, 0 }, { 1, 2, 0 }, { 0, -2, 0 }, { 6, 0, 0 }, { -5, 0, 0 },
};
double[] values = [.. rows.Cast<double>()], row = [0, 0, 3], three = new double[3], eight = new double[8];
string[] labels = ["right", "left", "right", "left", "right", "left", "right", "left"];
int failures = 0;

FlagModel model = NestedPca.Fit(rows, [2], new() { Center = Centering.None });
Check(Math.Abs(model.Score(row) - 3) < 1e-12 && Math.Abs(model.Score([0f, 0f, 3f]) - 3) < 1e-5, "score");
model.Score(rows, eight);
model.Score(new(values, 8, 3), eight);
model.Impute(new(row), three);
model.Explain(new(row), three);
model.Transform(new MatrixView(values, 8, 3), eight);
model.Transform([1, 2, 3], three.AsSpan(0, 2));
model.Reconstruct(three.AsSpan(0, 2), three);
Check(Math.Abs(three[1] - 2) < 1e-12 && Math.Abs(three[2]) < 1e-12, "reconstruct");
model.Project(row, three);
model.Explain([0, 0, 3], three);
Check(Math.Abs(three[2] - 1) < 1e-12, "explain");
model.Impute([1, double.NaN, 0], three);
Action<ReadOnlySpan<double>, Span<double>> impute = model.Impute;
impute(three, three);
Check(double.IsFinite(three[1]) && three[0] == 1, "impute");

using var file = new MemoryStream();
model.WithThreshold(2).Save(file);
Check(FlagModel.Load(file).Threshold == 2, "save");

Check(RobustPca.Fit(new Samples(rows) { Weights = [1, 1, 1, 1, 2, 2, 2, 2] }, default, null).Result.Converged,
    "robust");
Check(Lda.Fit<string>(rows, labels, [1]).Signature.Dimension == 1, "lda");
Check(Lda.Fit(rows, [0, 1, 0, 1, 0, 1, 0, 1]).Method == Method.Lda, "labels in brackets");
Check(Lda.Fit(new Samples(rows) { Labels = [0, 1, 0, 1, 0, 1, 0, 1] }, 2).Method == Method.Lda, "numbered labels");
Check(KernelEmbedding.FitLda(rows, labels, [1]).Components.IsEmpty, "kernel");
FlagModel clusters = SpectralClustering.Fit(rows, [1, 2], new() { Width = 2 });
Func<ReadOnlySpan<double>, int> assign = clusters.AssignCluster;
Check(clusters.AssignCluster([6, 0, 0]) != assign([-5, 0, 0]), "clusters");

var voting = new PredictorOptions { Neighbors = 1, Blend = Blend.Uniform };
FlagClassifier<string> classifier = FlagClassifier.Fit(rows, labels, [1], voting);
string[] predicted = new string[8];
classifier.Predict(new(values, 8, 3), predicted);
classifier.Predict(rows, predicted, default);
classifier.Predict(rows, predicted, []);
Check(predicted.SequenceEqual(labels) && classifier.Predict([5.0, 0, 0]) == "right", "classifier");

// As floats, these targets would all be the same.
FlagRegressor regressor = FlagRegressor.Fit(
    rows, [1000000001, 1000000002, 1000000003, 1000000004, 1000000005, 1000000006, 1000000007, 1000000008], [1, 2],
    voting);
regressor.Predict(new(values, 8, 3), eight);
Check(Math.Abs(eight[2] - 1000000003) < 1e-3, "regressor");

var accumulator = new ScatterAccumulator(3);
accumulator.Add([1000000001, 0, 0]);
accumulator.Add([1000000003, 1, 0], 0, 1);
Check(Math.Abs(accumulator.FitPca([1]).Center[0] - 1000000002) < 1e-3, "accumulator");
accumulator.Add(rows);

var signature = new Signature(3, [2]);
using var tracker = new RobustTracker(signature);
tracker.Update(rows);
var tracked = tracker.Update([0, 0, 3]);
Check(((object)tracked) is double && tracker.Count == 9, "tracker");

using Workspace workspace = WorkspacePool.Shared.Rent();
double[] basis = new double[signature.BasisLength];
Check(RobustProblem.Solve(rows, signature, basis, workspace, new() { Seed = 1 }).Converged, "solve");
Check(FlagGeometry.Distance(signature, basis, model.Basis, workspace) < 1e-6, "distance");
Check(PcaProblem.Evaluate(rows, signature, basis, default, workspace) < 1e-9, "evaluate");

Console.WriteLine($"The released client had {failures} failures.");
return failures;

void Check(bool holds, string name)
{
    if (!holds)
    {
        Console.Error.WriteLine($"FAILED: {name}");
        failures++;
    }
}
