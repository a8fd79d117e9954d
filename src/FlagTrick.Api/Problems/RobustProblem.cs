namespace FlagTrick;

/// <summary>Robust subspace recovery: the flag that minimises sum |x - Px|, the least absolute deviation.</summary>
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
        var objective = new RowObjective(RowData.Prepare(samples, signature, call.Arena), signature, RowLoss.Distance);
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
