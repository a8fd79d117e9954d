namespace FlagTrick;

/// <summary>
/// Low rank plus sparse: the flag of rows in which any cell may be corrupted, or missing (NaN). The cost sums, over
/// rows and levels, the level's weight times min over z of the Huber loss of the cells of x - U_k z. That loss is
/// r^2 / (2 width) up to the level's width, and |r| - width / 2 beyond it.
/// </summary>
/// <remarks>
/// Szwagier and Pennec name the problem, after Candes, Li, Ma and Wright (2011), without a formula; this cost is
/// FlagTrick's own. The rows must be in memory.
/// <para>
/// A vector beyond the rank of the uncorrupted data would fit one column's corrupted cells, and so hide them. Unless
/// the last width is given, only the vectors that the rows support are therefore fitted, and the cost truncates each
/// level to those vectors. <see cref="SolveResult.SupportedDimensions"/> is their number.
/// </para>
/// <para>
/// The last level is fitted first, by cheap steps: clip the residuals at the width, refit to the fit plus the clipped
/// residuals, and shrink the width by 0.7, down to the median residual. Directions come in stages, the strongest first
/// (Netrapalli and others, 2014), while they stand above the spectrum of noise and lower the median residual. L-BFGS
/// then fits all the levels, each at its own median residual. A row's coordinates come from Newton's method on its
/// Huber loss, damped toward reweighted least squares.
/// </para>
/// </remarks>
public static class LowRankProblem
{
    private const double DefaultTolerance = 1e-4;

    /// <summary>
    /// Finds a local minimum: the last level by shrinking a width, and then all the levels by L-BFGS.
    /// </summary>
    /// <param name="samples">The rows. Every row and column needs an observed cell.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="center">Empty to keep the samples' centre. Otherwise it receives one fitted with the flag.</param>
    /// <param name="widths">
    /// One for each level, in the scaled rows' units. A 0 is replaced by the level's median absolute residual. If none
    /// is 0, a warm start goes straight to L-BFGS, and starts from the given centre too.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="options">The solver and its limits.</param>
    public static SolveResult Solve(
        Samples samples,
        Signature signature,
        Span<double> basis,
        Span<double> center,
        Span<double> widths,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        Arena arena = call.Arena;
        Solver solver = options.Choose(Solver.Lbfgs, "corrupted cells");
        Matrix flag = Bases.Start(signature, basis, options, arena), gradient = arena.TakeLike(flag);
        Require.Length(
            center.IsEmpty ? flag.Columns : center.Length, flag.Columns, nameof(center), "one for each feature");
        signature.RequireFeatures(samples.Features, nameof(samples));
        Span<double> scaled = CopyWidths(widths, signature, allowsZero: true, arena);
        bool anneals = !options.WarmStart || scaled.Contains(0);
        var rows = new CellRows(center.IsEmpty ? samples : samples with { Center = anneals ? default : center }, arena);
        Span<double> origin = arena.TakeZeroed(1, flag.Columns)[0];
        if (anneals && !center.IsEmpty)
        {
            rows.Medians(origin, arena);
        }

        double unit = Normalize(rows, origin, arena);
        Vectors.Scale(scaled, unit);
        var monitor = new SolveMonitor(options) { CostUnit = 1 / unit };
        double pull = flag.Columns * Math.Sqrt(rows.Cells.Rows) * rows.MeanWeight;
        var goal = new Goal(options.Tolerance ?? DefaultTolerance) { GradientScale = pull };
        var fit = new ClippedFit(rows, anneals ? flag.Rows : 0, fitsCenter: !center.IsEmpty, arena);
        if (anneals)
        {
            Anneal(ref fit, rows, signature, flag, scaled, goal.Tolerance, ref monitor, arena);
            Vectors.AddScaled(origin, 1 / unit, fit.Center);
        }

        var objective = new LowRankObjective(rows, signature, anneals ? fit.Rank : flag.Rows, scaled, arena);
        if (anneals)
        {
            objective.StartFrom(flag, fit.Coordinates);
            goal = goal with { Curvatures = objective.Curvatures(fit.Variances, flag.Rows) };
        }

        var starts = new BestStart(flag, options, arena);
        do
        {
            GradientDriver.Descend(objective, solver, signature.Shape, flag, gradient, goal, ref monitor, arena);
        }
        while (starts.Next(ref monitor));

        int supported = Order(objective, signature, flag, samples.Weights, options.Restarts > 0, arena);
        flag.Span.CopyTo(basis);
        Vectors.Scale(scaled, 1 / unit, widths);
        for (int feature = 0; feature < center.Length; feature++)
        {
            center[feature] =
                rows.Transform.Center[0, feature] + (origin[feature] / rows.Transform.Factors[0, feature]);
        }

        return monitor.Result(solver, supported);
    }

