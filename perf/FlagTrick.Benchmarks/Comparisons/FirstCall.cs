using System.Diagnostics;

namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>The first and second fit of a new process, which pay for compiling and for loading the back end.</summary>
internal static class FirstCall
{
    public static void Run(string? name)
    {
        if (name is not null)
        {
            Measure(Workload.Select(name)[0]);
            return;
        }

        Timing.Header("workload", "first fit", "second fit");
        foreach (string workload in (string[])["robust-digits", "lda-digits", "cluster-moons"])
        {
            using var child = Process.Start(Environment.ProcessPath!, ["first-call", workload]);
            child.WaitForExit();
        }
    }

    private static void Measure(Workload workload)
    {
        var data = DataSet.Load(workload.Data);
        WarmFit fit = null!;
        double first = Timing.Once(() => (fit = new WarmFit(workload, rows: data)).Run());
        Timing.Row(workload.Name, Timing.Format(first), Timing.Format(Timing.Once(fit.Run)));
        fit.Dispose();
    }
}
