namespace FlagTrick;

/// <summary>Robust subspace recovery: the flag that minimises sum |x - Px|, the least absolute deviation.</summary>
/// <remarks>
/// Szwagier and Pennec, eq. 13. A NaN or an infinity in the rows is an error that names its cell.
/// <para>
/// The solver is fast median flag. It weights each row by 1 / max(r, d), where r is its residual and d = 1e-11 |x|, and
/// moves to the leading eigenvectors of the weighted scatter S. After one such exact step, the move is predicted from
/// SU by first-order perturbation, with the exact step's spectrum standing in for the rest of S. That costs one pass,
/// and Anderson mixing accelerates it. A step that raises the cost is dropped, and when cheap steps stop paying an
/// exact one follows.
/// </para>
/// <para>
/// It stops when the move is below the tolerance and the predicted gain is near its square. With noiseless inliers the
/// gain is only proportional to the move, so the solve goes on until the subspace is exact. An exact step that raises
/// the cost counts as convergence only if it is under 1e-4 radians or the cost is flat along it.
/// </para>
/// <para>
/// A row that the flag touches gets so much weight that every move looks negligible. The solver then raises d to 1e-4
/// |x|, converges, lowers d again in two stages, and keeps the better flag.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// var signature = new Signature(features: 13, [1, 2, 5]);
/// double[] basis = new double[signature.BasisLength];
/// using Workspace workspace = WorkspacePool.Shared.Rent();
/// RobustProblem.Solve(rows, signature, basis, workspace);
/// SolveResult again = RobustProblem.Solve(rows, signature, basis, workspace, new() { WarmStart = true });
/// </code>
/// </example>
public static class RobustProblem
{
    /// <summary>
    /// Finds a local minimum, by fast median flag from nested PCA unless the options say otherwise. Rows are centred
    /// only if the samples have a centre.
    /// </summary>
    /// <inheritdoc cref="PcaProblem.Solve(Samples, Signature, Span{double}, Workspace, in SolveOptions)"/>
    public static SolveResult Solve(
        Samples samples,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Solver solver = options.Choose(Solver.FastMedianFlag, "the robust problem");
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        var data = new RowData(samples, call.Arena);
        signature.RequireFeatures(data.Features, nameof(samples));
        data.SurveyForSolve(RowStorage.CachedIfSmall, options);
        var objective = new RowObjective(data, signature, RowLoss.Distance);
        SolveResult result =
            solver == Solver.FastMedianFlag
                ? FastMedianFlag.Solve(objective, signature, flag, options)
                : objective.Minimize(solver, signature, flag, options);
        call.Finish();
        flag.Span.CopyTo(basis);
        return result;
    }

    /// <inheritdoc cref="PcaProblem.Evaluate"/>
    public static double Evaluate(
        Samples samples, Signature signature, ReadOnlySpan<double> basis, Span<double> gradient, Workspace workspace) =>
        RowObjective.Evaluate(samples, signature, RowLoss.Distance, basis, gradient, workspace);
}
