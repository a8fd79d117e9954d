namespace FlagTrick;

/// <summary>
/// A flag over the nodes of a given affinity. A row takes their mean embedding, weighted by its values.
/// </summary>
internal sealed class AffinityMap(StoredFlag flag) : PrecomputedEmbedding(flag)
{
    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], coordinates.Length);
        Span<double> means = scratch.Take(coordinates.Length);
        double degree = Degree(row);
        for (int vector = 0; vector < means.Length; vector++)
        {
            means[vector] = degree > 0 ? Vectors.Dot(row, Basis.AsSpan(vector * row.Length, row.Length)) / degree : 0;
        }

        means.CopyTo(coordinates);
    }

    /// <summary>The training row with the greatest affinity.</summary>
    public static int Nearest(ReadOnlySpan<double> row) => Degree(row) > 0 ? TensorPrimitives.IndexOfMax(row) : 0;

    private static double Degree(ReadOnlySpan<double> row)
    {
        double degree = TensorPrimitives.Sum(row);
        RequireFinite(degree, row);
        Require.NotNegative(TensorPrimitives.Min(row), "An affinity in row");
        return degree;
    }
}
