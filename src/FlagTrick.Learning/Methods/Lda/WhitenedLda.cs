namespace FlagTrick;

/// <summary>
/// LDA after whitening by the shrunk within-class covariance. The denominator is then the identity, so the optimum
/// is the leading eigenvectors of the between-class covariance; where those tie at zero, total variance decides.
/// </summary>
internal static class WhitenedLda
{
    /// <summary>A separation below this share of the first ties with 0.</summary>
    private const double Tie = 1e-10;

    /// <summary>A whitened between-class variance below this is rounding.</summary>
    private const double NoSeparation = 1e-20;

    /// <summary>Sets the whitening, and writes the flag in the whitened space.</summary>
    /// <param name="data">Labelled rows whose variance is of order 1.</param>
    /// <param name="classes">The bound on the labels.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="whitening">Its arrays are reused if they have the right size.</param>
    /// <param name="result">Receives the flag.</param>
    /// <param name="options">The solver and its limits.</param>
    public static SolveResult Solve(
        RowData data, int classes, Signature signature, ref Whitening whitening, Matrix result, in SolveOptions options)
    {
        Arena arena = data.Arena;
        using Arena.Scope scope = arena.Open();
        Solver solver = options.Choose(Solver.Newton, "LDA");
        var monitor = new SolveMonitor(options, peers: data.Peers) { CostUnit = -1 };
        ClassScatters scatters = ClassScatters.Of(ref data, classes, signature.Dimension + 1, keepSpan: true);
        double share = 1 / data.TotalWeight / data.Unit / data.Unit;
        Vectors.Scale(scatters.Within, share);

        // In the coordinates of the whitening's own axes, it only scales each one, and the within part is diagonal.
        Span<double> variances = arena.Take(scatters.Order);
        Matrix axes = Whitening.Learn(ref whitening, scatters.Within, scatters.Frame, arena, variances);
        Matrix means = arena.TakeLike(scatters.BetweenRoot);
        Product.Dots(scatters.BetweenRoot, axes, means);
        Vectors.ScaleColumns(means, whitening.Gains, means);
        Vectors.Scale(means, 1 / Math.Sqrt(data.TotalWeight) / data.Unit);
        Matrix between = ClassScatters.Outer(means, arena), total = arena.Copy(between);
        for (int axis = 0, resolved = Bases.CountResolved(variances); axis < resolved; axis++)
        {
            total[axis, axis] += variances[axis] * whitening.Gains[axis] * whitening.Gains[axis];
        }

        Matrix flag = arena.Take(signature.Dimension, scatters.Order);
        Span<double> separations = arena.Take(flag.Rows);
        Separate(means, between, separations, flag, arena);
        int separating = 0;
        while (separating < flag.Rows && separations[separating] > (Tie * separations[0]) + NoSeparation)
        {
            separating++;
        }

        BreakTies(total, flag, separating, arena);
        Confirm(solver, between, separations, signature, flag, ref monitor, arena);
        Matrix rotated = arena.TakeLike(flag);
        Product.Set(flag, axes, rotated);
        scatters.FromFrame(rotated, result);
        CanonicalBasis.FixSigns(result);
        return monitor.Result(solver, LdaProblem.CountSupported(total, flag, arena));
    }

    // The leading eigenvectors of M'M, for class means M. With few classes they come from the smaller MM'.
    private static void Separate(Matrix means, Matrix between, Span<double> separations, Matrix flag, Arena arena)
    {
        if (means.Rows >= means.Columns)
        {
            SymmetricEigen.Leading(between, separations, flag, arena);
            return;
        }

        using Arena.Scope scope = arena.Open();
        int count = Math.Min(means.Rows, flag.Rows);
        Matrix gram = arena.Take(means.Rows, means.Rows), mixes = arena.Take(count, means.Rows);
        Product.Dots(means, means, gram);
        separations.Clear();
        SymmetricEigen.Leading(gram, separations[..count], mixes, arena);
        Product.Set(mixes, means, flag.Slice(0, count));
        GramSchmidt.Run(flag.Slice(0, count), 0, arena);
    }

    // The rest of the flag is the leading axes of the total covariance, outside the separating directions.
    private static void BreakTies(Matrix total, Matrix flag, int separating, Arena arena)
    {
        if (separating == flag.Rows)
        {
            return;
        }

        using Arena.Scope scope = arena.Open();
        Matrix taken = flag.Slice(0, separating);
        Matrix rest = flag.Slice(separating, flag.Rows - separating);
        Matrix remaining = arena.Copy(total), parts = arena.TakeLike(taken);
        GramSchmidt.Remove(remaining, taken, arena.Take(total.Rows, separating));
        Product.Set(taken, remaining, parts);
        Product.AddTransposed(taken, parts, remaining, -1);

        // The taken directions must rank below even those of no variance.
        Product.AddTransposed(taken, taken, remaining, -Vectors.MaxAbs(total));
        remaining.MirrorLower();
        SymmetricEigen.Leading(remaining, arena.Take(rest.Rows), rest, arena);
        GramSchmidt.Run(flag, separating, arena);
    }

    // This flag is Newton's first step and the other solvers' start, so each has only to measure it.
    private static void Confirm(
        Solver solver,
        Matrix between,
        ReadOnlySpan<double> eigenvalues,
        Signature signature,
        Matrix flag,
        ref SolveMonitor monitor,
        Arena arena)
    {
        Matrix identity = arena.TakeLike(between);
        Matrix gradient = arena.TakeLike(flag);
        identity.SetIdentity();
        var objective = new TraceRatioObjective<DensePencil>(new DensePencil(between, identity), signature, arena);
        if (solver == Solver.Newton)
        {
            monitor.Evaluations++;
            double cost = objective.Evaluate(flag, gradient);

            // With B the identity, Newton's certificate is the flag's shortfall from the eigenvalues' ratio.
            ReadOnlySpan<double> weights = signature.VectorWeights;
            double best = Vectors.Dot(eigenvalues, weights) / TensorPrimitives.Sum(weights);
            monitor.Advance(cost, Math.Abs(best + cost) / Math.Max(Math.Max(best, -cost), NoSeparation));
        }
        else
        {
            GradientDriver.Descend(
                objective, solver, signature.Shape, flag, gradient, new Goal(monitor.Tolerance), ref monitor, arena);
        }
    }
}
