namespace FlagTrick;

/// <summary>
/// The filler of a noisy table that is too wide for a whole covariance. It takes up to 100 principal axes of the rows,
/// whatever the model's own levels, and fills the gaps from them by turns.
/// </summary>
internal static class WideCompletion
{
    /// <summary>Fewer rows support no more axes than the model's own.</summary>
    public const int FewestRows = 128;

    private const int Rounds = 4;

    /// <summary>One row in this many tests the levels that the others have fitted.</summary>
    private const int RowsForTest = 8;

    /// <summary>No feature is taken to have less noise than this share of its variance.</summary>
    private const double LeastNoise = 1e-4;

    private static readonly int[] Levels = [0, 2, 5, 10, 20, 35, 60, 100];

    /// <param name="sample">Standardised rows, with gaps.</param>
    /// <param name="units">Their units.</param>
    /// <param name="limits">Each feature's range.</param>
    /// <param name="seed">For the hidden cells.</param>
    /// <param name="deadline">When to stop improving.</param>
    /// <param name="arena">Scratch.</param>
    public static BlendedFiller Fit(
        RowSample sample, ColumnUnits units, double[] limits, int seed, Deadline deadline, Arena arena)
    {
        int tested = Math.Clamp(sample.Count / RowsForTest, 1, SampleSizes.CovarianceTest / 10);
        RowSample test = sample.Slice(0, tested), hidden = HiddenCells.Hide(test, seed, arena);
        int most = Math.Min(sample.Count, sample.Rows.Columns) / 2;
        int[] levels = [.. Levels.Where(level => level <= most)];
        Matrix filled = arena.Copy(sample.Rows);
        foreach (ref double cell in filled.Span)
        {
            cell = double.IsNaN(cell) ? 0 : cell;
        }

        RowSample rest = sample.Slice(tested, sample.Count - tested);
        Matrix restFilled = filled.Slice(tested, rest.Count);
        for (int round = 1; ; round++)
        {
            using Arena.Scope scope = arena.Open();
            FactorLevels parts = Estimate(rest, restFilled, levels, seed, arena);
            FactorGaussian[] gaussians = [.. Enumerable.Range(0, parts.Count).Select(level => parts[level])];
            Matrix products = HiddenCells.Test(gaussians, test, hidden, units.Apply(limits), default, arena, deadline);
            double[] weights = BlendedFiller.Weigh(products, out _, arena);
            if (round < Rounds && !deadline.HasPassed)
            {
                Refill(sample, filled, gaussians[TensorPrimitives.IndexOfMax<double>(weights)], arena);
                continue;
            }

            parts = deadline.HasPassed ? parts : Estimate(sample, filled, levels, seed, arena);
            return new([.. units.Center], [.. units.Scale], limits, parts.Keep(weights), servesHoles: true);
        }
    }

    private static FactorLevels Estimate(RowSample sample, Matrix filled, int[] levels, int seed, Arena arena)
    {
        Matrix weighted = arena.Copy(filled);
        Span<double> variances = arena.TakeZeroed(1, filled.Columns)[0];
        for (int row = 0; row < weighted.Rows; row++)
        {
            Vectors.Scale(weighted[row], Math.Sqrt(sample.Weight(row) / weighted.Rows));
            Vectors.AddProducts(variances, 1, weighted[row], weighted[row]);
        }

        Matrix loadings = PrincipalAxes.Of(weighted, Math.Max(levels[^1], 1), seed, arena, out double[] squares);
        Vectors.ScaleRows(loadings, Array.ConvertAll(squares, Math.Sqrt));

        // Fills lack the noise of the cells that they stand for, and a standardised feature has a variance of 1.
        TensorPrimitives.Max(variances, 1, variances);
        return new(loadings, variances, levels, LeastNoise, arena);
    }

    private static void Refill(RowSample sample, Matrix filled, FactorGaussian gaussian, Arena arena)
    {
        Span<double> scratch = arena.Take(gaussian.Room);
        for (int row = 0; row < filled.Rows; row++)
        {
            for (int feature = 0; feature < filled.Columns; feature++)
            {
                filled[row, feature] = double.IsNaN(sample.Rows[row, feature]) ? 0 : filled[row, feature];
            }

            gaussian.AddFill(sample.Rows[row], 1, filled[row], scratch);
        }
    }
}
