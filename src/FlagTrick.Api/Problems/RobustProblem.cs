namespace FlagTrick;

/// <summary>Robust subspace recovery: the flag that minimises sum |x - Px|, the least absolute deviation.</summary>
/// <remarks>Szwagier and Pennec, eq. 13. A NaN or an infinity in the rows is an error that names its cell.</remarks>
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
