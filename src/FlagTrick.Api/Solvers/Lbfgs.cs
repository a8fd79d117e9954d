namespace FlagTrick;

/// <summary>
/// Limited-memory BFGS under the embedded metric. Each pair stays in the tangent space where it was made and the
/// direction is projected once, which costs one transport a step instead of two for every pair.
/// </summary>
/// <remarks>The two-loop recursion of Nocedal and Wright, Numerical Optimization (2006), Algorithm 7.4.</remarks>
internal struct Lbfgs(Matrix shape, Arena arena, Curvatures known = default) : IStepRule
{
    /// <summary>A pair is kept if the cosine between its move and its change of gradient is above this.</summary>
    private const double LeastCosine = 1e-10;

    private const int Memory = 12;
    private const double Flatness = 0.9;

    private readonly Matrix direction = arena.TakeLike(shape);
    private readonly Matrix moves = arena.Take(Memory, shape.Span.Length);
    private readonly Matrix changes = arena.Take(Memory, shape.Span.Length);
    private readonly Matrix curvatures = arena.Take(1, Memory);
    private int count;
    private int next;
    private double scale;

    public bool TryStep<TObjective>(ref Search<TObjective> search, ref SolveMonitor monitor)
        where TObjective : IObjective, allows ref struct
    {
        TensorPrimitives.Negate<double>(search.Current.Gradient.Span, direction.Span);
        double firstScale = known.IsEmpty ? 0.1 / search.Current.GradientNorm : 1 / search.Unit;
        ApplyInverseHessian(count > 0 ? scale : firstScale, search.Current.Basis);
        search.Transport(direction);
        double step = LineSearch.Run(
            ref search, direction, Vectors.Dot(search.Current.Gradient, direction), 1, Flatness);
        if (step == 0)
        {
            bool hadMemory = count > 0;
            count = 0;
            return hadMemory && TryStep(ref search, ref monitor);
        }

        Matrix change = search.Trial.Gradient;
        Vectors.Combine(search.Current.Gradient, -1, change, change);
        search.Transport(change);
        search.Transport(direction);
        double curvature = step * Vectors.Dot(direction, change);
        double squaredChange = Vectors.Dot(change, change);

        // A pair without positive curvature would spoil the estimate's definiteness.
        if (curvature > LeastCosine * step * Vectors.Norm(direction.Span) * Math.Sqrt(squaredChange))
        {
            TensorPrimitives.Multiply(direction.Span, step, moves[next]);
            change.Span.CopyTo(changes[next]);
            curvatures[0, next] = curvature;
            if (!known.IsEmpty)
            {
                known.Divide(search.Current.Basis, change, arena);
                squaredChange = Vectors.Dot(change.Span, changes[next]);
            }

            scale = curvature / squaredChange;
            next = (next + 1) % Memory;
            count = Math.Min(count + 1, Memory);
        }

        return true;
    }

    private readonly void ApplyInverseHessian(double firstGuess, Matrix basis)
    {
        Span<double> vector = direction.Span;
        Span<double> shares = stackalloc double[Memory];
        for (int age = 0; age < count; age++)
        {
            int slot = (next + Memory - 1 - age) % Memory;
            shares[age] = Vectors.Dot(moves[slot], vector) / curvatures[0, slot];
            Vectors.AddScaled(vector, -shares[age], changes[slot]);
        }

        if (!known.IsEmpty)
        {
            known.Divide(basis, direction, arena);
        }

        Vectors.Scale(vector, firstGuess);
        for (int age = count - 1; age >= 0; age--)
        {
            int slot = (next + Memory - 1 - age) % Memory;
            Vectors.AddScaled(
                vector, shares[age] - (Vectors.Dot(changes[slot], vector) / curvatures[0, slot]), moves[slot]);
        }
    }
}
