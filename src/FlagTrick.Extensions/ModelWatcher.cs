using FlagTrick.Native;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FlagTrick.Extensions;

/// <summary>Loads a model's file, and again whenever it changes.</summary>
/// <remarks>It polls, since mounted volumes and network folders send no events.</remarks>
internal sealed partial class ModelWatcher : BackgroundService, IHealthCheck
{
    private readonly string name, path;
    private readonly TimeSpan interval;
    private readonly ILogger logger;
    private FileStamp stamp;
    private volatile Exception? failure;

    public ModelWatcher(string name, string path, TimeSpan interval, ILogger<ServedModel> logger)
    {
        (this.name, this.path, this.interval, this.logger) = (name, path, interval, logger);
        Model = new(Load());
    }

    public ServedModel Model { get; }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(failure is { } error
            ? HealthCheckResult.Degraded($"The file of '{name}' cannot be loaded, so an older one is served.", error)
            : HealthCheckResult.Healthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval);
        while (await timer.WaitForNextTickAsync(stoppingToken).ConfigureAwait(false))
        {
            try
            {
                // A damaged file stays so until it changes, but a lock or a permission may pass.
                if (FileStamp.Of(path) != stamp || failure is not (null or InvalidDataException))
                {
                    Model.Replace(Load());
                    failure = null;
                }
            }
            catch (Exception error)
            {
                if (error.Message != failure?.Message)
                {
                    LogFailure(error, name);
                }

                failure = error;
            }
        }
    }

    // Serving builds the tables that a model makes on first use, and compiles its code.
    private static void WarmUp(ModelFile file)
    {
        double[] row = file.Model.Center.ToArray();
        float[] floats = Array.ConvertAll(row, cell => (float)Math.Clamp(cell, -1e30, 1e30));
        _ = (file.Model.Encoder, file.Model.Score(row), file.Model.Transform(row));
        _ = (file.Model.Score(floats), file.Model.Transform(floats));
        _ = (file.Classifier?.Predict(row), file.Classifier?.Predict(floats));
        _ = (file.Regressor?.Predict(row), file.Regressor?.Predict(floats));
    }

    private ModelFile Load()
    {
        stamp = FileStamp.Of(path);
        ModelFile file = ModelFile.Load(path);
        WarmUp(file);
        LogLoaded(name, path);
        return file;
    }

    [LoggerMessage(LogLevel.Information, "Loaded the model '{Name}' from {Path}.")]
    private partial void LogLoaded(string name, string path);

    [LoggerMessage(LogLevel.Error, "The file of the model '{Name}' cannot be loaded, so the last sound one stays.")]
    private partial void LogFailure(Exception error, string name);
}
