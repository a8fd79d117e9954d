namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>Two threads against one on the largest workloads.</summary>
internal static class ThreadScaling
{
    public static void Run()
    {
        Timing.Header("workload", "one thread", "two threads", "speed-up", "same bits", "bytes allocated");
        foreach (Workload workload in Workload.Select("fashion"))
        {
            using var one = new WarmFit(workload, Backend.Load(BackendKind.Managed), threads: 1);
            using var two = new WarmFit(workload, Backend.Load(BackendKind.Managed), threads: 2);
            double[] times = Timing.Medians(1, one.Run, two.Run);
            Timing.Row(
                workload.Name,
                Timing.Format(times[0]),
                Timing.Format(times[1]),
                $"{times[0] / times[1]:F2}",
                one.Basis.SequenceEqual(two.Basis) ? "yes" : "no",
                $"{two.AllocatedBytes()}");
        }
    }
}
