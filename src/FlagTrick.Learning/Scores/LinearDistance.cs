using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// A linear model's distance from its flag. The fast paths check nothing but their result; a row that is extreme,
/// has holes or is not finite falls through to the careful one.
/// </summary>
internal sealed class LinearDistance : FlagDistance
{
    private readonly LinearEmbedding embedding;
    private readonly LinearMap<double> map;
    private readonly LinearResidual<double> inDouble;
    private readonly LinearResidual<float> inSingle;
    private readonly SingleEnergy? inRegisters;

    public LinearDistance(LinearEmbedding embedding)
        : base(embedding)
    {
        this.embedding = embedding;
        map = embedding.Double;
        var capturing = new CapturingVectors(embedding);
        Preprocessing preprocessing = embedding.Preprocessing;
        inRegisters = preprocessing.Whitens || capturing.IsWide
            ? null
            : SingleEnergy.Create(preprocessing.Center, preprocessing.Scale, capturing.Scaled);
        inDouble = new(map, capturing);
        inSingle = new(embedding.Single, capturing);
    }

    public BlockServer<double> DoubleBlocks => inDouble.Blocks;

    /// <summary>Null when a row is scored in registers, which is as fast as a product.</summary>
    public BlockServer<float>? SingleBlocks => inRegisters is null ? inSingle.Blocks : null;

    public override double Score(ReadOnlySpan<double> row) =>
        inDouble.TryScore(row) is >= 0 and double score ? score : base.Score(row);

    [MethodImpl(Hot.Kernel)]
    public override float Score(ReadOnlySpan<float> row)
    {
        if (inRegisters is not null)
        {
            (float squared, float captured) = inRegisters.Measure(row);
            if (LinearMap<float>.IsInRange(squared)
                && squared - captured >= squared * LinearResidual<float>.SingleCancellation)
            {
                return MathF.Sqrt(squared - captured);
            }
        }

        return inSingle.TryScore(row) is >= 0 and float score ? score : base.Score(row);
    }

    public override double Measure(ReadOnlySpan<double> row, Span<double> coordinates, out double length)
    {
        using var scratch = new Scratch<double>(stackalloc double[2 * Scratch<double>.StackLength], inDouble.Room);
        Span<double> room = scratch.Take(inDouble.Room);
        double squared = embedding.Preprocess(row, room[..map.Stride], out double unit);
        map.Coordinates(room, coordinates);
        double score = Math.Sqrt(inDouble.Squared(room, squared));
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
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], map.Stride);
        Span<double> point = scratch.Take(map.Stride);
        embedding.Preprocess(row, point, out _);
        double total = map.SubtractProjection(point);
        for (int feature = 0; feature < shares.Length; feature++)
        {
            shares[feature] = total > 0 ? point[feature] * point[feature] / total : 0;
        }
    }
}
