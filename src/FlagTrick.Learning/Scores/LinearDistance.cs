using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// A linear model's distance from its flag. The fast paths check nothing but their result; a row that is extreme,
/// has holes or is not finite falls through to the careful one.
/// </summary>
internal sealed class LinearDistance : FlagDistance
{
    private readonly LinearEmbedding embedding;

    public LinearDistance(LinearEmbedding embedding)
        : base(embedding)
    {
        this.embedding = embedding;
        if (!embedding.DefersTables)
        {
            Quick = new(embedding);
        }
    }

    private Tables Quick => field ??= embedding.Later(static flag => new Tables(flag));

    public override BlockServer<double> DoubleBlocks => Quick.InDouble.Blocks;

    /// <summary>Null when a row is scored in registers, which is as fast as a product.</summary>
    public override BlockServer<float>? SingleBlocks => Quick.InRegisters is null ? Quick.InSingle.Blocks : null;

    public override SparseServer? Sparse => embedding.Sparse;

    public override double Score(ReadOnlySpan<double> row) =>
        Quick.InDouble.TryScore(row) is >= 0 and double score ? score : base.Score(row);

    [MethodImpl(Hot.Kernel)]
    public override float Score(ReadOnlySpan<float> row)
    {
        if (Quick.InRegisters is { } registers)
        {
            (float squared, float captured) = registers.Measure(row);
            if (LinearMap<float>.IsInRange(squared)
                && squared - captured >= squared * LinearResidual<float>.SingleCancellation)
            {
                return MathF.Sqrt(squared - captured);
            }
        }

        return Quick.InSingle.TryScore(row) is >= 0 and float score ? score : base.Score(row);
    }

    public override double Measure(ReadOnlySpan<double> row, Span<double> coordinates, out double length)
    {
        using var scratch =
            new Scratch<double>(stackalloc double[2 * Scratch<double>.StackLength], Quick.InDouble.Room);
        Span<double> room = scratch.Take(Quick.InDouble.Room);
        double squared = embedding.Preprocess(row, room[..embedding.Double.Stride], out double unit);
        embedding.Double.Coordinates(room, coordinates);
        double score = Math.Sqrt(Quick.InDouble.Squared(room, squared));
        if (unit != 1)
        {
            Vectors.Scale(coordinates, 1 / unit);
        }

        length = Math.Sqrt(squared) / unit;
        return score / unit;
    }

    /// <summary>Writes each feature's share of the squared score.</summary>
    public override void Explain(ReadOnlySpan<double> row, Span<double> shares)
    {
        using var scratch =
            new Scratch<double>(stackalloc double[Scratch<double>.StackLength], embedding.Double.Stride);
        Span<double> point = scratch.Take(embedding.Double.Stride);
        embedding.Preprocess(row, point, out _);
        double total = embedding.Double.SubtractProjection(point);
        for (int feature = 0; feature < shares.Length; feature++)
        {
            shares[feature] = total > 0 ? point[feature] * point[feature] / total : 0;
        }
    }

    private sealed class Tables
    {
        public Tables(LinearEmbedding embedding)
        {
            var capturing = new CapturingVectors(embedding);
            Preprocessing preprocessing = embedding.Preprocessing;
            InRegisters = preprocessing.Whitens || capturing.IsWide
                ? null
                : SingleEnergy.Create(preprocessing.Center, preprocessing.Scale, capturing.Scaled);
            InDouble = new(embedding.Double, capturing);
            InSingle = new(embedding.Single, capturing);
        }

        public LinearResidual<double> InDouble { get; }

        public LinearResidual<float> InSingle { get; }

        public SingleEnergy? InRegisters { get; }
    }
}
