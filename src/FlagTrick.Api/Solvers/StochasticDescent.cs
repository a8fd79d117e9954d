using System.Numerics;

namespace FlagTrick;

/// <summary>A cost that is estimated on a new random batch at each step.</summary>
internal interface IStochasticObjective : IObjective
{
    /// <summary>Chooses the batch that the next evaluations take.</summary>
    void Draw(ref SplitMix random);

    /// <summary>Moves any parameters of its own, given the step's number and its share of the full rate.</summary>
    void Adapt(int step, double schedule);
}

/// <summary>
/// Adam on orthonormal bases: each step projects a batch's gradient onto the tangent space, and moves. Every few
/// steps it returns to the nearest basis. The rate rises for a few steps and then falls to 0, so the solve ends with
/// its schedule.
/// </summary>
internal static class StochasticDescent
{
    private const int Steps = 200, RisingSteps = 10;

    /// <summary>A step is short, so the basis stays nearly orthonormal for a few of them.</summary>
    private const int StepsPerReturn = 4;

    /// <summary>The rate, as a share of a typical entry of a unit vector.</summary>
    private const double Rate = 0.06;

    /// <summary>How much of the running cost, which the observer sees, each batch replaces.</summary>
    private const double Smoothing = 0.05;

    /// <typeparam name="TObjective">The cost.</typeparam>
    /// <typeparam name="T">The precision of the products.</typeparam>
    public static void Minimize<TObjective, T>(
        ref TObjective objective, Matrix basis, ref SolveMonitor monitor, Arena arena)
        where TObjective : IStochasticObjective, allows ref struct
        where T : unmanaged, INumberBase<T>
    {
        using Arena.Scope scope = arena.Open();
        Matrix gradient = arena.TakeLike(basis);
        var moments = new AdamMoments(basis, arena);
        var random = new SplitMix(monitor.Options.Seed);
        int steps = Math.Min(Steps, monitor.Options.MaxIterations ?? Steps);
        monitor.Cost = double.NaN;
        for (int step = 1; !monitor.ShouldStop(); step++)
        {
            using Arena.Scope inner = arena.Open();
            objective.Draw(ref random);
            double cost = objective.Evaluate(basis, gradient);
            monitor.Evaluations++;
            if (!double.IsFinite(cost + Vectors.MaxAbs(gradient.Span)))
            {
                monitor.Stop = StopReason.NonFiniteCost;
                break;
            }

            double left = 1 - (step / (steps + 1.0)), schedule = Math.Min(1, (double)step / RisingSteps) * left;
            Subtract<T>(Overlap<T>(gradient, basis, arena), basis, gradient, arena);
            moments.Step(gradient, step, Rate / Math.Sqrt(basis.Columns) * schedule, basis);
            objective.Adapt(step, schedule);
            if (step % StepsPerReturn == 0)
            {
                Retract<T>(basis, arena);
            }

            monitor.Advance(step == 1 ? cost : double.Lerp(monitor.Cost, cost, Math.Max(Smoothing, 1.0 / step)), left);
            monitor.Stop = step == Steps || left <= monitor.Options.Tolerance ? StopReason.ToleranceReached : null;
        }

        GramSchmidt.Run(basis, 0, arena);
    }

    // One Newton-Schulz step toward the polar factor squares the error, and the next one removes the rest.
    private static void Retract<T>(Matrix basis, Arena arena)
        where T : unmanaged, INumberBase<T>
    {
        Matrix error = Overlap<T>(basis, basis, arena);
        for (int vector = 0; vector < basis.Rows; vector++)
        {
            error[vector, vector] -= 1;
        }

        Vectors.Scale(error, 0.5);
        Subtract<T>(error, basis, basis, arena);
    }

    // The symmetric part of left right'.
    private static Matrix Overlap<T>(Matrix left, Matrix right, Arena arena)
        where T : unmanaged, INumberBase<T>
    {
        Matrix overlap = arena.Take(left.Rows, right.Rows);
        using Arena.Scope scope = arena.Open();
        Matrix mirror = arena.TakeLike(overlap);
        SplitProduct<T>.Dots(SplitProduct<T>.Copy(left, arena), SplitProduct<T>.Copy(right, arena), overlap, arena);
        overlap.TransposeTo(mirror);
        Vectors.AddScaled(overlap, 1, mirror);
        Vectors.Scale(overlap, 0.5);
        return overlap;
    }

    // result -= mix rows. It overwrites the mix, and the result may be the rows.
    private static void Subtract<T>(Matrix mix, Matrix rows, Matrix result, Arena arena)
        where T : unmanaged, INumberBase<T>
    {
        using Arena.Scope scope = arena.Open();
        Vectors.Scale(mix, -1);
        SplitProduct<T>.Add(SplitProduct<T>.Copy(mix, arena), SplitProduct<T>.Copy(rows, arena), result, arena);
    }
}
