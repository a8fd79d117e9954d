namespace FlagTrick;

/// <summary>
/// A flag over the training rows. A new row takes the mean embedding of its nearest training rows, weighted by
/// inverse squared distance, so a training row gets its own.
/// </summary>
internal sealed class ClusterMap(StoredFlag flag, double[] landmarks, double width)
    : LandmarkEmbedding(flag, landmarks, width)
{
    private const int Neighbors = 5;

    public static ClusterMap Read(ModelReader reader, StoredFlag flag) => new(
        flag, reader.Array("landmarks", flag.Signature.Features, flag.Preprocessing.Features),
        reader.Positive("width"));

    /// <summary>The embedding of a cluster model that was fitted to rows, and not to a matrix.</summary>
    public static ClusterMap Of(ModelContents contents) => (ClusterMap)contents.Embedding;

    /// <summary>
    /// The same map over other rows, which come from <see cref="LandmarkEmbedding.Place(MatrixView)"/>.
    /// </summary>
    public ClusterMap Over(double[] rows, double[] basis)
    {
        var signature = new Signature(basis.Length / Signature.Dimension, Signature.Dimensions, Signature.GivenWeights);
        return new(new(signature, Preprocessing, basis), rows, Width);
    }

    public override FlagDistance CreateDistance() => new NeighborDistance(this);

    /// <returns>The distance to the farthest of the rows that it was placed among.</returns>
    public override double Embed(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        Span<double> distances = stackalloc double[Math.Min(Neighbors, Landmarks.Count)];
        Span<int> nearest = stackalloc int[distances.Length];
        Find(row, distances, nearest);
        coordinates.Clear();
        double total = 0;
        for (int rank = 0; rank < distances.Length; rank++)
        {
            double weight = distances[rank] == distances[0] ? 1 : distances[0] / distances[rank];
            total += weight;
            for (int vector = 0; vector < coordinates.Length; vector++)
            {
                coordinates[vector] += weight * Basis[(vector * Landmarks.Count) + nearest[rank]];
            }
        }

        Vectors.Scale(coordinates, 1 / total);
        return Math.Sqrt(distances[^1]) * Width;
    }

    /// <summary>The training row that is nearest to this one.</summary>
    public int Nearest(ReadOnlySpan<double> row)
    {
        double distance = 0;
        int nearest = 0;
        Find(row, new Span<double>(ref distance), new Span<int>(ref nearest));
        return nearest;
    }

    public override EmbeddedRow Describe(Node point, ServingGraph graph) => throw graph.Refusal(Clustering.WhyNoGraph);

    private void Find(ReadOnlySpan<double> row, Span<double> distances, Span<int> nearest)
    {
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], Landmarks.Stride + Landmarks.Count);
        Span<double> point = scratch.Take(Landmarks.Stride);
        Span<double> all = scratch.Take(Landmarks.Count);
        Place(row, point);
        Landmarks.SquaredDistances(point, all);
        distances.Fill(double.PositiveInfinity);
        for (int landmark = 0; landmark < all.Length; landmark++)
        {
            if (all[landmark] < distances[^1])
            {
                Ranking.Insert(distances, nearest, all[landmark], landmark);
            }
        }

        RequireFinite(distances[^1], row);
    }
}
