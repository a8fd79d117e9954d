namespace FlagTrick.Benchmarks;

/// <summary>A workload of perf/reference/workloads.py.</summary>
internal sealed record Workload(string Name, Method Method, string Data, int[] Dimensions, double Beta = 0)
{
    public static readonly Workload[] All =
    [
        new("robust-haystack", Method.Robust, "haystack", [1, 2]),
        new("robust-outliers", Method.Robust, "digits-outliers", [1, 2, 5]),
        new("robust-digits", Method.Robust, "digits", [1, 2, 5, 10]),
        new("lda-wine", Method.Lda, "wine", [1, 2, 5]),
        new("lda-digits", Method.Lda, "digits", [1, 2, 5, 10]),
        new("lda-digits-full", Method.Lda, "digits", [.. Enumerable.Range(1, 63)]),
        new("cluster-moons", Method.Cluster, "moons", [1, 2], 0.01),
        new("cluster-breast", Method.Cluster, "breast-100", [1, 2, 5], 0.001),
        new("fashion-pca", Method.Pca, "fashion", [1, 2, 5, 10]),
        new("fashion-lda", Method.Lda, "fashion", [1, 2, 5, 9]),
        new("fashion-robust", Method.Robust, "fashion", [1, 2, 5, 10]),
    ];

    public int Threads => Data == "fashion" ? 2 : 1;

    /// <summary>The workloads whose names start with any of these, or all.</summary>
    public static Workload[] Select(params string[] prefixes) =>
        [
            .. All.Where(workload =>
                prefixes.Length == 0
                || prefixes.Any(prefix => workload.Name.StartsWith(prefix, StringComparison.Ordinal))),
        ];
}

/// <summary>
/// A solve from rows in memory to the flag, about the mean and unscaled as in the paper. It builds no model.
/// </summary>
internal sealed class WarmFit : IDisposable
{
    private readonly DataSet data;
    private readonly Fitter fitter;
    private readonly Workspace workspace;

    public WarmFit(Workload workload, Backend? backend = null, int? threads = null, DataSet? rows = null)
    {
        data = rows ?? DataSet.Load(workload.Data);
        var options = new FitOptions
        {
            Center = Centering.Mean,
            Scale = Scaling.None,
            Beta = workload.Beta,
        };
        fitter = Fitter.Create(workload.Method, data.Samples, workload.Dimensions, options, data.Labels.Max() + 1);
        workspace = new Workspace(new WorkspaceOptions { Backend = backend, Threads = threads ?? workload.Threads });
        (backend ?? Backend.Default).ClaimProcessThreads(threads ?? workload.Threads);
    }

    public SolveResult Result => fitter.Result;

    public double[] Basis => fitter.Basis;

    public long WorkingBytes => workspace.Capacity;

    public void Run() => fitter.Solve(data.Samples, default, workspace);

    public long AllocatedBytes()
    {
        long before = GC.GetTotalAllocatedBytes(precise: true);
        Run();
        return GC.GetTotalAllocatedBytes(precise: true) - before;
    }

    public void Dispose() => workspace.Dispose();
}
