namespace FlagTrick;

/// <summary>
/// The flag that maximises tr(PA) / tr(PB), for a symmetric A and a positive semidefinite B of rank above p - q.
/// <see cref="Scatters"/> builds such pairs.
/// </summary>
/// <remarks>
/// The solver is Newton-Lanczos. Let f(r) be the sum of the leading eigenvalues of A - rB, each with the weight of its
/// column. It is convex and falling, and its root is the greatest ratio. Taking the leading eigenvectors, and then
/// their ratio as the next r, is Newton's method on f. So r rises to the global optimum, which f(r) certifies. While f
/// is strongly curved, each step is stretched to the root of a hyperbola through the last two slopes, which saves about
/// a third of the eigendecompositions.
/// </remarks>
public static class TraceRatioProblem
{
    /// <summary>tr(PB) below this share of a typical eigenvalue of B counts as 0.</summary>
    private const double VanishingTrace = 1e-14;

    /// <summary>An eigenvalue of B within this share of its scale from 0 may have either sign by rounding.</summary>
    private const double DefiniteMargin = 1e-7;

    /// <summary>The asymmetry allowed in an operator, which may compute in single precision.</summary>
    private const double SkewTolerance = 1e-5;

    /// <summary>Finds the global optimum by Newton-Lanczos, unless the options choose a gradient solver.</summary>
    /// <param name="numerator">A.</param>
    /// <param name="denominator">B.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="options">The solver and its limits.</param>
    /// <exception cref="ArgumentException">
    /// A matrix is asymmetric or not finite, or B is indefinite or of too little rank.
    /// </exception>
    public static SolveResult Solve(
        MatrixView numerator,
        MatrixView denominator,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        var monitor = new SolveMonitor(options);
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        DensePencil pencil = Copy(numerator, denominator, signature, ref monitor, call.Arena);
        RequireRank(pencil.Denominator, signature.Dimension, call.Arena);
        Solver solver = Solve(pencil, signature, flag, ref monitor, call.Arena);
        flag.Span.CopyTo(basis);
        return monitor.Result(solver, flag.Rows);
    }

    /// <inheritdoc cref="Solve(MatrixView, MatrixView, Signature, Span{double}, Workspace, in SolveOptions)"/>
    public static SolveResult Solve(
        ISymmetricOperator numerator,
        ISymmetricOperator denominator,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        ArgumentNullException.ThrowIfNull(numerator);
        ArgumentNullException.ThrowIfNull(denominator);
        var monitor = new SolveMonitor(options) { CostUnit = -1 };
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        var pencil = new OperatorPencil(numerator, denominator);
        double size = Probe(pencil, signature.Features, call.Arena);
        Solver solver = Solve(pencil, signature, flag, ref monitor, call.Arena);
        new TraceRatioObjective<OperatorPencil>(pencil, signature, call.Arena).Evaluate(
            flag, call.Arena.TakeLike(flag), call.Arena.TakeLike(flag), out double trace);
        if (trace <= VanishingTrace * size)
        {
            throw Require.Error(
                nameof(denominator),
                $"The denominator B has too little rank: it vanishes on a flag, so the ratio has no bound.");
        }

        flag.Span.CopyTo(basis);
        return monitor.Result(solver, flag.Rows);
    }

    /// <summary>The ratio at a flag, and the ratio's Euclidean gradient unless that span is empty.</summary>
    public static double Evaluate(
        MatrixView numerator,
        MatrixView denominator,
        Signature signature,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        var units = new SolveMonitor(default);
        Matrix flag = Bases.CopyFlag(signature, basis, call.Arena);
        var objective = new TraceRatioObjective<DensePencil>(
            Copy(numerator, denominator, signature, ref units, call.Arena), signature, call.Arena);
        return Evaluation.Run(ref objective, signature, flag, gradient, units, call.Arena);
    }

    /// <summary>
    /// Solves a checked pencil of any order above the signature's dimension. The monitor's cost is -ratio.
    /// </summary>
    internal static Solver Solve<TPencil>(
        TPencil pencil, Signature signature, Matrix flag, ref SolveMonitor monitor, Arena arena)
        where TPencil : struct, IPencil
    {
        Solver solver = monitor.Options.Choose(Solver.Newton, "a trace ratio");
        var newton = new NewtonLanczos<TPencil>(pencil, signature, arena);
        if (solver == Solver.Newton)
        {
            newton.Solve(flag, ref monitor);
            return solver;
        }

        if (!monitor.Options.WarmStart)
        {
            newton.Leading(0, flag, given: 0, NewtonLanczos<TPencil>.FirstAccuracy, ref monitor);
        }

        GradientDriver.Minimize(
            new TraceRatioObjective<TPencil>(pencil, signature, arena),
            solver,
            signature.Shape,
            flag,
            ref monitor,
            arena);
        return solver;
    }

    private static DensePencil Copy(
        MatrixView numerator, MatrixView denominator, Signature signature, ref SolveMonitor monitor, Arena arena)
    {
        Matrix first = CopyScaled(numerator, signature.Features, nameof(numerator), arena, out double firstScale);
        Matrix second = CopyScaled(denominator, signature.Features, nameof(denominator), arena, out double secondScale);
        monitor.CostUnit = -secondScale / firstScale;
        return new DensePencil(first, second);
    }

    private static Matrix CopyScaled(MatrixView matrix, int order, string name, Arena arena, out double scale)
    {
        scale = Rounding.UnitScale(Require.Symmetric(matrix, order, name));
        Matrix copy = arena.TakePadded(order, order);
        matrix.Data.CopyTo(copy);
        Vectors.Scale(copy, scale);
        copy.MirrorLower();
        return copy;
    }

    private static void RequireRank(Matrix denominator, int dimension, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int order = denominator.Rows;
        if (Cholesky.TryFactor(arena.Copy(denominator), DefiniteMargin))
        {
            return;
        }

        Span<double> values = arena.Take(order);
        SymmetricEigen.Leading(denominator, values, default, arena);
        if (values[^1] < -DefiniteMargin * Math.Abs(values[0]))
        {
            throw Require.Error(
                nameof(denominator), $"The denominator B is indefinite, but must be positive semidefinite.");
        }

        int rank = 0;
        foreach (double value in values)
        {
            rank += value > 4 * order * Rounding.Epsilon * values[0] ? 1 : 0;
        }

        if (rank <= order - dimension)
        {
            throw Require.Error(
                nameof(denominator),
                $"The denominator B has rank {rank}, but needs more than p - q = {order - dimension} for the ratio to be bounded. Add a ridge to its diagonal."
            );
        }
    }

    // Checks symmetry on two random vectors, and returns a typical eigenvalue of B.
    private static double Probe(OperatorPencil pencil, int order, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix vectors = arena.Take(2, order);
        Matrix images = arena.Take(4, order);
        new SplitMix(order).FillUniform(vectors.Span);
        pencil.Apply(vectors, images.Slice(0, 2), images.Slice(2, 2));
        for (int first = 0; first < 4; first += 2)
        {
            double skew = Vectors.Dot(vectors[0], images[first + 1]) - Vectors.Dot(vectors[1], images[first]);
            if (Math.Abs(skew) > SkewTolerance * Math.Sqrt(order) * Vectors.MaxAbs(images.Slice(first, 2)))
            {
                string name = first == 0 ? "numerator" : "denominator";
                throw Require.Error(name, $"The operator {name} is not symmetric.");
            }
        }

        return Vectors.Dot(vectors, images.Slice(2, 2)) / Vectors.Dot(vectors, vectors);
    }
}
