namespace FlagTrick;

/// <summary>
/// LDA. Without whitening it is the paper's problem. With it the denominator is the identity, so the optimum is the
/// leading eigenvectors of the between-class covariance; where those tie at zero, total variance decides.
/// </summary>
internal sealed class LdaFitter(int features, ReadOnlySpan<int> dimensions, FitOptions options, int classes)
    : Fitter(Method.Lda, features, features, dimensions, options)
{
    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Require.InRange(classes, 2, int.MaxValue, "The number of classes");
        if (Preprocessor.Scaling != Scaling.Whiten)
        {
            // The centre makes no difference to the problem, and leaving it out saves a copy in each pass.
            Samples rows = Preprocessor.Scaling == Scaling.None ? samples : Preprocessor.Affine(samples);
            return LdaProblem.Solve(rows, classes, Signature, Basis, workspace, SolveOptions);
        }

        Arena arena = workspace.Arena;
        Solver solver = Options.Solve.Choose(Solver.Newton, "LDA");
        var monitor = new SolveMonitor(Options.Solve, peers: samples.Peers) { CostUnit = -1 };
        var data = new RowData(Preprocessor.Affine(samples), arena, classes);
        ClassScatters scatters = ClassScatters.Of(ref data, classes, Signature.Dimension + 1, keepSpan: true);
        Vectors.Scale(scatters.Between, 1 / data.TotalWeight / data.Unit / data.Unit);
        Vectors.Scale(scatters.Within, 1 / data.TotalWeight / data.Unit / data.Unit);

        // In the coordinates of the whitening's own axes, it only scales each one.
        Matrix axes = Preprocessor.SetWhitening(scatters.Within, scatters.Frame, arena);
        Matrix whitening = arena.Copy(axes);
        Vectors.ScaleRows(whitening, Preprocessor.Current.Gains);
        Matrix between = Congruent(whitening, scatters.Between, arena);
        Matrix total = Congruent(whitening, scatters.Total(arena), arena);
        Matrix flag = arena.Take(Signature.Dimension, scatters.Order);
        Span<double> separations = arena.Take(flag.Rows);
        SymmetricEigen.Leading(between, separations, flag, arena);
        int separating = 0;
        while (separating < flag.Rows && separations[separating] > (1e-10 * separations[0]) + 1e-20)
        {
            separating++;
        }

        BreakTies(total, flag, separating, arena);
        Confirm(solver, between, flag, ref monitor, arena);
        int supported = LdaProblem.CountSupported(total, flag, arena);
        Matrix rotated = arena.TakeLike(flag);
        Matrix result = arena.Take(flag.Rows, Signature.Features);
        Product.Set(flag, axes, rotated);
        scatters.FromFrame(rotated, result);
        CanonicalBasis.FixSigns(result);
        result.Span.CopyTo(Basis);
        return monitor.Result(solver, supported);
    }

    /// <summary>map matrix map'.</summary>
    private static Matrix Congruent(Matrix map, Matrix matrix, Arena arena)
    {
        Matrix result = arena.TakeLike(matrix);
        using Arena.Scope scope = arena.Open();
        Matrix half = arena.TakeLike(matrix);
        Product.Set(map, matrix, half, arena);
        Product.Dots(half, map, result);
        result.MirrorLower();
        return result;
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
        Matrix outside = arena.TakeLike(total);
        outside.SetIdentity();
        Product.AddTransposed(taken, taken, outside, -1);
        Matrix rest = flag.Slice(separating, flag.Rows - separating);
        Matrix remaining = Congruent(outside, total, arena);

        // The taken directions must rank below even those of no variance.
        Product.AddTransposed(taken, taken, remaining, -Vectors.MaxAbs(total));
        SymmetricEigen.Leading(remaining, arena.Take(rest.Rows), rest, arena);
        GramSchmidt.Run(flag, separating, arena);
    }

    // This flag is Newton's first step and the other solvers' start, so each has only to measure it.
    private void Confirm(Solver solver, Matrix between, Matrix flag, ref SolveMonitor monitor, Arena arena)
    {
        Matrix identity = arena.TakeLike(between);
        Matrix gradient = arena.TakeLike(flag);
        identity.SetIdentity();
        var objective = new TraceRatioObjective<DensePencil>(new DensePencil(between, identity), Signature, arena);
        if (solver == Solver.Newton)
        {
            monitor.Evaluations++;
            monitor.Advance(objective.Evaluate(flag, gradient), 0);
        }
        else
        {
            GradientDriver.Descend(objective, solver, Signature.Shape, flag, gradient, new Goal(monitor.Tolerance), ref monitor, arena);
        }
    }
}
