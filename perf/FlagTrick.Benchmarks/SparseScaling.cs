using System.Diagnostics;

namespace FlagTrick.Benchmarks;

/// <summary>Time and memory of sparse fits. The peak is the whole process's, with the rows.</summary>
internal static class SparseScaling
{
    private static readonly FitOptions TwoThreads = new() { Workspace = new() { Threads = 2 } };

    public static void Run()
    {
        Timing.Header("fit", "entries", "first time", "warm time", "process peak memory in the first", "error");
        SparseTable ratings = SparseTable.Ratings(out Func<int, int, double> truth);
        Measure("completion, 20,000 x 5,000", ratings, () =>
            MatrixCompletion.Fit(ratings.View, [5], TwoThreads), model =>
        {
            double[] filled = new double[200 * ratings.Columns];
            model.Impute(ratings.View.Slice(0, 200), filled);
            IEnumerable<double> errors =
                filled.Select((value, cell) => value - truth(cell / ratings.Columns, cell % ratings.Columns));
            return $"{Math.Sqrt(errors.Average(error => error * error)):F3}";
        });
        foreach (int entriesInRow in new[] { 5, 50, 500 })
        {
            SparseTable text = SparseTable.Text(entriesInRow);
            Measure("PCA, 100,000 x 50,000", text, () => NestedPca.Fit(text.View, [1, 2, 5, 10], TwoThreads), _ => "");
        }
    }

    private static void Measure(string name, SparseTable table, Func<FlagModel> fit, Func<FlagModel, string> error)
    {
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);

        // Linux starts the peak again from the present size.
        File.WriteAllText("/proc/self/clear_refs", "5");
        FlagModel model = null!;
        double first = Timing.Once(() => model = fit());
        long peak = Process.GetCurrentProcess().PeakWorkingSet64;
        Timing.Row(
            name, $"{table.Values.Length:N0}", Timing.Format(first), Timing.Format(Timing.Median(() => fit(), 3)),
            $"{peak / 1e6:F0} MB", error(model));
    }
}
