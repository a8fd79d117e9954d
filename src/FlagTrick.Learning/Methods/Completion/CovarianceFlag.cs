namespace FlagTrick;

/// <summary>
/// Nested PCA of the covariance that <see cref="ObservedGaussian"/> estimates from rows with holes. It keeps the
/// estimates that the model's filler needs.
/// </summary>
internal sealed class CovarianceFlag(Signature signature)
{
    private readonly double[] withoutHidden = new double[signature.Features * (signature.Features + 1)];
    private readonly double[] withAll = new double[signature.Features * (signature.Features + 1)];

    /// <summary>The rows of every step but the last, if they were a sample.</summary>
    public int? SampledRows { get; private set; }

    /// <summary>Writes the flag, and the preprocessor's centre if it has one.</summary>
    /// <param name="samples">All the rows.</param>
    /// <param name="sample">Some of them, standardised.</param>
    /// <param name="units">What standardised them.</param>
    /// <param name="preprocessor">The model's centre and scale.</param>
    /// <param name="basis">Receives the flag.</param>
    /// <param name="options">The limits.</param>
    /// <param name="workspace">Scratch.</param>
    public SolveResult Fit(
        Samples samples,
        RowSample sample,
        ColumnUnits units,
        Preprocessor preprocessor,
        Span<double> basis,
        in SolveOptions options,
        Workspace workspace)
    {
        Arena arena = workspace.Arena;
        var monitor = new SolveMonitor(options);
        ObservedGaussian gaussian = Estimate(sample, ref monitor, arena);

        gaussian.Conclude(samples, units);
        TensorPrimitives.MultiplyAddEstimate<double>(gaussian.Mean[0], units.Scale, units.Center, gaussian.Mean[0]);
        int supported = Decompose(gaussian.Covariance, gaussian.Mean, units.Scale, preprocessor, basis, arena);
        monitor.Advance(
            CompletionProblem.Evaluate(preprocessor.Apply(samples, arena), signature, basis, default, workspace),
            monitor.Residual);
        return monitor.Result(Solver.Eigen, supported);
    }

    /// <summary>
    /// Estimates twice. The first estimate lacks some hidden cells, on which the filler will be tested. It is also a
    /// good start for the second, from all the sample's cells, which is the one that the monitor follows.
    /// </summary>
    public ObservedGaussian Estimate(RowSample sample, ref SolveMonitor monitor, Arena arena)
    {
        var gaussian = new ObservedGaussian(signature.Features, arena);
        Matrix filled = arena.TakeLike(sample.Rows);
        var first = new SolveMonitor(monitor.Options with { Observer = null });
        gaussian.Fit(HiddenCells.Hide(sample, monitor.Options.Seed, arena), filled, ref first, withoutHidden);
        monitor.Evaluations = first.Evaluations;
        gaussian.Fit(sample, filled, ref monitor, withAll);
        SampledRows = sample.SampledRows;
        return gaussian;
    }

    /// <summary>Where the last step of one of those two estimates began.</summary>
    public ReadOnlySpan<double> LastStart(bool hidesCells) => hidesCells ? withoutHidden : withAll;

    // The flag of the rows' mean products, in the model's own scaling and about its own centre.
    private int Decompose(
        Matrix products,
        Matrix center,
        ReadOnlySpan<double> deviations,
        Preprocessor preprocessor,
        Span<double> basis,
        Arena arena)
    {
        if (preprocessor.Centers)
        {
            center[0].CopyTo(preprocessor.Center);
            center.Clear();
        }

        Span<double> factors = arena.Take(deviations.Length);
        TensorPrimitives.Divide(deviations, preprocessor.Scale, factors);
        TensorPrimitives.Divide<double>(center[0], preprocessor.Scale, center[0]);
        double unit = Rounding.UnitScale(Math.Max(Vectors.MaxAbs(factors), Vectors.MaxAbs(center)));
        Vectors.Scale(factors, unit);
        Vectors.Scale(center, unit);
        Vectors.ScaleRows(products, factors);
        Vectors.ScaleColumns(products, factors, products);
        Product.AddTransposed(center, center, products);
        products.MirrorLower();
        Matrix flag = arena.Take(signature.Dimension, signature.Features);
        Span<double> variances = arena.Take(flag.Rows);
        SymmetricEigen.Leading(products, variances, flag, arena);
        CanonicalBasis.FixSigns(flag);
        flag.Span.CopyTo(basis);
        return Bases.CountResolved(variances);
    }
}
