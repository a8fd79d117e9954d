namespace FlagTrick;

/// <summary>A model whose rows hold a sample's kernel values or affinities with the training samples.</summary>
/// <remarks>
/// Such a row lacks the sample's value with itself, and so its distance from the flag. Its score is the length of its
/// coordinates instead.
/// </remarks>
internal abstract class PrecomputedEmbedding(StoredFlag flag) : Embedding(flag)
{
    public const string Part = "precomputed";

    /// <summary>Refuses options that would change the values, and returns options that leave them alone.</summary>
    public static FitOptions Settle(Samples samples, FitOptions options)
    {
        samples.RequireInMemory("A precomputed matrix");
        FormattableString kind = $"{nameof(options.Kernel):term} {options.Kernel}";
        if (samples.Count != samples.Features)
        {
            throw Require.Error(
                nameof(samples),
                $"With {kind}, {nameof(samples)} must be square, but is {samples.Count} x {samples.Features}.");
        }

        Require.Symmetric(samples.ToDense(options.Workspace.MaxBytes).Rows, samples.Features, nameof(samples));
        string? changing = options.Scale is Scaling.Standard or Scaling.Whiten ? nameof(options.Scale)
            : options.Center is Centering.Mean or Centering.Median ? nameof(options.Center)
            : null;
        return changing is null
            ? options with { Center = Centering.None }
            : throw Require.Error(changing, $"{changing} does not apply with {kind}, which has no features.");
    }

    public sealed override FlagDistance CreateDistance() => new CoordinateLength(this);

    public sealed override EmbeddedRow Describe(Node point, ServingGraph graph) =>
        throw graph.Refusal("its kernel was precomputed, so it has no rows to take");

    public override void Write(ModelWriter writer) => writer.Part(Part);

    private sealed class CoordinateLength(Embedding map) : FlagDistance(map)
    {
        public override double Measure(ReadOnlySpan<double> row, Span<double> coordinates, out double length)
        {
            Embedding.Transform(row, coordinates);
            return length = Vectors.Norm(coordinates);
        }
    }
}
