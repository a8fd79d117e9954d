using FlagTrick.Native;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.ML;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Primitives;
using Microsoft.ML;

namespace FlagTrick.ML;

/// <summary>Lets a <c>PredictionEnginePool</c> serve the files of <see cref="PipelineFiles"/>.</summary>
public static class FlagPools
{
    /// <summary>As ML.NET's <c>FromFile</c>, for a file from <c>SaveWithFlags</c>.</summary>
    /// <param name="builder">What <c>AddPredictionEnginePool</c> returned.</param>
    /// <param name="path">The file.</param>
    /// <param name="modelName">The model's name in the pool, if it has several.</param>
    /// <param name="watchForChanges">Whether to look for a new file each second. A damaged one is passed over.</param>
    public static PredictionEnginePoolBuilder<TData, TPrediction> FromFileWithFlags<TData, TPrediction>(
        this PredictionEnginePoolBuilder<TData, TPrediction> builder,
        string path,
        string modelName = "",
        bool watchForChanges = false)
        where TData : class
        where TPrediction : class, new()
    {
        ArgumentNullException.ThrowIfNull(builder);
        object key = new();

        // The container owns the loader, so that it stops the timer.
        builder.Services.AddKeyedSingleton(key, (services, _) => new Loader(
            services.GetRequiredService<IOptions<MLOptions>>().Value.MLContext,
            Path.GetFullPath(path),
            watchForChanges,
            services.GetRequiredService<ILogger<ModelLoader>>()));
        builder.Services.AddOptions<PredictionEnginePoolOptions<TData, TPrediction>>(modelName)
            .Configure<IServiceProvider>((options, services) =>
                options.ModelLoader = services.GetRequiredKeyedService<Loader>(key));
        return builder;
    }

    private sealed class Loader : ModelLoader, IDisposable
    {
        private static readonly Action<ILogger, string, Exception> LogFailure = LoggerMessage.Define<string>(
            LogLevel.Error, default, "{Path} cannot be loaded, so the last sound pipeline stays.");

        private readonly MLContext context;
        private readonly string path;
        private readonly ILogger logger;
        private readonly PeriodicTimer? timer;
        private volatile ITransformer model;
        private ModelReloadToken token = new();
        private FileStamp stamp;

        public Loader(MLContext context, string path, bool watches, ILogger logger)
        {
            (this.context, this.path, this.logger, stamp) = (context, path, logger, FileStamp.Of(path));
            model = context.Model.LoadWithFlags(path, out _);
            timer = watches ? new(TimeSpan.FromSeconds(1)) : null;
            _ = WatchAsync();
        }

        public override IChangeToken GetReloadToken() => token;

        public override ITransformer GetModel() => model;

        public void Dispose() => timer?.Dispose();

        private async Task WatchAsync()
        {
            while (timer is not null && await timer.WaitForNextTickAsync().ConfigureAwait(false))
            {
                try
                {
                    if (File.Exists(path) && FileStamp.Of(path) is var now && now != stamp)
                    {
                        stamp = now;
                        model = context.Model.LoadWithFlags(path, out _);
                        Interlocked.Exchange(ref token, new()).OnReload();
                    }
                }
                catch (Exception error)
                {
                    LogFailure(logger, path, error);
                }
            }
        }
    }
}
