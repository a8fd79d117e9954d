using System.Text.Json;
using FlagTrick.Benchmarks;

namespace FlagTrick.Comparison;

/// <summary>Public calls at their defaults, against the fastest plain NumPy that gives the same answer.</summary>
internal static class NumPyPeer
{
    /// <summary>Objectives in single precision are equal within this.</summary>
    private const double Tolerance = 1e-6;

    private static readonly int[] Thin = [1, 2, 5, 10], Wide = [32, 64, 128, 256];

    public static IEnumerable<Outcome> Compare()
    {
        var digits = new Table("digits", DataSet.Load("digits"), null, 1);
        yield return Pca(digits, Thin, out FlagModel model);
        yield return Lda(digits);
        yield return Transform(digits, model);
        yield return Score(digits, model);

        var data = DataSet.Load("fashion");
        var fashion = new Table("fashion", data, Array.ConvertAll(data.Values, value => (float)value), 2);
        yield return Pca(fashion, Thin, out model);
        yield return Transform(fashion, model);
        yield return Score(fashion, model);
        Outcome wide = Pca(fashion, Wide, out model);
        yield return wide;
        yield return Transform(fashion, model);
        yield return Score(fashion, model);
        yield return Lda(fashion);

        yield return Yardstick("RobustPca", fashion, wide, options => RobustPca.Fit(fashion.Rows, Wide, options));
        yield return Yardstick("AngularPca", fashion, wide, options => AngularPca.Fit(fashion.Rows, Wide, options));
    }

    // No peer fits a robust or an angular flag, so their yardstick is NumPy's PCA of the same size.
    private static Outcome Yardstick(string method, Table table, Outcome pca, Func<FitOptions, FlagModel> fit)
    {
        FlagModel model = null!;
        double seconds = Timing.Median(() => model = fit(table.Options));
        double exact = fit(table.Options with { Solve = new() { DoublePrecision = true } }).Result.Objective;
        double gap = Math.Abs((model.Result.Objective / exact) - 1);
        return new Outcome($"{method}.Fit to 256, {table}", "NumPy's PCA", table.Threads, seconds, pca.PeerSeconds)
        {
            Agrees = model.Result.Converged && gap < Tolerance,
            Results = $"as long as {seconds / pca.PeerSeconds:F0} PCAs; within {gap:0e0} of the fit in doubles",
        };
    }

    // Both flags are measured in double precision.
    private static Outcome Pca(Table table, int[] levels, out FlagModel fitted)
    {
        FlagModel model = null!;
        double seconds = Timing.Median(() => model = NestedPca.Fit(table.Rows, levels, table.Options), 2);
        JsonElement peer = Run("pca", table, table.Threads, levels);
        fitted = model;
        return Against(peer, $"NestedPca.Fit to {levels[^1]}, {table}", table.Threads, seconds).WithCosts(
            Quality.PcaCost(table.Data, levels, [.. model.Basis]), PythonPeers.Number(peer, "result"), Tolerance);
    }

    private static Outcome Lda(Table table)
    {
        int[] levels = [1, 2, 5, 9];
        FlagModel model = null!;
        double seconds = Timing.Median(
            () => model = FlagTrick.Lda.Fit<int>(table.Rows, table.Data.Labels, levels, table.Options), 2);
        JsonElement peer = Run("lda", table, table.Threads, levels);
        return Against(peer, $"Lda.Fit to 9, {table}", table.Threads, seconds)
            .WithAccuracies(Quality.NearestMeanAccuracy(model, table.Data), PythonPeers.Number(peer, "result"));
    }

    private static Outcome Transform(Table table, FlagModel model) => Serve(
        "Transform",
        table,
        model,
        model.Signature.Dimension,
        results => model.Transform(table.Rows, results),
        results => model.Transform(table.Rows, results));

    private static Outcome Score(Table table, FlagModel model) => Serve(
        "Score", table, model, 1, results => model.Score(table.Rows, results), results => model.Score(table.Rows, results));

    private static Outcome Serve(
        string call, Table table, FlagModel model, int width, Action<double[]> inDouble, Action<float[]> inSingle)
    {
        double[] doubles = new double[table.Singles is null ? table.Data.Count * width : 0];
        float[] singles = new float[table.Singles is null ? 0 : table.Data.Count * width];
        double seconds = Timing.Median(table.Singles is null ? () => inDouble(doubles) : () => inSingle(singles), 2);
        JsonElement peer = Run(call.ToLowerInvariant(), table, 1, [.. model.Signature.Dimensions]);
        double squares = doubles.Sum(value => value * value) + singles.Sum(value => (double)value * value);
        double gap = Math.Abs((squares / PythonPeers.Number(peer, "result")) - 1);
        return Against(peer, $"{call} of all rows at {model.Signature.Dimension}, {table}", 1, seconds) with
        {
            Agrees = gap < 1e-4,
            Results = $"sums of squares within {gap:0e0}",
        };
    }

    private static JsonElement Run(string task, Table table, int threads, int[] levels) => PythonPeers.Run(
        "plain.py", threads, task, table.Name, table.Singles is null ? "float64" : "float32", string.Join(',', levels));

    private static Outcome Against(JsonElement peer, string task, int threads, double seconds) =>
        new(task, "NumPy", threads, seconds, PythonPeers.Number(peer, "seconds"));

    private sealed record Table(string Name, DataSet Data, float[]? Singles, int Threads)
    {
        public MatrixView Rows => Singles is null ? Data.Rows : new(Singles, Data.Count, Data.Features);

        public FitOptions Options { get; } = new() { Workspace = new() { Threads = Threads } };

        public override string ToString() => Singles is null ? Name : $"{Name} as float";
    }
}
