using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>The first public calls of a new process, with and without the warm-up, against warm ones.</summary>
internal static class FirstCall
{
    private const int Processes = 5;

    private static readonly string[] Steps = ["fit", "load", "score a row", "score all rows"];

    public static void Run(string[] arguments)
    {
        if (arguments is [string method, string warms])
        {
            Console.WriteLine(string.Join(' ', Measure(Enum.Parse<Method>(method), bool.Parse(warms))));
            return;
        }

        Timing.Header("method", "call", "first", "first after the warm-up", "warm", "times the warm one");
        foreach (Method each in (Method[])[Method.Pca, Method.Robust, Method.Lda, Method.Outliers])
        {
            (double[] cold, double[] warmed) = (Medians(each, false), Medians(each, true));
            for (int step = 0; step < Steps.Length; step++)
            {
                (double first, double warm) = (warmed[step], warmed[Steps.Length + step]);
                Timing.Row(
                    $"{each}", Steps[step], Timing.Format(cold[step]), Timing.Format(first), Timing.Format(warm), $"{first / warm:F1}");
            }

            Timing.Row($"{each}", "Warmup.Run()", "", Timing.Format(warmed[^1]), "", "");
        }
    }

    private static double[] Medians(Method method, bool warms)
    {
        double[][] runs = [.. Enumerable.Range(0, Processes).Select(_ => InChild(method, warms))];
        return [.. runs[0].Select((_, index) => runs.Select(run => run[index]).Order().ElementAt(Processes / 2))];
    }

    private static double[] InChild(Method method, bool warms)
    {
        using Process child = Process.Start(
            new ProcessStartInfo(Environment.ProcessPath!, ["first-call", $"{method}", $"{warms}"])
            {
                RedirectStandardOutput = true,
            })!;
        return Array.ConvertAll(child.StandardOutput.ReadToEnd().Split(' '), double.Parse);
    }

    // The first time of each step, then its median in later rounds, each on a new model; and last the warm-up's time.
    private static double[] Measure(Method method, bool warms)
    {
        var data = DataSet.Load("digits");
        double warmup = warms ? Timing.Once(() => Warmup.Run()) : 0;
        List<double[]> rounds = [Round(method, data)];
        for (var clock = Stopwatch.StartNew(); warms && clock.Elapsed.TotalSeconds < 1.5;)
        {
            rounds.Add(Round(method, data));
        }

        double[][] later = [.. rounds.Skip(rounds.Count / 2)];
        return
        [
            .. rounds[0],
            .. Steps.Select((_, step) => later.Select(round => round[step]).Order().ElementAt(later.Length / 2)),
            warmup,
        ];
    }

    // Optimised at once, so that none of this method's own compiling falls between two readings of the clock.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Round(Method method, DataSet data)
    {
        double[] times = new double[Steps.Length], scores = new double[data.Count];
        using var file = new MemoryStream();
        long start = Stopwatch.GetTimestamp();
        FlagModel model = method switch
        {
            Method.Pca => NestedPca.Fit(data.Rows),
            Method.Robust => RobustPca.Fit(data.Rows),
            Method.Lda => Lda.Fit<int>(data.Rows, data.Labels),
            _ => OutlierDetector.Fit(data.Rows),
        };
        times[0] = Stopwatch.GetTimestamp() - start;
        model.Save(file);
        file.Position = 0;
        start = Stopwatch.GetTimestamp();
        model = FlagModel.Load(file);
        times[1] = Stopwatch.GetTimestamp() - start;
        start = Stopwatch.GetTimestamp();
        scores[0] = model.Score(data.Values.AsSpan(0, data.Features));
        times[2] = Stopwatch.GetTimestamp() - start;
        start = Stopwatch.GetTimestamp();
        model.Score(data.Rows, scores);
        times[3] = Stopwatch.GetTimestamp() - start;
        return Array.ConvertAll(times, ticks => ticks / Stopwatch.Frequency);
    }
}
