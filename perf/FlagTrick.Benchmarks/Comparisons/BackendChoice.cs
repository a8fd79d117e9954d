namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>Each workload on each back end, and the automatic choice against the best of them.</summary>
internal static class BackendChoice
{
    public static Backend Mkl() => Backend.Load(
        BackendKind.Mkl,
        Environment.GetEnvironmentVariable("TEST_MKL_PATH") ?? AppContext.GetData("TestMklPath") as string);

    public static void Run(Workload[] workloads)
    {
        Backend[] backends =
        [
            Backend.Load(BackendKind.Managed),
            Backend.Load(BackendKind.OpenBlas),
            Mkl(),
            Backend.Load(BackendKind.Automatic),
        ];
        Timing.Header(
            "workload", "managed", "OpenBLAS", "MKL", "automatic", "managed / best", "automatic / best", "evaluations");
        foreach (Workload workload in workloads)
        {
            WarmFit[] fits = [.. backends.Select(backend => new WarmFit(workload, backend))];
            double[] times = Timing.Medians(0.7, [.. fits.Select(fit => (Action)fit.Run)]);
            double best = times[..3].Min();
            Timing.Row([
                workload.Name,
                .. times.Select(Timing.Format),
                $"{times[0] / best:F2}",
                $"{times[3] / best:F2}",
                $"{fits[0].Result.Evaluations}",
            ]);
            Array.ForEach(fits, fit => fit.Dispose());
        }

        // Whitening needs every eigenvector, which is where a library can win.
        foreach (int features in (int[])[64, 256, 1024])
        {
            var data = DataSet.Planted(2 * features, features);
            double[] times = Timing.Medians(0.7, [.. backends.Select(backend => (Action)(() => NestedPca.Fit(
                data.Rows, options: new() { Scale = Scaling.Whiten, Workspace = new() { Backend = backend } })))]);
            double best = times[..3].Min();
            Timing.Row([
                $"whitening-{features}", .. times.Select(Timing.Format), $"{times[0] / best:F2}",
                $"{times[3] / best:F2}", "",
            ]);
        }
    }
}