    /// <summary>The cost at a flag with these widths, and its Euclidean gradient unless that span is empty.</summary>
    public static double Evaluate(
        Samples samples,
        Signature signature,
        ReadOnlySpan<double> basis,
        ReadOnlySpan<double> widths,
        Span<double> gradient,
        Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Matrix flag = Bases.CopyFlag(signature, basis, call.Arena);
        signature.RequireFeatures(samples.Features, nameof(samples));
        Span<double> scaled = CopyWidths(widths, signature, allowsZero: false, call.Arena);
        var rows = new CellRows(samples, call.Arena);
        double unit = Normalize(rows, call.Arena.TakeZeroed(1, flag.Columns)[0], call.Arena);
        Vectors.Scale(scaled, unit);
        var objective = new LowRankObjective(rows, signature, flag.Rows, scaled, call.Arena);
        return Evaluation.Run(
            ref objective, signature, flag, gradient, new SolveMonitor(default) { CostUnit = 1 / unit }, call.Arena);
    }

    private static Span<double> CopyWidths(
        ReadOnlySpan<double> widths, Signature signature, bool allowsZero, Arena arena)
    {
        Require.Length(widths.Length, signature.Dimensions.Length, nameof(widths), "one for each level");
        foreach (double width in widths)
        {
            Require.Positive(allowsZero && width == 0 ? 1 : width, nameof(widths));
        }

        return arena.Copy(widths, 1, widths.Length)[0];
    }

    /// <summary>Centres the rows, and scales them so that a typical cell is of size 1. Returns that factor.</summary>
    internal static double Normalize(CellRows rows, ReadOnlySpan<double> origin, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix ones = arena.Take(rows.Cells.Rows, 1), center = arena.Copy(origin, 1, origin.Length);
        ones.Span.Fill(1);

        // Where most cells lie at the centre, as in a still picture, the others set the scale.
        double typical = 0;
        foreach (double share in (ReadOnlySpan<double>)[0.5, 0.9, 1])
        {
            typical = typical > 0 ? typical : rows.ResidualQuantile(ones, center, share, arena);
        }

        double unit = typical > 1 / double.MaxValue ? 1 / typical : 1;
        rows.Adjust(origin, unit);
        return unit;
    }

    private static void Anneal(
        ref ClippedFit fit, CellRows rows, Signature signature, Matrix flag, Span<double> widths, double tolerance,
        ref SolveMonitor monitor, Arena arena)
    {
        fit.Add(monitor.Options.WarmStart ? flag : default);

        // These steps are far cheaper than the gradient solver's, but they serve only the last level.
        Annealing.Run(ref fit, rows, flag.Rows, widths[^1], tolerance / 2, ref monitor, arena);
        fit.Basis.CopyTo(flag);
        flag.Slice(fit.Rank, flag.Rows - fit.Rank).Clear();
        GramSchmidt.Run(flag, fit.Rank, arena);
        widths[^1] = widths[^1] > 0 ? widths[^1] : fit.Width;
        for (int level = widths.Length - 2; level >= 0; level--)
        {
            int dimension = signature.Dimensions[level];
            double found = dimension < fit.Rank ? fit.MedianResidual(dimension) : 0;
            widths[level] = widths[level] > 0 ? widths[level] : Math.Max(found, widths[level + 1]);
        }

        rows.Adjust(fit.Center, 1);
    }

    // The gradient vanishes at the optimum, so the variance of the fits orders each block instead.
    private static int Order(
        LowRankObjective objective, Signature signature, Matrix flag, ReadOnlySpan<double> weights,
        bool mayBeStale, Arena arena)
    {
        Matrix images = arena.TakeLike(flag), scatter = arena.TakeZeroed(flag.Rows, flag.Rows);
        if (mayBeStale)
        {
            objective.Evaluate(flag, images);
        }

        Matrix weighted = arena.Copy(objective.Coordinates);
        if (!weights.IsEmpty)
        {
            Vectors.ScaleRows(weighted, weights);
        }

        Product.AddTransposed(weighted, objective.Coordinates, scatter.Slice(0, weighted.Columns, 0, weighted.Columns));
        Product.Set(scatter, flag, images);
        CanonicalBasis.Order(signature.Shape, flag, images, arena);
        return Bases.CountResolved(flag, images, arena);
    }
}
