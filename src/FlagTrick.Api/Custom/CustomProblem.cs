namespace FlagTrick;

/// <summary>Minimises your own objective over flags, and checks its gradient. A struct objective is copied.</summary>
public static class CustomProblem
{
    /// <summary>
    /// Finds a local minimum, by L-BFGS from a random flag unless the options say otherwise. A cost that turns NaN
    /// ends the solve with <see cref="StopReason.NonFiniteCost"/> and the last good flag.
    /// </summary>
    /// <typeparam name="TObjective">The objective's type.</typeparam>
    /// <param name="objective">The cost. It may call this library with the same workspace.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="options">The solver and its limits.</param>
    public static SolveResult Solve<TObjective>(
        TObjective objective,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
        where TObjective : IFlagObjective, allows ref struct =>
        Minimize(
            new BasisObjective<TObjective>(objective, signature), Solver.Lbfgs, signature, basis, workspace, options);

    /// <summary>
    /// Like <see cref="Solve"/>, but by default with a trust region that uses the objective's Hessian.
    /// </summary>
    public static SolveResult SolveWithHessian<TObjective>(
        TObjective objective,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
        where TObjective : IHessianObjective, allows ref struct =>
        Minimize(
            new HessianObjective<TObjective>(objective, signature),
            Solver.TrustRegion,
            signature,
            basis,
            workspace,
            options);

    /// <summary>Like <see cref="Solve"/>, for a function of the projector, which is lifted to the flag.</summary>
    public static SolveResult SolveProjector<TObjective>(
        TObjective objective,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
        where TObjective : IProjectorObjective, allows ref struct =>
        Minimize(
            new LiftedObjective<TObjective>(objective, signature, workspace.Arena),
            Solver.Lbfgs,
            signature,
            basis,
            workspace,
            options);

    /// <summary>
    /// Compares the gradient with finite differences at random flags, and tests the cost under block rotations.
    /// </summary>
    public static GradientCheck Check<TObjective>(
        TObjective objective, Signature signature, Workspace workspace, int seed = 0)
        where TObjective : IFlagObjective, allows ref struct =>
        GradientCheck.Run(new BasisObjective<TObjective>(objective, signature), signature, workspace, seed);

    /// <summary>Like <see cref="Check"/>, for a function of the projector.</summary>
    public static GradientCheck CheckProjector<TObjective>(
        TObjective objective, Signature signature, Workspace workspace, int seed = 0)
        where TObjective : IProjectorObjective, allows ref struct =>
        GradientCheck.Run(
            new LiftedObjective<TObjective>(objective, signature, workspace.Arena), signature, workspace, seed);

    private static SolveResult Minimize<TObjective>(
        TObjective objective,
        Solver best,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options)
        where TObjective : IObjective, allows ref struct
    {
        using Call call = Call.Begin(workspace);
        Solver solver = options.Choose(best, "a custom objective");
        var monitor = new SolveMonitor(options);
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        if (!options.WarmStart)
        {
            Bases.Randomize(flag, options.Seed, call.Arena);
        }

        GradientDriver.Minimize(objective, solver, signature.Shape, flag, ref monitor, call.Arena);
        flag.Span.CopyTo(basis);
        return monitor.Result(solver, flag.Rows);
    }
}
