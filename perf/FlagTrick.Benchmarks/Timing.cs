using System.Diagnostics;

namespace FlagTrick.Benchmarks;

/// <summary>Median times of warm calls, for comparisons that must be made in one run.</summary>
internal static class Timing
{
    public static double Median(Action action, double seconds = 1) => Medians(seconds, action)[0];

    /// <summary>The actions take turns, so that a change in the machine's speed touches them alike.</summary>
    public static double[] Medians(double seconds, params Action[] actions)
    {
        const int Rounds = 5;
        List<double>[] samples = [.. actions.Select(_ => new List<double>())];

        // The runtime recompiles hot code in the background, in two stages.
        Array.ForEach(actions, action => Repeat(action, 0.7 * seconds, []));
        for (int round = 0; round < Rounds; round++)
        {
            for (int index = 0; index < actions.Length; index++)
            {
                Repeat(actions[index], seconds / Rounds, samples[index]);
            }
        }

        return [.. samples.Select(times => times.Order().ElementAt(times.Count / 2))];
    }

    public static double Once(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
    }

    public static string Format(double seconds) => seconds switch
    {
        < 1e-6 => $"{seconds * 1e9:G3} ns",
        < 999.5e-6 => $"{seconds * 1e6:G3} µs",
        < 0.9995 => $"{seconds * 1e3:G3} ms",
        _ => $"{seconds:G3} s",
    };

    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static void Repeat(Action action, double seconds, List<double> times)
    {
        for (double spent = 0; spent < seconds; spent += times[^1])
        {
            times.Add(Once(action));
        }
    }
}
