using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// A Gaussian for each level of a flag: its own variance along each of the level's vectors, and one variance for all
/// other directions, as in Tipping and Bishop's probabilistic PCA (1999).
/// </summary>
internal sealed class LevelGaussians : CellFiller
{
    private readonly Signature signature;
    private readonly double[] inverseVariances;
    private readonly RidgeFiller filler;

    /// <param name="signature">The levels.</param>
    /// <param name="basis">The flag.</param>
    /// <param name="variances">A positive variance along each vector.</param>
    /// <param name="residualVariances">For each level, the positive variance outside it.</param>
    public LevelGaussians(
        Signature signature, ReadOnlySpan<double> basis, double[] variances, double[] residualVariances)
    {
        this.signature = signature;
        Variances = variances;
        ResidualVariances = residualVariances;
        inverseVariances = Recycler.New<double>(variances.Length);
        TensorPrimitives.Divide<double>(1, variances, inverseVariances);

        // The last level's conditional mean is a ridge regression on its vectors, scaled by their excess deviation.
        double[] loadings = Recycler.Copy(basis);
        for (int vector = 0; vector < variances.Length; vector++)
        {
            double excess = Math.Max(0, (variances[vector] / residualVariances[^1]) - 1);
            Vectors.Scale(loadings.AsSpan(vector * signature.Features, signature.Features), Math.Sqrt(excess));
        }

        filler = new RidgeFiller(loadings, ridge: 1);
    }

    public double[] Variances { get; }

    public double[] ResidualVariances { get; }

    public override bool ServesHoles => true;

    public static LevelGaussians Read(ModelReader reader, StoredFlag flag) => new(
        flag.Signature,
        flag.Basis,
        reader.Positives("variances", flag.Signature.Dimension),
        reader.Positives("residual_variances", flag.Signature.Dimensions.Length));

    /// <summary>Writes each level's squared Mahalanobis distance, and its squared residual.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Measure(
        ReadOnlySpan<double> coordinates, double squaredLength, Span<double> distances, Span<double> residuals)
    {
        ReadOnlySpan<int> levels = signature.Dimensions;
        double within = 0;
        for (int level = 0, axis = 0; level < levels.Length; level++)
        {
            for (; axis < levels[level]; axis++)
            {
                double square = coordinates[axis] * coordinates[axis];
                within += square * inverseVariances[axis];
                squaredLength -= square;
            }

            residuals[level] = squaredLength > 0 ? squaredLength : 0;
            distances[level] = within + (residuals[level] / ResidualVariances[level]);
        }
    }

    /// <summary>What <see cref="Measure"/> writes, as array operations.</summary>
    public (Node Distances, Node Residuals) Describe(Node coordinates, Node squaredLength)
    {
        Node squares = coordinates.Squared(), residuals = (squaredLength - squares.LevelSums(signature)).Max(0);
        return ((squares / Variances).LevelSums(signature) + (residuals / ResidualVariances), residuals);
    }

    public override void Fill(Span<double> point) => filler.Fill(point);

    public override void Write(ModelWriter writer)
    {
        writer.Array("variances", Variances);
        writer.Array("residual_variances", ResidualVariances);
    }
}
