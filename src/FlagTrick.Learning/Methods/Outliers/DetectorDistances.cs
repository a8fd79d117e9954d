using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// The two distances of a row at each level, and the weights that add them into a score. The global one is the level's
/// Mahalanobis distance. The local one is to the nearest centre, with the residual from the level counted too.
/// </summary>
/// <remarks>Distances are laid out as every level's global one, and then every level's local one.</remarks>
internal sealed class DetectorDistances(
    Signature signature, LevelGaussians gaussians, double[] centers, double[] weights)
{
    /// <summary>This share of a distance's median is added to its spread, as a floor.</summary>
    private const double LeastSpread = 0.02;

    /// <summary>Added to each spread, in case all rows are alike. In these units the features vary by 1.</summary>
    private const double LeastAbsoluteSpread = 1e-3;

    private readonly CenterTable table = new(centers, signature.Dimension);

    public LevelGaussians Gaussians => gaussians;

    /// <summary>The local centres' coordinates, one after another.</summary>
    public double[] Centers => centers;

    public double[] Weights => weights;

    public static DetectorDistances Fit(TrimmedFlag flag, RowSample sample, Signature signature, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        ReadOnlySpan<int> rows = flag.OrdinaryRows(SampleSizes.DetectorCenters);
        Span<double> rowWeights = arena.Take(rows.Length);
        for (int index = 0; index < rows.Length; index++)
        {
            rowWeights[index] = sample.Weight(rows[index]);
        }
        int levels = signature.Dimensions.Length;
        double[] centers = LocalCenters.Fit(flag.Coordinates, rows, rowWeights, flag.Modes, arena);
        var fitted = new DetectorDistances(signature, flag.Gaussians, centers, new double[2 * levels]);
        Matrix byRow = arena.Take(rows.Length, 2 * levels);
        Matrix byDistance = arena.Take(byRow.Columns, byRow.Rows);
        for (int index = 0; index < rows.Length; index++)
        {
            fitted.Measure(flag.Coordinates[rows[index]], flag.SquaredLengths[0, rows[index]], byRow[index]);
        }

        byRow.TransposeTo(byDistance);
        double typical = 0;
        for (int index = 0; index < byDistance.Rows; index++)
        {
            // Dividing by the spread lets each distance count by how unusual it is. Only the last level sees a broken
            // correlation in every direction, so it takes half of the global weight.
            var values = new Column(byDistance[index], sample.Weights.IsEmpty ? default : rowWeights);
            double median = values.Median(arena);
            double spread = values.DistancesFrom(median, arena).Mean() + (LeastSpread * median);
            double share = signature.LevelWeights[index % levels];
            share = index >= levels ? share : (share + (index == levels - 1 ? 1 : 0)) / 2;
            fitted.Weights[index] = share / (spread + LeastAbsoluteSpread);
            typical += fitted.Weights[index] * (median + LeastAbsoluteSpread);
        }

        Vectors.Scale(fitted.Weights, 1 / typical);
        return fitted;
    }

    public static DetectorDistances Read(ModelReader reader, Signature signature, LevelGaussians gaussians)
    {
        int count = reader.Rows("centers");
        ModelReader.Check(count <= CenterTable.Capacity, "it has too many centers");
        double[] centers = reader.Array("centers", count, signature.Dimension);
        ModelReader.Check(Vectors.MaxAbs(centers) < 1e100, "a center is out of range");
        double[] weights = reader.Positives("distance_weights", 2 * signature.Dimensions.Length);
        return new(signature, gaussians, centers, weights);
    }

    public void Write(ModelWriter writer)
    {
        writer.Array("centers", centers, signature.Dimension);
        writer.Array("distance_weights", weights);
    }

    /// <summary>What <see cref="Measure"/> returns, as array operations.</summary>
    public Node Describe(EmbeddedRow row)
    {
        int levels = signature.Dimensions.Length;
        (Node global, Node residuals) = gaussians.Describe(row.Coordinates, row.Point.Squared().Sum());
        Node local = (row.Coordinates - Node.Table(centers, signature.Dimension)).Squared().LevelSums(signature);
        local = local.ColumnMin() + residuals;
        return ((global.Root() * weights[..levels]) + (local.Root() * weights[levels..])).Sum();
    }

    /// <summary>Writes the distances, and returns their weighted sum.</summary>
    [MethodImpl(Hot.Kernel)]
    public double Measure(ReadOnlySpan<double> coordinates, double squaredLength, Span<double> distances)
    {
        int levels = signature.Dimensions.Length;
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], levels);
        Span<double> residuals = scratch.Take(levels);
        gaussians.Measure(coordinates, squaredLength, distances[..levels], residuals);
        table.Nearest(coordinates, signature.Dimensions, distances[levels..]);
        double sum = 0;
        for (int level = 0; level < levels; level++)
        {
            distances[level] = Math.Sqrt(distances[level]);
            distances[levels + level] = Math.Sqrt(distances[levels + level] + residuals[level]);
            sum += (weights[level] * distances[level]) + (weights[levels + level] * distances[levels + level]);
        }

        return sum;
    }
}
