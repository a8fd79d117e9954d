namespace FlagTrick;

/// <summary>
/// The score that a flag gives by itself, with nothing more to fit or save. Where a row has a place y in the flag's
/// space, it is |y - Py| (Szwagier and Pennec, section 4.2.2).
/// </summary>
internal abstract class FlagDistance(Embedding embedding) : RowScore
{
    public Embedding Embedding => embedding;

    /// <summary>|y - Py| from |y|^2 and the coordinates. It loses digits for a row that lies near the flag.</summary>
    public static double FromCoordinates(Signature signature, double squaredLength, ReadOnlySpan<double> coordinates)
    {
        for (int vector = 0; vector < signature.Dimension; vector++)
        {
            squaredLength -= signature.CapturedShares[vector] * coordinates[vector] * coordinates[vector];
        }

        return Math.Sqrt(Math.Max(squaredLength, 0));
    }

    /// <summary>|y - Py| from all y's coordinates in a basis that starts with the flag. It loses no digits.</summary>
    public static double FromAllCoordinates(Signature signature, ReadOnlySpan<double> coordinates)
    {
        double squared = 0;
        for (int axis = 0; axis < coordinates.Length; axis++)
        {
            double outside = coordinates[axis] * (axis < signature.Dimension ? 1 - signature.VectorWeights[axis] : 1);
            squared += outside * outside;
        }

        return Math.Sqrt(squared);
    }

    /// <summary>Returns the score, and writes every coordinate and the row's whole length in their space.</summary>
    public abstract double Measure(ReadOnlySpan<double> row, Span<double> coordinates, out double length);

    public override double Score(ReadOnlySpan<double> row)
    {
        int dimension = embedding.Signature.Dimension;
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], dimension);
        return Measure(row, scratch.Take(dimension), out _);
    }

    public override void Explain(ReadOnlySpan<double> row, Span<double> shares) => throw Embedding.NotLinear();

    public sealed override Node Describe(ServingGraph graph) => graph.Embedded.Distance;

    public sealed override void Write(ModelWriter writer)
    {
    }
}
