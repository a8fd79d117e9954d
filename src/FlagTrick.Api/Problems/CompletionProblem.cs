namespace FlagTrick;

/// <summary>
/// Nested matrix completion, for rows whose missing cells are NaN. The cost sums, over rows and levels, the
/// level's weight times min over z of |observed part of (x - U_k z)|^2 + ridge |z|^2. When no cell is missing, the
/// optimum is the flag of nested PCA.
/// </summary>
/// <remarks>
/// Szwagier and Pennec name the problem in section 4.5.2 without a formula; this cost is FlagTrick's own.
/// <para>
/// The levels' normal matrices are leading minors of the last, so one Cholesky factor for each row serves them all. A
/// model fits its centre too, because the observed means err by chance and would add a dimension.
/// </para>
/// </remarks>
public static class CompletionProblem
{
    /// <summary>A gain below this share of the rows' sum of squares is rounding, even when the cost is 0.</summary>
    private const double ExactFit = 1e-20;

    internal const double DefaultRidge = 1e-6;

    /// <summary>Finds a local minimum, by L-BFGS from PCA of the rows with their holes at the centre.</summary>
    /// <param name="samples">
    /// The rows. Every dense row and column needs an observed cell. In sparse rows an absent cell is missing.
    /// </param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="center">
    /// Empty to keep the samples' centre. Otherwise it receives a centre fitted together with the flag, which is
    /// better than the observed means because those err by chance. A warm start also starts from it.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="ridge">
    /// At least 0, and 1e-6 by default. Raise it toward 0.1 for noisy rows with few observed cells.
    /// </param>
    /// <param name="options">The solver and its limits.</param>
    public static SolveResult Solve(
        Samples samples,
        Signature signature,
        Span<double> basis,
        Span<double> center,
        Workspace workspace,
        double? ridge = null,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Arena arena = call.Arena;
        Solver solver = options.Choose(Solver.Lbfgs, "matrix completion");
        Require.NotNegative(ridge ?? DefaultRidge, nameof(ridge));
        Matrix flag = Bases.Start(signature, basis, options, arena);
        Require.Length(
            center.IsEmpty ? flag.Columns : center.Length, flag.Columns, nameof(center), "one for each feature");
        signature.RequireFeatures(samples.Features, nameof(samples));
        samples = samples.Peers.Exist ? samples.ToDense(arena, absentIsMissing: true) : samples;
        var observed = new ObservedCells(samples, arena);
        RowData data = Open(
            center.IsEmpty ? samples : samples with { Center = options.WarmStart ? center : observed.Means }, arena);
        var monitor = new SolveMonitor(options, peers: samples.Peers) { CostUnit = 1 / data.Unit, IsSquared = true };
        int supported = options.WarmStart
            ? ScatterAxes.CountSupported(ref data, flag)
            : ScatterAxes.Start(ref data, flag, ref monitor);
        var objective = new CompletionObjective(data, signature, ridge ?? DefaultRidge);
        GradientDriver.Minimize(objective, solver, signature.Shape, flag, ref monitor, arena);
        Matrix gradient = arena.TakeLike(flag);
        while (!center.IsEmpty && monitor.HasConverged)
        {
            // Moving each feature's centre by its mean residual cannot raise the cost.
            objective.Evaluate(flag, gradient);
            Span<double> shift = gradient[0];
            TensorPrimitives.Divide<double>(objective.ResidualSum[0], observed.Weights, shift);
            if (Vectors.Dot(shift, objective.ResidualSum[0])
                <= (monitor.Tolerance * monitor.Cost) + (ExactFit * data.TotalSquares))
            {
                break;
            }

            monitor.Stop = null;
            if (monitor.ShouldStop())
            {
                break;
            }

            data.Shift(shift);
            int before = monitor.Iterations;
            GradientDriver.Descend(
                objective, solver, signature.Shape, flag, gradient, new Goal(monitor.Tolerance), ref monitor, arena);
            if (monitor.Iterations == before)
            {
                // A round that moves only the centre counts too, so that the cap on iterations bounds the rounds.
                monitor.Advance(monitor.Cost, monitor.Residual);
            }
        }

        // The gradient vanishes at the optimum, so variance orders each block instead.
        ScatterAxes.Multiply(ref data, default, flag, gradient);
        CanonicalBasis.Order(signature.Shape, flag, gradient, arena);
        call.Finish();
        flag.Span.CopyTo(basis);
        data.Center[..center.Length].CopyTo(center);
        return monitor.Result(solver, supported);
    }

    /// <summary>The cost at a flag, and its Euclidean gradient unless that span is empty.</summary>
    public static double Evaluate(
        Samples samples,
        Signature signature,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace,
        double? ridge = null)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Require.NotNegative(ridge ?? DefaultRidge, nameof(ridge));
        Matrix flag = Bases.CopyFlag(signature, basis, call.Arena);
        signature.RequireFeatures(samples.Features, nameof(samples));
        RowData data = Open(samples, call.Arena);
        var objective = new CompletionObjective(data, signature, ridge ?? DefaultRidge);
        var units = new SolveMonitor(default) { CostUnit = 1 / data.Unit, IsSquared = true };
        double cost = Evaluation.Run(ref objective, signature, flag, gradient, units, call.Arena);
        call.Finish();
        return cost;
    }

    private static RowData Open(Samples samples, Arena arena)
    {
        var data = new RowData(samples, arena, allowMissing: true);
        data.Survey(RowStorage.Streamed);
        return data;
    }
}
