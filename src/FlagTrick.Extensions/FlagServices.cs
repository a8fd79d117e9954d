using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace FlagTrick.Extensions;

/// <summary>Adds FlagTrick to a host.</summary>
public static class FlagServices
{
    private const DynamicallyAccessedMemberTypes Created =
        DynamicallyAccessedMemberTypes.PublicParameterlessConstructor;

    /// <summary>
    /// Registers a <see cref="ServedModel"/> under a key. It is loaded and warmed up when the host starts, and again
    /// whenever its file changes. If a later file is damaged, the old model stays and a health check is degraded.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="name">The key. The health check is called flagtrick:NAME.</param>
    /// <param name="path">The model's file.</param>
    /// <param name="interval">How often to look at the file; by default every second.</param>
    public static IServiceCollection AddFlagModel(
        this IServiceCollection services, string name, string path, TimeSpan? interval = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentException.ThrowIfNullOrEmpty(path);
        TimeSpan pause = interval ?? TimeSpan.FromSeconds(1);
        ArgumentOutOfRangeException.ThrowIfLessThan(pause, TimeSpan.FromMilliseconds(1), nameof(interval));
        services.AddLogging().AddKeyedSingleton(name, (provider, _) =>
            new ModelWatcher(name, Path.GetFullPath(path), pause, provider.GetRequiredService<ILogger<ServedModel>>()));
        services.AddKeyedSingleton(name, (provider, _) => Watcher(provider).Model)
            .AddSingleton<IHostedService>(Watcher);
        services.AddHealthChecks().Add(new HealthCheckRegistration($"flagtrick:{name}", Watcher, null, null));
        return services;

        ModelWatcher Watcher(IServiceProvider provider) => provider.GetRequiredKeyedService<ModelWatcher>(name);
    }

    /// <summary>
    /// Binds options to a section, with no reflection. A misspelt key or a bad value stops the host as it starts, and
    /// the error names it.
    /// </summary>
    /// <typeparam name="T">FitOptions, PredictorOptions or ValidationOptions.</typeparam>
    /// <param name="services">The host's services.</param>
    /// <param name="section">The settings.</param>
    /// <param name="name">The options' name, if there are several of this type.</param>
    public static OptionsBuilder<T> AddFlagOptions<[DynamicallyAccessedMembers(Created)] T>(
        this IServiceCollection services, IConfiguration section, string? name = null)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(section);
        return services.AddOptions<T>(name).Configure(options => StrictBinder.Bind(section, options)).ValidateOnStart();
    }

    /// <summary>
    /// Shortens each embedding, and scales it to length 1. It gives the request's Dimensions, or else the model's last
    /// level.
    /// </summary>
    /// <param name="builder">A pipeline whose generator gives the vectors that the model was fitted to.</param>
    /// <param name="model">A model from <see cref="EmbeddingShortener"/>. Another one needs a new index.</param>
    public static EmbeddingGeneratorBuilder<TInput, Embedding<float>> UseShortening<TInput>(
        this EmbeddingGeneratorBuilder<TInput, Embedding<float>> builder, FlagModel model)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(model);
        return builder.Use(inner => new ShorteningGenerator<TInput>(inner, model));
    }
}
