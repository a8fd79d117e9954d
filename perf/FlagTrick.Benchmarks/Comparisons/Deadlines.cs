using System.Diagnostics;

namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>How soon every method and predictor returns under a time limit, and after a cancellation.</summary>
internal static class Deadlines
{
    private const int Classes = 10, Causes = 12, Runs = 9;

    /// <param name="arguments">The rows, the features, the limit in milliseconds, and then the fits to run.</param>
    public static void Run(string[] arguments)
    {
        int[] sizes = [.. arguments.TakeWhile(text => char.IsDigit(text[0])).Select(int.Parse), .. new int[3]];
        (int rows, int features) = (sizes[0] > 0 ? sizes[0] : 200_000, sizes[1] > 0 ? sizes[1] : 128);
        var limit = TimeSpan.FromMilliseconds(sizes[2] > 0 ? sizes[2] : 50);
        string[] named = [.. arguments.SkipWhile(text => char.IsDigit(text[0]))];
        var table = new Table(rows, features);
        Timing.Header("fit", "rows", "limit: median", "worst", "rows used", "cancelled: median", "worst");
        foreach ((string name, int count, Func<FitOptions, FlagModel> fit) in table.Fits())
        {
            if (named.Length > 0 && !named.Contains(name))
            {
                continue;
            }

            FlagModel? model = null;
            double[] limited = Ratios(limit, () => model = fit(new() { Solve = new() { TimeLimit = limit } }));
            double[] cancelled =
                Ratios(limit, () => Cancel(limit, token => fit(new() { Solve = new() { Cancellation = token } })));
            Timing.Row(
                name,
                $"{count:N0}",
                $"{limited[Runs / 2]:F2}",
                $"{limited[^1]:F2}",
                model!.Choices.GetValueOrDefault("timedRows", "all"),
                $"{cancelled[Runs / 2]:F2}",
                $"{cancelled[^1]:F2}");
        }
    }

    // Each run's time as a multiple of the limit, in rising order. The earlier runs warm the code and the workspaces.
    private static double[] Ratios(TimeSpan limit, Action fit)
    {
        double[] ratios = [.. Enumerable.Range(0, 4 * Runs).Select(_ => Timing.Once(fit) / limit.TotalSeconds)];
        return [.. ratios[^Runs..].Order()];
    }

    // A timer's callback can be several milliseconds late, which would count against the fit.
    private static void Cancel(TimeSpan after, Action<CancellationToken> fit)
    {
        using var source = new CancellationTokenSource();
        using var finished = new ManualResetEvent(false);
        long started = Stopwatch.GetTimestamp();
        var canceller = new Thread(() =>
        {
            if (!finished.WaitOne(TimeSpan.FromTicks(Math.Max(0, (after - Stopwatch.GetElapsedTime(started)).Ticks))))
            {
                source.Cancel();
            }
        });
        canceller.Start();
        fit(source.Token);
        finished.Set();
        canceller.Join();
    }

    // Classes about centres in a few dimensions, with noise in all of them.
    private sealed class Table
    {
        private readonly int rows, features;
        private readonly float[] cells, holed, views;
        private readonly int[] labels;
        private readonly double[] values;

        public Table(int rows, int features)
        {
            (this.rows, this.features) = (rows, features);
            var random = new Random(1);
            float Noise() => random.NextSingle() + random.NextSingle() + random.NextSingle() - 1.5f;
            float[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => Noise())];
            (float[] loadings, float[] centers) = (Draw(Causes * features), Draw(Classes * Causes));
            (cells, views) = (Draw(rows * features), Draw(rows * Causes));
            (labels, values) = (new int[rows], new double[rows]);
            for (int row = 0; row < rows; row++)
            {
                labels[row] = random.Next(Classes);
                for (int cause = 0; cause < Causes; cause++)
                {
                    float amount = (3 * centers[(labels[row] * Causes) + cause]) + Noise();
                    views[(row * Causes) + cause] += amount;
                    values[row] += Math.Sin(amount);
                    for (int feature = 0; feature < features; feature++)
                    {
                        cells[(row * features) + feature] += amount * loadings[(cause * features) + feature];
                    }
                }
            }

            holed = Array.ConvertAll(cells, cell => random.Next(10) == 0 ? float.NaN : cell);
        }

        public IEnumerable<(string Name, int Rows, Func<FitOptions, FlagModel> Fit)> Fits()
        {
            foreach (FlagMethod method in FlagMethod.All)
            {
                bool isQuadratic = method.Method is Method.Cluster or Method.Kernel or Method.Graph;
                int count = isQuadratic ? rows / 10 : rows;
                yield return ($"{method.Method}", count, options => Fit(method, count, options));
            }

            yield return ("FlagClassifier", rows, options =>
                FlagClassifier.Fit<int>(First(rows), labels, options: new() { Fit = options }).Model);
            yield return ("FlagRegressor", rows, options =>
                FlagRegressor.Fit(First(rows), values, options: new() { Fit = options }).Model);
        }

        private MatrixView First(int count) => new(cells, count, features);

        private FlagModel Fit(FlagMethod method, int count, FitOptions options)
        {
            bool Has(MethodTraits trait) => method.Traits.HasFlag(trait);
            if (Has(MethodTraits.NeedsGraph))
            {
                return GraphEmbedding.FitLocalityPreserving(First(count), options: options);
            }

            Samples samples = Has(MethodTraits.AbsentIsMissing) ? new MatrixView(holed, count, features) : First(count);
            samples = samples with { Labels = Has(MethodTraits.NeedsLabels) ? labels : default };
            MatrixView target = Has(MethodTraits.PairsRows) ? new(views, count, Causes)
                : Has(MethodTraits.PredictsValues) ? new(values, count, 1)
                : Has(MethodTraits.NeedsTarget) ? First(count).Slice(count / 2, count / 2)
                : default;

            // Every row as a landmark would need more memory than most machines have.
            options = method.Method == Method.Kernel ? options with { Landmarks = 2000 } : options;
            var request = new FitRequest(method, samples, [], options)
            {
                Target = target,
                Classes = samples.Labels.IsEmpty ? 0 : Classes,
            };
            return ModelFit.Run(request);
        }
    }
}
