using System.Diagnostics;

namespace FlagTrick.Soak;

// Runs seeded cases under a cap on each one's time and on the process's memory, and tallies their outcomes.
internal static class Campaign
{
    private const long MaxBytes = 2L << 30;
    private static readonly TimeSpan MaxTime = TimeSpan.FromSeconds(30);

    public static int Run(string name, int count, int first, Func<Random, string> run)
    {
        int seed = first;
        long started = Stopwatch.GetTimestamp();
        using var watchdog = new Timer(
            _ =>
            {
                if (Stopwatch.GetElapsedTime(Volatile.Read(ref started)) > MaxTime || Environment.WorkingSet > MaxBytes)
                {
                    Console.WriteLine($"Seed {seed} broke the cap on time or memory.");
                    Environment.Exit(1);
                }
            },
            null,
            0,
            200);
        var tally = new SortedDictionary<string, int>(StringComparer.Ordinal);
        int failed = 0;
        for (; seed < first + count; seed++)
        {
            Volatile.Write(ref started, Stopwatch.GetTimestamp());
            try
            {
                string outcome = run(new Random(seed));
                tally[outcome] = tally.GetValueOrDefault(outcome) + 1;
            }
            catch (Exception error)
            {
                failed++;
                Console.WriteLine($"Seed {seed}: {error}");
            }
        }

        foreach ((string outcome, int times) in tally)
        {
            Console.WriteLine($"{times,9} {outcome}");
        }

        Console.WriteLine($"{name}: {count - failed} passed, {failed} failed");
        return failed == 0 ? 0 : 1;
    }
}
