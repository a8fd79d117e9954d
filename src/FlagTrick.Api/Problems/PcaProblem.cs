namespace FlagTrick;

/// <summary>Nested PCA: the flag that minimises sum |x - Px|^2, with P the average projector of its levels.</summary>
/// <remarks>
/// Szwagier and Pennec, Theorem 8 and eq. 5. A NaN or an infinity in the rows is an error that names its cell.
/// </remarks>
/// <example>
/// <code>
/// var signature = new Signature(features: 13, [1, 2, 5]);
/// double[] basis = new double[signature.BasisLength];
/// using Workspace workspace = WorkspacePool.Shared.Rent();
/// SolveResult result = PcaProblem.Solve(rows, signature, basis, workspace);
/// </code>
/// </example>
public static class PcaProblem
{
    /// <summary>The default for many sparse entries. The objective's relative error is below its square.</summary>
    private const double SparseTolerance = 3e-5;

    /// <summary>
    /// Finds the leading eigenvectors of the rows' scatter. Rows are centred only if the samples have a centre.
    /// </summary>
    /// <param name="samples">The rows.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="options">The solver and its limits.</param>
    /// <exception cref="ArgumentException">An argument is wrong; the message names it and the cause.</exception>
    public static SolveResult Solve(
        Samples samples,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default) => Solve(samples, signature, basis, workspace, options, null, default);

    /// <summary>The objective at a flag.</summary>
    /// <param name="samples">The rows.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">An orthonormal basis.</param>
    /// <param name="gradient">Receives a Euclidean gradient, unless empty. Only its tangent part is specified.</param>
    /// <param name="workspace">Scratch memory.</param>
    public static double Evaluate(
        Samples samples, Signature signature, ReadOnlySpan<double> basis, Span<double> gradient, Workspace workspace) =>
        RowObjective.Evaluate(samples, signature, RowLoss.SquaredDistance, basis, gradient, workspace);

    /// <summary>
    /// Solves rows whose sum of squares may be known. The variances, unless empty, receive the rows' mean square along
    /// each vector; they are left alone unless the solver has found eigenvectors.
    /// </summary>
    internal static SolveResult Solve(
        Samples samples,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options,
        double? squares,
        Span<double> variances)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Solver solver = options.Choose(Solver.Eigen, "PCA");
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        var data = new RowData(samples, call.Arena);
        signature.RequireFeatures(data.Features, nameof(samples));

        // A copy of the rows pays only if they are few, and are read several times.
        var request = new LanczosRequest(flag.Rows, 0, SolveMonitor.DefaultTolerance, 0);
        bool keeps = solver != Solver.Eigen || (RowCache.IsSmall(samples.Count, data.Features)
            && !ScatterAxes.PrefersDense(samples.Count, data.Features, request, flag.Rows));
        data.SurveyForSolve(keeps ? RowStorage.CachedIfSmall : RowStorage.Streamed, options, squares);
        SolveResult result = Solve(data, signature, flag, options, variances);
        call.Finish();
        flag.Span.CopyTo(basis);
        return result;
    }

    /// <summary>Solves for surveyed rows of any width above the signature's dimension.</summary>
    internal static SolveResult Solve(
        RowData data, Signature signature, Matrix flag, in SolveOptions options, Span<double> variances = default)
    {
        var objective = new RowObjective(data, signature, RowLoss.SquaredDistance);
        Solver solver = options.Choose(Solver.Eigen, "PCA");
        return solver == Solver.Eigen
            ? Decompose(ref objective, flag, options, variances)
            : objective.Minimize(solver, signature, flag, options);
    }

    private static SolveResult Decompose(
        ref RowObjective objective, Matrix flag, in SolveOptions options, Span<double> meanSquares)
    {
        ref RowData data = ref objective.Data;
        SolveMonitor monitor = objective.Monitor(options);
        Span<double> variances = data.Arena.Take(flag.Rows);
        bool hasManyEntries = data.Samples.Sparse.Entries >= SparseStart.FewestEntries && !options.DoublePrecision;
        double tolerance = data.IsSingle ? options.Tolerance ?? SinglePrecision.Tolerance
            : hasManyEntries && options.Tolerance is null ? SparseTolerance
            : monitor.EigenTolerance;
        var request = new LanczosRequest(flag.Rows, options.WarmStart ? flag.Rows : 0, tolerance, int.MaxValue)
        {
            Seed = options.Seed,
        };
        double residual = ScatterAxes.Solve(
            ref data, default, request, variances, flag, ref monitor, objective.Coefficients);
        double cost = data.TotalSquares - Vectors.Dot(objective.Coefficients, variances);
        if (data.IsSingle && monitor.Stop is null && !SinglePrecision.ResolvesResiduals(cost, data.TotalSquares))
        {
            data.IsSingle = false;
            request = request with { Given = flag.Rows, Tolerance = monitor.EigenTolerance, TrustStart = true };
            residual = ScatterAxes.Solve(
                ref data, default, request, variances, flag, ref monitor, objective.Coefficients);
            cost = data.TotalSquares - Vectors.Dot(objective.Coefficients, variances);
        }

        // For a close fit the subtraction suffers cancellation, so the cost is measured row by row.
        CanonicalBasis.FixSigns(flag);
        if (cost < Rounding.Cancellation * data.TotalSquares)
        {
            data.IsSingle = false;
            cost = objective.Pass(flag, data.Arena.TakeLike(flag)).Cost;
        }

        // Ritz vectors are uncorrelated too, so these hold even if the solve was cut short.
        if (!meanSquares.IsEmpty)
        {
            Vectors.Scale(variances, 1 / data.TotalWeight / data.Unit / data.Unit, meanSquares);
        }

        if (monitor.Stop is null)
        {
            monitor.Advance(cost, residual);
        }

        monitor.Cost = cost;
        return monitor.Result(Solver.Eigen, Bases.CountResolved(variances));
    }
}
