using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Options;

namespace FlagTrick.Service;

/// <summary>Refits the live model at intervals. The service is degraded while that fails.</summary>
internal sealed partial class Refitter(
    LiveModel live, ModelStore store, IOptions<ServiceOptions> options, ILogger<Refitter> logger)
    : BackgroundService, IHealthCheck
{
    private volatile Exception? failure;

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(failure is { } error
            ? HealthCheckResult.Degraded("The last refit failed.", error)
            : HealthCheckResult.Healthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(options.Value.RefitSeconds));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            // A thread of its own, so that a long fit takes none from the pool that serves requests.
            await Task.Factory.StartNew(
                () => Refit(stoppingToken), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    private void Refit(CancellationToken stopping)
    {
        try
        {
            if (live.Refit(stopping) is { } model)
            {
                store.Keep(model);
                failure = null;
            }
        }
        catch (Exception error) when (
            error is ArgumentException or InsufficientMemoryException or IOException or UnauthorizedAccessException)
        {
            LogFailure(failure = error);
        }
    }

    [LoggerMessage(
        LogLevel.Error, "A model could not be fitted or saved. The service goes on with the one that it has.")]
    private partial void LogFailure(Exception error);
}
