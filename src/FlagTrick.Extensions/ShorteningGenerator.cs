using Microsoft.Extensions.AI;

namespace FlagTrick.Extensions;

/// <summary>Asks for whole embeddings, and gives their leading coordinates.</summary>
internal sealed class ShorteningGenerator<TInput>(IEmbeddingGenerator<TInput, Embedding<float>> inner, FlagModel model)
    : DelegatingEmbeddingGenerator<TInput, Embedding<float>>(inner)
{
    public override async Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
        IEnumerable<TInput> values, EmbeddingGenerationOptions? options, CancellationToken cancellationToken)
    {
        int size = options?.Dimensions ?? model.Signature.Dimension;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size, nameof(options.Dimensions));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, model.Signature.Dimension, nameof(options.Dimensions));
        EmbeddingGenerationOptions? uncut = options?.Clone();
        uncut?.Dimensions = null;
        GeneratedEmbeddings<Embedding<float>> whole =
            await base.GenerateAsync(values, uncut, cancellationToken).ConfigureAwait(false);
        return new(whole.Select(Shorten)) { Usage = whole.Usage, AdditionalProperties = whole.AdditionalProperties };

        // The inner generator may cache its embeddings, so they are not changed.
        Embedding<float> Shorten(Embedding<float> embedding)
        {
            float[] coordinates = new float[size];
            model.TransformUnit(embedding.Vector, coordinates);
            return new(coordinates)
            {
                CreatedAt = embedding.CreatedAt,
                ModelId = embedding.ModelId,
                AdditionalProperties = embedding.AdditionalProperties,
            };
        }
    }

    public override object? GetService(Type serviceType, object? serviceKey)
    {
        object? found = base.GetService(serviceType, serviceKey);
        var known = found as EmbeddingGeneratorMetadata;
        return serviceType == typeof(EmbeddingGeneratorMetadata) && serviceKey is null
            ? new EmbeddingGeneratorMetadata(
                known?.ProviderName, known?.ProviderUri, known?.DefaultModelId, model.Signature.Dimension)
            : found;
    }
}
