namespace FlagTrick.Service;

/// <summary>Refits the live model at intervals.</summary>
internal sealed partial class Refitter(LiveModel live, IConfiguration settings, ILogger<Refitter> logger)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(settings.GetValue("refit-seconds", 5.0)));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                // A thread of its own, so that a long fit takes none from the pool that serves requests.
                await Task.Factory.StartNew(
                    () => live.Refit(stoppingToken),
                    stoppingToken,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default);
            }
            catch (Exception error) when (error is ArgumentException or InsufficientMemoryException)
            {
                LogFailure(logger, error);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "The refit failed, so the old model stays in service.")]
    private static partial void LogFailure(ILogger logger, Exception error);
}
