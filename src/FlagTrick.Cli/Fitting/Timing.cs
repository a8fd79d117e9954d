using System.Diagnostics;
using System.Runtime;

namespace FlagTrick.Cli.Fitting;

/// <summary>How long warm runs take, and the managed bytes that one of them allocates on all threads.</summary>
internal sealed record Timing(int Runs, double MedianSeconds, double P99Seconds, long AllocatedBytes)
{
    private const int LeastRuns = 5;

    /// <summary>Runs that take this long in all are enough, however few.</summary>
    private const double SlowSeconds = 10;

    /// <summary>The runtime waits 0.1 s between tiers, so a longer silence means that the last has come.</summary>
    private const double QuietSeconds = 0.4;

    public static Timing Measure(Action run, double seconds)
    {
        WarmUp(run, 3 * seconds);
        List<double> times = [];
        long before = GC.GetTotalAllocatedBytes(precise: true);
        double total = Time(run);
        long allocated = GC.GetTotalAllocatedBytes(precise: true) - before;
        times.Add(total);
        while (total < seconds || (times.Count < LeastRuns && total < SlowSeconds))
        {
            times.Add(Time(run));
            total += times[^1];
        }

        times.Sort();
        double median = (times[(times.Count - 1) / 2] + times[times.Count / 2]) / 2;
        return new Timing(times.Count, median, times[(int)Math.Ceiling(0.99 * times.Count) - 1], allocated);
    }

    // Runs until the JIT has fallen silent. A method is promoted after 30 calls, twice over.
    private static void WarmUp(Action run, double mostSeconds)
    {
        const int RunsToPromote = 60;
        double total = 0;
        double quiet = 0;
        for (int runs = 0; total < mostSeconds || (runs < 2 && total < SlowSeconds); runs++)
        {
            long compiled = JitInfo.GetCompiledMethodCount();
            double time = Time(run);
            total += time;
            quiet = JitInfo.GetCompiledMethodCount() == compiled ? quiet + time : 0;
            if (quiet >= QuietSeconds && runs >= RunsToPromote)
            {
                return;
            }
        }
    }

    private static double Time(Action run)
    {
        long start = Stopwatch.GetTimestamp();
        run();
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
    }
}
