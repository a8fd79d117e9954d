namespace FlagTrick;

/// <summary>
/// What <see cref="FlagFactors"/> fits, for principal axes. Their loadings follow from the eigenvalues, so they come
/// from all the rows at no cost, and a sample only has to weigh the levels.
/// </summary>
internal static class PrincipalFactors
{
    /// <summary>With fewer rows, in all or per feature, testing the axes on their own rows is leakage.</summary>
    private const int LeastRows = 100, RowsForFeature = 5;

    /// <summary>Below this many rows, a table needs twice as many for each feature.</summary>
    private const int ShortTable = 1000;

    /// <summary>Noise below this share of the last axis's variance could be an iterative solve's error.</summary>
    private const double LeastTrustedNoise = 1e-2;

    /// <summary>A feature this well explained, at any size, needs a regression on the rows themselves.</summary>
    private const double LeastNoise = 1e-7;

    /// <summary>The rows that weigh the levels, in the caller's arena scope; none if the table is too short.</summary>
    public static Matrix DrawTest(MatrixView rows, long seed, Arena arena)
    {
        if (rows.Rows < Math.Max(LeastRows, (rows.Rows < ShortTable ? 2L : 1L) * RowsForFeature * rows.Columns))
        {
            return default;
        }

        Span<int> chosen = arena.TakeIntegers(SampleSizes.FillerTest(rows.Columns)).Span;
        Sampler.Pick(rows.Rows, chosen, seed, isStratified: false);
        Matrix test = arena.Take(chosen.Length, rows.Columns);
        for (int row = 0; row < test.Rows; row++)
        {
            rows.Data.CopyRow(chosen[row], test[row]);
        }

        return test;
    }

    /// <param name="flag">The eigenvectors of the rows' covariance.</param>
    /// <param name="variances">The eigenvalues.</param>
    /// <param name="isDirect">Whether they come from a dense solve in doubles, and so are exact.</param>
    /// <param name="profile">The rows' profile.</param>
    /// <param name="test">What <see cref="DrawTest"/> gave. It is overwritten.</param>
    /// <param name="arena">Scratch.</param>
    /// <returns>Null if the rows lie too near the flag.</returns>
    public static BlendedFiller? TryFit(
        StoredFlag flag,
        ReadOnlySpan<double> variances,
        bool isDirect,
        FeatureProfile profile,
        Matrix test,
        Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int features = test.Columns;
        double[] deviations = new double[features];
        Span<double> factors = arena.Take(features);
        TensorPrimitives.Sqrt<double>(profile.Variances, deviations);
        ColumnUnits.Invert(deviations, factors);
        if (Levels(flag, variances, isDirect ? 0 : LeastTrustedNoise, factors, arena) is not { } parts)
        {
            return null;
        }

        for (int row = 0; row < test.Rows; row++)
        {
            Vectors.AddScaled(test[row], -1, profile.Means);
        }

        Vectors.ScaleColumns(test, factors, test);
        Matrix products = FlagFactors.TestEachCell(parts, new RowSample(test, default), default, arena);
        double[] weights = BlendedFiller.Weigh(products, out bool isExact, arena);
        return new(
            [.. profile.Means],
            deviations,
            isExact ? [] : [.. profile.Limits],
            parts.Keep(weights),
            servesHoles: false);
    }

    private static FactorLevels? Levels(
        StoredFlag flag, ReadOnlySpan<double> variances, double trusted, ReadOnlySpan<double> factors, Arena arena)
    {
        int features = factors.Length;
        Span<double> units = arena.Take(features), ones = arena.Take(features);
        Matrix loadings = arena.Copy(flag.Basis, variances.Length, features);
        TensorPrimitives.Multiply(factors, flag.Preprocessing.Scale, units);
        Vectors.ScaleColumns(loadings, units, loadings);
        for (int axis = 0; axis < loadings.Rows; axis++)
        {
            Vectors.Scale(loadings[axis], Math.Sqrt(Math.Max(variances[axis], 0)));
        }

        ones.Fill(1);
        var levels = new FactorLevels(loadings, ones, FlagFactors.Levels(flag.Signature), 0, arena);
        for (int feature = 0; feature < features; feature++)
        {
            double size = Math.Min(1, variances[^1] * units[feature] * units[feature]);
            if (!(levels.Noise[levels.Count - 1, feature] > Math.Max(LeastNoise, trusted * size)))
            {
                return null;
            }
        }

        return levels;
    }
}
