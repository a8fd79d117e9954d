namespace FlagTrick;

/// <summary>What a row's direction costs, where t = sqrt(x'Px) / |x| is the cosine of its angle to the flag.</summary>
public enum AngularLoss
{
    /// <summary>arccos t, whose minimum is a median of the directions.</summary>
    Angle = 0,

    /// <summary>-t, whose minimum is the Grassmann average.</summary>
    Cosine = 1,

    /// <summary>-t^2, whose minimum is nested PCA of the unit rows.</summary>
    SquaredCosine = 2,
}

/// <summary>
/// The flag nearest in angle to the rows' directions. A row's length does not matter; a zero row costs nothing.
/// </summary>
/// <remarks>Szwagier and Pennec, section 4.2.3.</remarks>
public static class AngularProblem
{
    /// <summary>A wide flag has close eigenvalues, which cost a gradient solver thousands of steps.</summary>
    private const int FewestToReweight = 8;

    /// <summary>
    /// Finds a local minimum of the loss from nested PCA. Unless the options name a solver, it takes L-BFGS, or from
    /// eight dimensions fast median flag.
    /// </summary>
    public static SolveResult Solve(
        Samples samples,
        AngularLoss loss,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Solver solver = options.Choose(Solver.Lbfgs, "the angular problem");
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        bool reweights = options.Solver == Solver.Automatic && flag.Rows >= FewestToReweight;
        var data = new RowData(samples, call.Arena);
        signature.RequireFeatures(data.Features, nameof(samples));
        data.SurveyForSolve(RowStorage.CachedIfSmall, reweights ? options : options with { DoublePrecision = true });
        var objective = new RowObjective(data, signature, ToRowLoss(loss));
        SolveResult result = reweights
            ? Reweight(objective, signature, flag, options)
            : objective.Minimize(solver, signature, flag, options);
        call.Finish();
        flag.Span.CopyTo(basis);
        return result;
    }

    /// <summary>The weighted sum of the loss at a flag, and its Euclidean gradient unless that span is empty.</summary>
    public static double Evaluate(
        Samples samples,
        AngularLoss loss,
        Signature signature,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace) =>
        RowObjective.Evaluate(samples, signature, ToRowLoss(loss), basis, gradient, workspace);

    // A reweighted step is sure to descend only for rows within 45 degrees of the flag. If one fails, L-BFGS goes on.
    private static SolveResult Reweight(
        RowObjective objective, Signature signature, Matrix flag, in SolveOptions options)
    {
        var deadline = Deadline.After(options.TimeLimit, options.Cancellation);
        SolveResult first = FastMedianFlag.Solve(objective, signature, flag, options);
        if (first.Stop != StopReason.NoDescent)
        {
            return first;
        }

        objective.Data.IsSingle = false;
        SolveOptions rest = options with
        {
            WarmStart = true,
            Restarts = 0,
            Observer = null,
            TimeLimit = deadline.Remaining,
            MaxIterations = options.MaxIterations - first.Iterations,
        };
        SolveResult last = objective.Minimize(Solver.Lbfgs, signature, flag, rest);
        return last with
        {
            Iterations = first.Iterations + last.Iterations,
            Evaluations = first.Evaluations + last.Evaluations,
        };
    }

    private static RowLoss ToRowLoss(AngularLoss loss)
    {
        Require.Defined(loss);
        return loss == AngularLoss.Angle ? RowLoss.Angle
            : loss == AngularLoss.Cosine ? RowLoss.Cosine
            : RowLoss.SquaredCosine;
    }
}
