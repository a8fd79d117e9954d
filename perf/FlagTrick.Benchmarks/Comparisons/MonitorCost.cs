namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>A monitor's row beside the detector's score, and its fit, on correlated series of 5,000 rows.</summary>
internal static class MonitorCost
{
    private const int Rows = 5000, Causes = 5, Served = 500;

    public static void Run()
    {
        Timing.Header("features", "monitor's row", "as floats", "detector's score", "times as long", "monitor's fit");
        foreach (int features in new[] { 8, 64, 256 })
        {
            double[] cells = Series(features);
            float[] floats = Array.ConvertAll(cells, cell => (float)cell);
            FlagModel detector = OutlierDetector.Fit(new MatrixView(cells, Rows, features));
            var state = new MonitorState(StreamMonitor.Fit(new MatrixView(cells, Rows, features)));
            double[] times = Timing.Medians(
                1,
                EachRow(features, first => state.Update(cells.AsSpan(first, features))),
                EachRow(features, first => state.Update(floats.AsSpan(first, features))),
                EachRow(features, first => detector.Score(cells.AsSpan(first, features))),
                () => StreamMonitor.Fit(new MatrixView(cells, Rows, features)));
            Timing.Row(
            [
                $"{features}",
                .. times[..3].Select(time => Timing.Format(time / Served)),
                $"{times[0] / times[2]:F1}",
                Timing.Format(times[3]),
            ]);
        }
    }

    private static Action EachRow(int features, Action<int> serve) => () =>
    {
        for (int row = 0; row < Served; row++)
        {
            serve(row * features);
        }
    };

    // A few slow causes drive all the features, and each adds noise of its own.
    private static double[] Series(int features)
    {
        var random = new Random(features);
        double Noise() => random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5;
        double[] loadings = [.. Enumerable.Range(0, Causes * features).Select(_ => Noise())];
        (double[] causes, double[] cells) = (new double[Causes], new double[Rows * features]);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            causes = cell % features == 0 ? Array.ConvertAll(causes, cause => (0.9 * cause) + Noise()) : causes;
            cells[cell] =
                Noise() + causes.Select((cause, at) => cause * loadings[(at * features) + (cell % features)]).Sum();
        }

        return cells;
    }
}
