namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>A robust fit on ten times the rows, and on ten times the features.</summary>
internal static class DataScaling
{
    public static void Run()
    {
        var workload = new Workload("planted", Method.Robust, "planted", [1, 2, 5], 0);
        Timing.Header("rows x features", "time", "times the smaller", "passes", "working memory / data");
        Compare((200_000, 64), (2_000_000, 64));
        Compare((1000, 5000), (1000, 50_000));

        void Compare(params (int Rows, int Features)[] sizes)
        {
            WarmFit[] fits =
            [
                .. sizes.Select(size => new WarmFit(workload, rows: DataSet.Planted(size.Rows, size.Features))),
            ];
            double[] times = Timing.Medians(1, [.. fits.Select(fit => (Action)fit.Run)]);
            foreach ((int index, (int rows, int features)) in sizes.Index())
            {
                Timing.Row(
                    $"{rows:N0} x {features:N0}",
                    Timing.Format(times[index]),
                    $"{times[index] / times[0]:F1}",
                    $"{fits[index].Result.Evaluations}",
                    $"{fits[index].WorkingBytes / (8.0 * rows * features):P1}");
                fits[index].Dispose();
            }
        }
    }
}
