namespace FlagTrick;

/// <summary>
/// The filler of a table that is narrow enough for a whole covariance. It blends that covariance's levels with
/// one Gaussian around local centres, by their errors on hidden cells. It borrows from the caller's arena scope.
/// </summary>
internal sealed class GaussianCompletion
{
    public const int MostFeatures = 128;

    private const int MostCenters = 96, RowsForCenter = 6, CenterSteps = 4;

    /// <summary>Each centre also holds this weight of the mean, so that an empty one is harmless.</summary>
    private const double CenterPrior = 0.1;

    private static readonly int[] Levels = [0, 1, 2, 5, 10, 20, 50];

    private readonly RowSample rows;
    private readonly Matrix filled;
    private readonly Arena arena;
    private ObservedGaussian gaussian;

    private GaussianCompletion(RowSample rows, Arena arena) => (this.rows, this.arena, gaussian, filled) =
        (rows, arena, new ObservedGaussian(rows.Rows.Columns, arena), arena.TakeLike(rows.Rows));

    /// <param name="rows">A standardised sample of the rows.</param>
    /// <param name="units">What standardised them.</param>
    /// <param name="limits">The features' ranges.</param>
    /// <param name="solved">The estimates from the same sample and seed.</param>
    /// <param name="seed">Chooses the hidden cells.</param>
    /// <param name="deadline">Once it has passed, fewer cells are tested.</param>
    /// <param name="arena">Scratch.</param>
    public static BlendedFiller Fit(
        RowSample rows,
        ColumnUnits units,
        double[] limits,
        CovarianceFlag solved,
        int seed,
        Deadline deadline,
        Arena arena)
    {
        var fit = new GaussianCompletion(rows, arena);

        // The weights need an estimate that has not seen the hidden cells.
        RowSample hidden = HiddenCells.Hide(rows, seed, arena);
        fit.gaussian.Resume(solved.LastStart(hidesCells: true), hidden, fit.filled);
        RowSample tested = rows.Slice(0, Math.Min(rows.Count, SampleSizes.CovarianceTest));
        Matrix products =
            HiddenCells.Test(fit.CreateParts(), tested, hidden, units.Apply(limits), default, arena, deadline);
        double[] weights = BlendedFiller.Weigh(products, out _, arena);

        fit.gaussian.Resume(solved.LastStart(hidesCells: false), rows, fit.filled);
        (FactorGaussian, double Weight)[] parts = [.. fit.CreateParts().Zip(weights).Where(part => part.Second > 0)];
        return new([.. units.Center], [.. units.Scale], limits, parts, servesHoles: true);
    }

    private FactorGaussian[] CreateParts()
    {
        using Arena.Scope scope = arena.Open();
        int last = filled.Columns - 1;
        Matrix centers = FindCenters(out double[] shares, out Matrix within);
        return
        [
            .. Truncate(gaussian.Covariance, [.. Levels.Where(level => level < last), last], gaussian.Mean, [1]),
            .. Truncate(within, [last], centers, shares),
        ];
    }

    // A level keeps its own variances, and has their mean in all other directions.
    private FactorGaussian[] Truncate(Matrix covariance, int[] levels, Matrix centers, double[] shares)
    {
        Matrix axes = arena.TakeLike(covariance);
        double[] variances = new double[axes.Rows];
        SymmetricEigen.Leading(covariance, variances, axes, arena);
        return Array.ConvertAll(levels, level =>
        {
            double noise = Math.Max(variances[level..].Average(), 1e-10);
            Matrix loadings = arena.Copy(axes.Slice(0, level));
            Vectors.ScaleRows(
                loadings, Array.ConvertAll(variances, variance => Math.Sqrt(Math.Max(variance - noise, 0))));
            return new FactorGaussian(
                loadings.Span.ToArray(), [.. variances.Select(_ => noise)], centers.Span.ToArray(), shares);
        });
    }

    // Lloyd's steps from the first completed rows, and the covariance about the centres that they reach.
    private Matrix FindCenters(out double[] shares, out Matrix within)
    {
        Matrix centers = arena.Copy(filled.Slice(0, Math.Clamp(rows.Count / RowsForCenter, 1, MostCenters)));
        Matrix residuals = arena.TakeLike(filled);
        var lloyd = new Lloyd(filled, centers, arena) { Weights = rows.WeightSpan, PriorWeight = CenterPrior };
        lloyd.Run(CenterSteps);
        shares = lloyd.Masses.ToArray();
        for (int row = 0; row < rows.Count; row++)
        {
            TensorPrimitives.Subtract<double>(filled[row], centers[lloyd.Labels[row]], residuals[row]);
            Vectors.Scale(residuals[row], Math.Sqrt(rows.Weight(row)));
        }

        within = arena.TakeLike(gaussian.Covariance);
        within.SetIdentity();
        Vectors.Scale(within, ObservedGaussian.PriorRows);
        Product.AddTransposed(residuals, residuals, within);
        Vectors.Scale(within, 1 / (rows.Count - centers.Rows + ObservedGaussian.PriorRows));

        // The centres explain about half of what the fills were unsure of.
        Vectors.AddScaled(within, 0.5, gaussian.Uncertainty);
        within.MirrorLower();
        return centers;
    }
}
