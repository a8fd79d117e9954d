using FlagTrick.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Options;

namespace FlagTrick.Service;

internal sealed record Verdicts(int Version, double[] Scores, bool[] Outliers);

/// <summary>Scores rows, and at intervals saves a model of the latest ones, which the host then serves.</summary>
internal sealed partial class Refitter(
    [FromKeyedServices("detector")] ServedModel served,
    ServiceOptions settings,
    IOptions<FitOptions> fit,
    ILogger<Refitter> logger) : BackgroundService, IHealthCheck
{
    /// <summary>A fit to the first few rows would be worse than the model that the service started with.</summary>
    private const int LeastRows = 1024, MostRows = 4096;

    /// <summary>A lasting fault would fill the window and become the new normal, so far rows are not kept.</summary>
    private const double MaxThresholds = 10;

    private readonly Queue<double[]> window = [];
    private bool hasNewRows;
    private volatile bool hasFailed;

    /// <exception cref="ArgumentException">A row is bad, and none of them has been kept.</exception>
    public Verdicts Score(double[]?[] rows)
    {
        // One read, so that one model answers the whole request even if it is replaced meanwhile.
        FlagModel model = served.Current.Model;
        double[] scores = [.. rows.Select((row, index) => Score(model, row, index))];
        lock (window)
        {
            foreach (double[]? row in rows.Where((_, index) => scores[index] <= MaxThresholds * model.Threshold))
            {
                window.Enqueue(row!);
                hasNewRows = true;
                if (window.Count > MostRows)
                {
                    window.Dequeue();
                }
            }
        }

        return new(served.Version, scores, Array.ConvertAll(scores, score => score > model.Threshold));
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(hasFailed ? HealthCheckResult.Degraded("The last refit failed.") : HealthCheckResult.Healthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(settings.RefitSeconds));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            // A thread of its own, so that a long fit takes none from the pool that serves requests.
            await Task.Factory.StartNew(Refit, stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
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

    private void Refit()
    {
        double[][] rows;
        lock (window)
        {
            (rows, hasNewRows) = (hasNewRows ? window.ToArray() : [], false);
        }

        try
        {
            if (rows.Length >= LeastRows)
            {
                OutlierDetector.Fit(rows, options: fit.Value with { WarmStart = served.Current.Model })
                    .Save(settings.Model);
                hasFailed = false;
            }
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            hasFailed = true;
            LogFailure(error);
        }
    }

    [LoggerMessage(LogLevel.Error, "A model could not be fitted or saved. The service goes on with the one it has.")]
    private partial void LogFailure(Exception error);
}
