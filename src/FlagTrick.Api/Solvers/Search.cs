namespace FlagTrick;

/// <summary>A flag, with the cost and the gradients there.</summary>
internal struct SearchPoint(Matrix basis, Arena arena)
{
    public readonly Matrix Basis = basis;
    public readonly Matrix Euclidean = arena.TakeLike(basis);
    public readonly Matrix Gradient = arena.TakeLike(basis);
    public double Cost;
    public double EuclideanNorm;

    /// <summary>The Riemannian gradient's norm, in the solver's metric.</summary>
    public double GradientNorm;

    public readonly bool IsFinite => double.IsFinite(Cost) && double.IsFinite(EuclideanNorm);
}

/// <summary>What every gradient solver works on: the objective, the current point and a trial point.</summary>
internal ref struct Search<TObjective>(
    TObjective objective, FlagShape shape, Matrix start, bool canonicalMetric, Arena arena)
    where TObjective : IObjective, allows ref struct
{
    public TObjective Objective = objective;
    public SearchPoint Current = new(arena.Copy(start), arena);
    public SearchPoint Trial = new(arena.TakeLike(start), arena);
    public long Evaluations;

    /// <summary>Whether the current step met a value that is not finite.</summary>
    public bool MetNonFinite;

    /// <summary>
    /// A power of two that brings the first gradient near 1, so that no product of gradients overflows.
    /// </summary>
    public double Unit;

    public readonly FlagShape Shape => shape;

    public readonly Arena Arena => arena;

    /// <summary>The change in cost that rounding alone can cause.</summary>
    public readonly double Noise => 16 * Rounding.Epsilon * Math.Max(Math.Abs(Current.Cost), Current.EuclideanNorm);

    public void Evaluate(ref SearchPoint point)
    {
        Evaluations++;
        point.Cost = Objective.Evaluate(point.Basis, point.Euclidean);
        if (Unit == 0)
        {
            double size = Vectors.MaxAbs(point.Euclidean.Span);
            Unit = double.IsFinite(size) ? Rounding.UnitScale(size) : 1;
        }

        point.Cost *= Unit;
        Vectors.Scale(point.Euclidean.Span, Unit);
        point.EuclideanNorm = Vectors.Norm(point.Euclidean.Span);
        MetNonFinite |= !point.IsFinite;
        point.Euclidean.Span.CopyTo(point.Gradient.Span);
        if (canonicalMetric)
        {
            TangentSpace.CanonicalGradient(shape, point.Basis, point.Gradient, arena);

            // Near a solution the gradient's normal part swamps <G, R> with rounding, so the norm uses R alone.
            using Arena.Scope scope = arena.Open();
            Matrix inside = arena.Take(point.Basis.Rows, point.Basis.Rows);
            Product.Dots(point.Gradient, point.Basis, inside);
            point.GradientNorm = Math.Sqrt(
                Vectors.Dot(point.Gradient, point.Gradient) - (Vectors.Dot(inside, inside) / 2));
        }
        else
        {
            TangentSpace.Project(shape, point.Basis, point.Gradient, arena);
            point.GradientNorm = Vectors.Norm(point.Gradient.Span);
        }
    }

    /// <summary>Moves to the trial point, which then holds the previous one.</summary>
    public void Accept() => (Current, Trial) = (Trial, Current);

    /// <summary>Carries a vector into the current tangent space.</summary>
    public readonly void Transport(Matrix vector) => TangentSpace.Project(shape, Current.Basis, vector, arena);
}
