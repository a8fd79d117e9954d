namespace FlagTrick;

/// <summary>The common end of every problem's public <c>Evaluate</c>.</summary>
internal static class Evaluation
{
    /// <summary>
    /// Returns the objective, and writes its gradient unless that is empty, both in the monitor's units.
    /// </summary>
    public static double Run<TObjective>(
        ref TObjective objective,
        Signature signature,
        Matrix basis,
        Span<double> gradient,
        SolveMonitor units,
        Arena arena)
        where TObjective : IObjective, allows ref struct
    {
        if (!gradient.IsEmpty)
        {
            signature.RequireBasis(gradient.Length, nameof(gradient));
        }

        Matrix result = arena.TakeLike(basis);
        units.Cost = objective.Evaluate(basis, result);
        if (!gradient.IsEmpty)
        {
            TensorPrimitives.Multiply(result.Span, units.CostUnit, gradient);
            Vectors.Scale(gradient, units.IsSquared ? units.CostUnit : 1);
        }

        return units.Result(Solver.Automatic, 0).Objective;
    }
}
