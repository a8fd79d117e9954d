namespace FlagTrick;

/// <summary>
/// The line search of every solver: sufficient decrease, and on request a flattened slope (strong Wolfe).
/// </summary>
/// <remarks>
/// Nocedal and Wright, Numerical Optimization (2006), chapter 3. The two conditions are
/// cost(t) &lt;= cost(0) + c1 t slope(0) and |slope(t)| &lt;= c2 |slope(0)|.
/// </remarks>
internal static class LineSearch
{
    private const double SufficientDecrease = 1e-4;
    private const int MaxTrials = 50;

    /// <summary>No step goes further than this, as the retraction saturates.</summary>
    private const double MaxDistance = 4;

    /// <summary>Moves the search along a descent direction.</summary>
    /// <param name="search">Its current point moves.</param>
    /// <param name="direction">A tangent at the current point.</param>
    /// <param name="slope">The cost's derivative along it.</param>
    /// <param name="step">The first step to try.</param>
    /// <param name="flatness">The share of the slope that may remain; infinite to ask only for a decrease.</param>
    /// <returns>The step taken, or 0.</returns>
    public static double Run<TObjective>(
        ref Search<TObjective> search, Matrix direction, double slope, double step, double flatness)
        where TObjective : IObjective, allows ref struct
    {
        using Arena.Scope scope = search.Arena.Open();
        var curve = new PolarRetraction(search.Current.Basis, direction, search.Arena);
        double longest = MaxDistance / Vectors.Norm(direction.Span);
        (double Step, double Cost, double Slope) low = (0, search.Current.Cost, slope);
        (double Step, double Cost) high = (double.PositiveInfinity, 0);
        step = Math.Min(step, longest);
        for (int trial = 0; trial < MaxTrials && step > 0 && slope < 0; trial++)
        {
            curve.Move(step, search.Trial.Basis);
            search.Evaluate(ref search.Trial);
            double cost = search.Trial.IsFinite ? search.Trial.Cost : double.PositiveInfinity;
            if (cost < low.Cost && cost <= search.Current.Cost + (SufficientDecrease * step * slope))
            {
                double newSlope = Vectors.Dot(search.Trial.Gradient, direction);
                if (Math.Abs(newSlope) <= -flatness * slope || step == longest || trial >= 8)
                {
                    search.Accept();
                    return step;
                }

                high = newSlope * (high.Step - low.Step) > 0 ? (low.Step, low.Cost) : high;
                double secant =
                    newSlope > low.Slope ? step - (newSlope * (step - low.Step) / (newSlope - low.Slope)) : longest;
                low = (step, cost, newSlope);
                if (double.IsInfinity(high.Step))
                {
                    step = Math.Min(Math.Clamp(secant, 1.2 * step, 8 * step), longest);
                    continue;
                }
            }
            else
            {
                high = (step, cost);
                if (Math.Abs((step - low.Step) * slope) <= search.Noise / 16 || (low.Step > 0 && trial >= 8))
                {
                    break;
                }
            }

            // The least point of the parabola through both ends, kept away from them.
            double width = high.Step - low.Step;
            double share = -low.Slope * width / (2 * (high.Cost - low.Cost - (low.Slope * width)));
            step = low.Step + (width * (share > 0.1 ? Math.Min(share, low.Step == 0 ? 0.5 : 0.9) : 0.1));
        }

        if (low.Step == 0)
        {
            return 0;
        }

        curve.Move(low.Step, search.Trial.Basis);
        search.Evaluate(ref search.Trial);
        if (!search.Trial.IsFinite)
        {
            return 0;
        }

        search.Accept();
        return low.Step;
    }
}
