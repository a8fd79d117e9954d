using System.Runtime.InteropServices;
using FlagTrick.Testing;

namespace FlagTrick.NativeReference;

// Exports models as headers, with the rows and results that tests/native/generated.c checks them against.
internal sealed class GeneratedCases(string folder)
{
    private const string Hostile = "*/ \"\\\n#error ??/ é $ @ REAL /*";

    private readonly List<string> includes = [], checks = [];
    private readonly List<double> numbers = [];

    public static void Write(string folder)
    {
        var cases = new GeneratedCases(folder);
        double[,] iris = Generate.Sample("iris", out string[] kinds),
        digits = Generate.Sample("digits", out string[] labels);
        foreach (string path in Directory.GetFiles("tests/reference", "*.flag", SearchOption.AllDirectories).Order())
        {
            var file = ModelFile.Load(path);
            if (file.Model.Method is not (Method.Cluster or Method.LowRank) && !path.Contains("given-"))
            {
                cases.Add(file.Model, iris, file.Classifier, file.Regressor);
            }
        }

        var named = new FitOptions { FeatureNames = [Hostile, new string('x', 5000), "c", "d"] };
        var hostile = FlagClassifier.Fit(iris, kinds.Select(kind => Hostile + kind), options: new() { Fit = named });
        var wide = FlagClassifier.Fit(digits, labels, options: new() { Voters = Voters.Neighbors | Voters.Kernel });
        double[,] far = iris.Changed(0, 0, (_, cell) => 5.4e6 + (cell / 20));
        cases.Add(hostile.Model, iris, hostile);
        cases.Add(wide.Model, digits, wide);
        cases.Add(OutlierDetector.Fit(digits), digits);
        cases.Add(OutlierDetector.Fit(far), far, doubles: true);
        cases.Add(NestedPca.Fit(iris.Pick([0, 60]), [1]), iris, doubles: true);

        // A constant, a drift, and then each kind of fault, with gaps and a huge value.
        var random = new Random(1);
        double[,] series =
            random.Autoregressive(13_000, 9, 0.8).Changed(7, 0, (row, _) => row is > 9000 and < 9300 ? 3 : 2)
            .Changed(8, 0, (row, cell) => cell + (row / 100.0));
        double[,] stream = series.Part(3000, 10_000).Changed(0, 2000, (row, cell) => cell + (row < 2500 ? 6 : 0))
            .Changed(1, 3000,
                (row, cell) => row < 3300 ? 1 : row == 4000 ? 1e30 : row is > 5000 and < 5300 ? 4 * cell : cell)
            .Changed(2, 7000, (row, cell) => row < 7040 ? double.NaN : cell).WithGaps(random, 0.01);
        cases.Add(StreamMonitor.Fit(series.Part(0, 3000)), stream);
        cases.Add(StreamMonitor.Fit(series.Part(0, 3000), options: new() { Memory = 100 }), stream, doubles: true);

        File.WriteAllLines($"{folder}/models.h", cases.includes);
        File.WriteAllLines($"{folder}/checks.h", cases.checks);
        File.WriteAllBytes($"{folder}/numbers", MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(cases.numbers)));
    }

    private void Add(
        FlagModel model,
        double[,] table,
        FlagClassifier<string>? classifier = null,
        FlagRegressor? regressor = null,
        bool doubles = false)
    {
        string name = $"m{includes.Count}", real = doubles ? "double" : "float";
        (classifier is not null ? ModelExport.Of(classifier, doubles)
            : regressor is not null ? ModelExport.Of(regressor, doubles)
            : ModelExport.Of(model, doubles)).ExportC($"{folder}/{name}.h");
        includes.Add($"#include \"{name}.h\"");
        double[][] rows = [.. table.Map(cell => doubles ? cell : (float)cell).Flat().Chunk(model.Features)];
        if (model.Method == Method.Monitor)
        {
            Follow(model, rows);
            checks.Add($"FOLLOW({name}, {real}, {model.Features}, {rows.Length})");
            return;
        }

        string work = File.ReadAllText($"{folder}/{name}.h").Contains("_SCRATCH 0") ? "ALONE" : "LENT";
        Check("coordinates", real, row => model.Transform(row));
        Check("score", real, row => [model.Score(row)]);
        Check("outlier", "int", row => [model.Score(row) > model.Threshold ? 1 : 0]);
        if (classifier is not null)
        {
            Check("probabilities", real, row => classifier.Probabilities(row));
            string type = classifier.Classes[0].All(char.IsAsciiDigit) ? "long long" : "const char *";
            numbers.AddRange([.. rows[^1], classifier.Classes.IndexOf(classifier.Predict(rows[^1]))]);
            checks.Add($"LABEL({name}, {model.Features}, {type}, {work})");
        }
        else if (regressor is not null || model.Targets > 0)
        {
            Check("prediction", real, row => regressor is null ? model.PredictTarget(row) : [regressor.Predict(row)]);
        }
        else if (model.Method == Method.Shorten)
        {
            Check("unit_2", real,
                row => [.. model.Transform(row, 2).Select(at => at / Dense.Norm(model.Transform(row, 2)))]);
        }

        void Check(string output, string type, Func<double[], double[]> serve)
        {
            double[][] some = [.. rows.Where((_, row) => row % (rows.Length / 50) == 0)];
            numbers.AddRange(some.SelectMany(row => row.Concat(serve(row))));
            checks.Add(
                $"SERVE({name}_{output}, {real}, {model.Features}, {some.Length}, {type}, {serve(rows[0]).Length}, {work})");
        }
    }

    private void Follow(FlagModel model, double[][] rows)
    {
        var state = new MonitorState(model);
        double[] shares = new double[model.Features];
        foreach ((int index, double[] row) in rows.Index())
        {
            numbers.AddRange([.. row, state.Update(row), state.IsAlarm ? 1 : 0, (int)state.Explain(shares), .. shares]);
            if (index == rows.Length * 4 / 5)
            {
                state.Accept();
            }
        }
    }
}
