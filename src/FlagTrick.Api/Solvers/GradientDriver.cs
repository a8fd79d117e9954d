using System.Diagnostics;

namespace FlagTrick;

/// <summary>One gradient algorithm, as the driver sees it.</summary>
internal interface IStepRule
{
    /// <summary>Moves to a point of lower cost, or returns false if it finds none.</summary>
    bool TryStep<TObjective>(ref Search<TObjective> search, ref SolveMonitor monitor)
        where TObjective : IObjective, allows ref struct;
}

/// <summary>The loop that the gradient solvers share: stopping, progress, restarts and the canonical basis.</summary>
internal static class GradientDriver
{
    /// <summary>A floor on a gradient scale that can vanish at the optimum, as a share of one that cannot.</summary>
    private const double ScaleFloor = 1e-3;

    /// <summary>A stall counts as convergence when the gradient has fallen below this share of its scale.</summary>
    private const double StallResidual = 1e-4;

    /// <summary>Minimises from the basis and from each restart, and leaves the best flag in canonical form.</summary>
    /// <returns>How many basis vectors the cost depends on.</returns>
    public static int Minimize<TObjective>(
        TObjective objective,
        Solver solver,
        FlagShape shape,
        Matrix basis,
        ref SolveMonitor monitor,
        Arena arena,
        double? enough = null)
        where TObjective : IObjective, allows ref struct
    {
        using Arena.Scope scope = arena.Open();
        Matrix gradient = arena.TakeLike(basis);
        var starts = new BestStart(basis, monitor.Options, arena);
        var goal = new Goal(monitor.Tolerance) { Enough = enough };
        do
        {
            Descend(objective, solver, shape, basis, gradient, goal, ref monitor, arena);
        }
        while (starts.Next(ref monitor));

        if (monitor.Options.Restarts > 0)
        {
            objective.Evaluate(basis, gradient);
        }

        return Canonicalize(shape, basis, gradient, arena);
    }

    /// <summary>
    /// Orders each block by how steeply its vectors lower the cost, which is the objective's own criterion.
    /// </summary>
    public static int Canonicalize(FlagShape shape, Matrix basis, Matrix gradient, Arena arena)
    {
        double size = Vectors.MaxAbs(gradient.Span);
        if (!double.IsFinite(size))
        {
            CanonicalBasis.FixSigns(basis);
            return basis.Rows;
        }

        Vectors.Scale(gradient.Span, -Rounding.UnitScale(size));
        CanonicalBasis.Order(shape, basis, gradient, arena);
        return Bases.CountResolved(basis, gradient, arena);
    }

    /// <summary>
    /// One run from the basis. Leaves the flag there, and a positive multiple of its Euclidean gradient.
    /// </summary>
    public static void Descend<TObjective>(
        TObjective objective,
        Solver solver,
        FlagShape shape,
        Matrix basis,
        Matrix gradient,
        Goal goal,
        ref SolveMonitor monitor,
        Arena arena)
        where TObjective : IObjective, allows ref struct
    {
        using Arena.Scope scope = arena.Open();
        var search = new Search<TObjective>(objective, shape, basis, canonicalMetric: solver == Solver.Descent, arena);
        switch (solver)
        {
            case Solver.Descent:
                Iterate(new SteepestDescent(basis, arena), ref search, goal, ref monitor);
                break;
            case Solver.ConjugateGradient:
                Iterate(new ConjugateGradient(basis, arena), ref search, goal, ref monitor);
                break;
            case Solver.TrustRegion:
                Iterate(new TrustRegion(basis, arena), ref search, goal, ref monitor);
                break;
            case Solver.Lbfgs:
                Iterate(new Lbfgs(basis, arena, goal.Curvatures), ref search, goal, ref monitor);
                break;
            default:
                throw new UnreachableException($"{solver} has no step rule.");
        }

        monitor.Evaluations += search.Evaluations;
        search.Current.Basis.CopyTo(basis);
        search.Current.Euclidean.CopyTo(gradient);
    }

    private static void Iterate<TRule, TObjective>(
        TRule rule, ref Search<TObjective> search, Goal goal, ref SolveMonitor monitor)
        where TRule : struct, IStepRule
        where TObjective : IObjective, allows ref struct
    {
        search.Evaluate(ref search.Current);
        monitor.Cost = search.Current.Cost / search.Unit;
        if (!search.Current.IsFinite)
        {
            monitor.Stop = StopReason.NonFiniteCost;
            return;
        }

        double firstNorm = Math.Max(search.Current.EuclideanNorm, goal.GradientScale * search.Unit / ScaleFloor);
        Span<double> recentCosts = stackalloc double[Goal.Window];
        recentCosts.Fill(double.PositiveInfinity);
        monitor.Residual = Residual(search.Current, firstNorm);
        while (monitor.Stop is null)
        {
            if (monitor.Residual <= goal.Tolerance || monitor.Cost <= goal.Enough)
            {
                monitor.Stop = StopReason.ToleranceReached;
            }
            else if (!monitor.ShouldStop())
            {
                search.MetNonFinite = false;
                if (rule.TryStep(ref search, ref monitor))
                {
                    ref double earlier = ref recentCosts[monitor.Iterations % Goal.Window];
                    double progress = goal.ByProgress
                        ? (earlier - search.Current.Cost) / Math.Abs(search.Current.Cost)
                        : double.PositiveInfinity;
                    earlier = search.Current.Cost;
                    monitor.Advance(
                        search.Current.Cost / search.Unit, Math.Min(progress, Residual(search.Current, firstNorm)));
                }
                else
                {
                    monitor.Stop ??= search.MetNonFinite
                        ? StopReason.NonFiniteCost
                        : JudgeStall(search.Current, firstNorm, monitor.TermSize * search.Unit);
                }
            }
        }
    }

    // A line search that finds no lower cost has reached a minimum only if the gradient has all but vanished too.
    private static StopReason JudgeStall(in SearchPoint point, double firstNorm, double termSize)
    {
        double scale = Math.Max(Math.Max(firstNorm, point.EuclideanNorm), Math.Abs(point.Cost));
        return point.GradientNorm <= StallResidual * Math.Max(scale, ScaleFloor * termSize)
            ? StopReason.PrecisionReached
            : StopReason.NoDescent;
    }

    // Where the Euclidean gradient vanishes too, as at an exact fit, the first one supplies the scale.
    private static double Residual(in SearchPoint point, double firstNorm) =>
        point.GradientNorm == 0 ? 0 : point.GradientNorm / Math.Max(point.EuclideanNorm, ScaleFloor * firstNorm);
}
