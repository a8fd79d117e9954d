using FlagTrick.Extensions;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace FlagTrick.Integration.Tests;

public sealed class HostingTests : IDisposable
{
    private static readonly double[,] Rows = Generate.Sample("wine", out _);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task AModelFollowsItsFileAndOutlivesADamagedOne()
    {
        string path = Path.Combine(folder.FullName, "m.flag");
        await Assert.ThrowsAsync<FileNotFoundException>(() => Build().StartAsync());
        NestedPca.Fit(Rows).Save(path);
        using IHost host = Build();
        await host.StartAsync();
        ServedModel served = host.Services.GetRequiredKeyedService<ServedModel>("wine");

        await File.WriteAllTextAsync(path, "half a model");
        await Becomes(HealthStatus.Degraded);
        Assert.Equal((Method.Pca, 1), (served.Current.Model.Method, served.Version));
        OutlierDetector.Fit(Rows).Save(path);
        await Becomes(HealthStatus.Healthy);
        Assert.Equal((Method.Outliers, 2), (served.Current.Model.Method, served.Version));
        await host.StopAsync();

        IHost Build() =>
            new HostBuilder().ConfigureServices(all => all.AddFlagModel("wine", path, TimeSpan.FromMilliseconds(5)))
                .Build();

        async Task Becomes(HealthStatus status)
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
            while ((await host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Status != status)
            {
                await Task.Delay(5, patience.Token);
            }
        }
    }

    [Fact]
    public async Task AGeneratorsVectorsAreShortenedToTheDimensionsAskedFor()
    {
        FlagModel model = EmbeddingShortener.Fit(Rows, [2, 5]);
        using var whole = new WineRows();
        using var generator = whole.AsBuilder().UseShortening(model).Build();
        double[] prefix = model.Transform(Rows.Row(3), 2);

        ReadOnlyMemory<float> vector = await generator.GenerateVectorAsync(3, new() { Dimensions = 2 });
        Expect.Close([.. prefix.Select(at => at / Dense.Norm(prefix))], [vector.Span[0], vector.Span[^1]], 1e-5);
        Assert.Equal(5, (await generator.GenerateVectorAsync(3)).Length);
        Assert.Equal(5, generator.GetService<EmbeddingGeneratorMetadata>()!.DefaultModelDimensions);
        await Assert.ThrowsAnyAsync<ArgumentException>(
            () => generator.GenerateVectorAsync(3, new() { Dimensions = 6 }));
    }

    private sealed class WineRows : IEmbeddingGenerator<int, Embedding<float>>
    {
        public Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
            IEnumerable<int> values, EmbeddingGenerationOptions? options, CancellationToken cancellationToken) =>
            Task.FromResult(new GeneratedEmbeddings<Embedding<float>>(values.Select(row =>
                new Embedding<float>(
                    Array.ConvertAll(Rows.Row(row), cell => (float)cell).AsMemory(0, options?.Dimensions ?? 13)))));

        public object? GetService(Type serviceType, object? serviceKey) => null;

        public void Dispose()
        {
        }
    }
}
