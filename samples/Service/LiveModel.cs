namespace FlagTrick.Service;

internal sealed record Snapshot(FlagModel Model, int Version);

internal sealed record Verdicts(int Version, double[] Scores, bool[] Outliers);

/// <summary>The model in service, and the window of recent rows that its successor is fitted to.</summary>
internal sealed class LiveModel
{
    private const int WindowRows = 4096;

    /// <summary>A lasting fault would fill the window and become the new normal, so far rows are not kept.</summary>
    private const double MaxThresholds = 10;

    /// <summary>A saved model comes without its rows, and a fit to the first few would be worse than it.</summary>
    private const int RowsAfterResuming = 1024;

    private readonly Queue<double[]> window;
    private readonly int leastRows;
    private volatile Snapshot current;
    private bool hasNewRows;

    public LiveModel(FlagModel first, double[][] training)
    {
        window = new(training.TakeLast(WindowRows));
        current = new(first, 1);
        leastRows = training.Length > 0 ? window.Count : RowsAfterResuming;
    }

    public Snapshot Current => current;

    /// <exception cref="ArgumentException">A row is bad, and none of them has been kept.</exception>
    public Verdicts Score(double[]?[] rows)
    {
        // One read, so that one model answers the whole request even if a refit ends meanwhile.
        (FlagModel model, int version) = current;
        double[] scores = [.. rows.Select((row, index) => Score(model, row, index))];
        lock (window)
        {
            foreach (double[]? row in rows.Where((_, index) => scores[index] <= MaxThresholds * model.Threshold))
            {
                window.Enqueue(row!);
                hasNewRows = true;
                if (window.Count > WindowRows)
                {
                    window.Dequeue();
                }
            }
        }

        return new(version, scores, Array.ConvertAll(scores, score => score > model.Threshold));
    }

    /// <summary>For one thread at a time. Requests go on with the old model until the new one is whole.</summary>
    /// <returns>The new model, or null if there was nothing to learn from or the service is stopping.</returns>
    public FlagModel? Refit(CancellationToken stopping)
    {
        double[][] rows;
        lock (window)
        {
            rows = hasNewRows && window.Count >= leastRows ? [.. window] : [];
            hasNewRows = false;
        }

        if (rows.Length == 0)
        {
            return null;
        }

        FlagModel model = OutlierDetector.Fit(
            rows, options: new() { WarmStart = current.Model, Solve = new() { Cancellation = stopping } });
        if (stopping.IsCancellationRequested)
        {
            return null;
        }

        current = new(model, current.Version + 1);
        return model;
    }

    private static double Score(FlagModel model, double[]? row, int index)
    {
        try
        {
            return model.Score(row);
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"In row {index}: {error.Message}", error);
        }
    }
}
