using System.Diagnostics;
using System.Text.Json;
using FlagTrick.Benchmarks;
using FlagTrick.Testing;

namespace FlagTrick.Comparison;

/// <summary>NumPy and scikit-learn, each in a process of its own, straight after FlagTrick on the same task.</summary>
internal static class PythonPeers
{
    private static readonly int[] Levels = [1, 2, 5, 10];

    public static IEnumerable<Outcome> Oracle()
    {
        foreach (Workload workload in Workload.All)
        {
            using var fit = new WarmFit(workload);
            double seconds = Timing.Median(fit.Run);
            JsonElement peer = Run("workloads.py", workload.Threads, workload.Name);
            int sign = workload.Method == Method.Lda ? -1 : 1;
            yield return new Outcome(workload.Name, "oracle", workload.Threads, seconds, Number(peer, "seconds"))
            {
                // The clustering baseline runs steepest descent, where FlagTrick runs L-BFGS.
                IsLikeForLike = workload.Method != Method.Cluster,
            }.WithCosts(
                sign * fit.Result.Objective,
                sign * Number(peer, "objective"),
                workload.Method == Method.Cluster ? 5e-3 : 1e-8);
        }
    }

    // Against libraries that return a model, FlagTrick's time is that of a whole Fit, with its scores and threshold.
    public static IEnumerable<Outcome> ScikitLearn()
    {
        foreach ((string name, int threads) in new[] { ("digits", 1), ("fashion", 2) })
        {
            var data = DataSet.Load(name);
            var options = new FitOptions { Workspace = new() { Threads = threads } };
            FlagModel model = null!;
            double seconds = Timing.Median(() => model = NestedPca.Fit(data.Rows, Levels, options));
            JsonElement peer = Run("scikit.py", threads, "pca", name);
            yield return Compare($"PCA, {name}", threads, seconds, peer)
                .WithCosts(model.Result.Objective, Number(peer, "objective"));

            seconds = Timing.Median(() => model = Lda.Fit<int>(data.Rows, data.Labels, [1, 2, 5, 9], options));
            peer = Run("scikit.py", threads, "lda", name);
            yield return Compare($"LDA, {name}", threads, seconds, peer)
                .WithAccuracies(Quality.NearestMeanAccuracy(model, data), Number(peer, "accuracy"));
        }

        yield return Cluster();
        yield return Neighbors();
    }

    private static Outcome Cluster()
    {
        var data = DataSet.Load("breast");
        FlagModel model = null!;
        double seconds =
            Timing.Median(() => model = SpectralClustering.Fit(data.Rows, [1, 2], new() { MedianWidth = true }));
        JsonElement peer = Run("scikit.py", 1, "cluster", "breast");
        double same = model.ClusterLabels.ToArray().Zip(data.Labels).Average(pair => pair.First == pair.Second ? 1 : 0);
        return Compare("spectral clustering, breast", 1, seconds, peer)
            .WithAccuracies(Math.Max(same, 1 - same), Number(peer, "accuracy"));
    }

    // Both predict the odd rows of digits from the even ones, with the same flag and weights.
    private static Outcome Neighbors()
    {
        var data = DataSet.Load("digits");
        int count = data.Count / 2;
        int[] labels = [.. data.Labels.Where((_, row) => row % 2 == 0).Take(count)];
        FlagClassifier<int> classifier = FlagClassifier.Fit<int>(
            new MatrixView(data.Values, count, 64, 128), labels, Levels, new() { Voters = Voters.Neighbors });
        double[] probabilities = new double[count * 10];
        double seconds = Timing.Median(() =>
            classifier.Predict(new MatrixView(data.Values.AsSpan(64), count, 64, 128), labels, probabilities));
        string path = Path.GetTempFileName();
        classifier.Save(path);
        JsonElement peer = Run("scikit.py", 1, "neighbors", "digits", path);
        File.Delete(path);
        double gap = peer.GetProperty("probabilities")
            .EnumerateArray()
            .Zip(probabilities)
            .Max(pair => Math.Abs(pair.First.GetDouble() - pair.Second));
        return Compare("multilevel prediction, 898 rows", 1, seconds, peer) with
        {
            Agrees = gap < 1e-9,
            Results = $"probabilities within {gap:0e0}",
        };
    }

    public static Outcome Compare(string task, int threads, double seconds, JsonElement peer) =>
        new(task, "scikit-learn", threads, seconds, Number(peer, "seconds"));

    public static double Number(JsonElement peer, string name) => peer.GetProperty(name).GetDouble();

    /// <summary>Runs a script under each interpreter that PYTHON lists, and returns the fastest one's answer.</summary>
    public static JsonElement Run(string script, int threads, params string[] arguments) =>
        (Environment.GetEnvironmentVariable("PYTHON") ?? "python3").Split(Path.PathSeparator)
            .Select(python => RunUnder(python, script, threads, arguments))
            .MinBy(answer => answer.TryGetProperty("seconds", out JsonElement seconds) ? seconds.GetDouble() : 0);

    private static JsonElement RunUnder(string python, string script, int threads, string[] arguments)
    {
        var start = new ProcessStartInfo(
            python, [Path.Combine(Repository.Root, "perf", "reference", script), .. arguments])
        {
            RedirectStandardOutput = true,
        };
        foreach (string library in new[] { "OPENBLAS", "MKL", "OMP" })
        {
            start.Environment[$"{library}_NUM_THREADS"] = $"{threads}";
        }

        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? JsonSerializer.Deserialize<JsonElement>(output)
            : throw new InvalidOperationException($"{script} failed.");
    }
}
