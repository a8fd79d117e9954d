namespace FlagTrick;

/// <summary>
/// Linear discriminant analysis as the paper states it: the trace ratio of the between-class and within-class
/// scatter, each with a ridge of 1e-5 of its trace and scaled to unit trace. With n - C below p, it works in the
/// leading n - C principal components.
/// </summary>
/// <remarks>
/// Szwagier and Pennec, section 4.3. On raw features this optimum can classify poorly; the LDA model whitens first.
/// </remarks>
/// <example>
/// <code>
/// var signature = new Signature(features: 13, [1, 2, 5]);
/// double[] basis = new double[signature.BasisLength];
/// using Workspace workspace = WorkspacePool.Shared.Rent();
/// List&lt;string&gt; names = [.. labels.Distinct()];
/// var samples = new Samples(rows) { Labels = labels.Select(label =&gt; names.IndexOf(label)).ToArray() };
/// double ratio = LdaProblem.Solve(samples, classes: 3, signature, basis, workspace).Objective;
/// </code>
/// </example>
public static class LdaProblem
{
    /// <summary>Finds the global optimum by Newton-Lanczos, unless the options choose a gradient solver.</summary>
    /// <param name="samples">The rows, with <see cref="Samples.Labels"/>. Their centre makes no difference.</param>
    /// <param name="classes">The number of classes; every label is below it. At least two must have rows.</param>
    /// <param name="signature">The levels, which may go beyond the number of classes.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="options">The solver and its limits.</param>
    public static SolveResult Solve(
        Samples samples,
        int classes,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        samples = samples.ToDense(call.Arena);
        options.Choose(Solver.Newton, "LDA");
        var monitor = new SolveMonitor(options, peers: samples.Peers) { CostUnit = -1 };
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        var data = new RowData(samples, call.Arena, classes);
        signature.RequireFeatures(data.Features, nameof(samples));
        SolveResult result = Solve(
            ClassScatters.Of(ref data, classes, signature.Dimension + 1), signature, flag, ref monitor, call.Arena);
        call.Finish();
        flag.Span.CopyTo(basis);
        return result;
    }

    /// <summary>Solves from raw scatters, which it regularises in place.</summary>
    internal static SolveResult Solve(
        ClassScatters scatters, Signature signature, Matrix flag, ref SolveMonitor monitor, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix total = scatters.Total(arena);
        Matrix reduced = arena.Take(flag.Rows, scatters.Order);
        if (monitor.Options.WarmStart)
        {
            scatters.ToFrame(flag, reduced);
            GramSchmidt.Run(reduced, 0, arena);
        }

        ClassScatters.Regularize(scatters.Between, scatters.Within);
        Solver solver = TraceRatioProblem.Solve(
            new DensePencil(scatters.Between, scatters.Within), signature, reduced, ref monitor, arena);
        scatters.FromFrame(reduced, flag);
        CanonicalBasis.FixSigns(flag);
        return monitor.Result(solver, CountSupported(total, reduced, arena));
    }

    /// <summary>How many unit vectors have a variance, under a scatter, that stands clear of its rounding.</summary>
    internal static int CountSupported(Matrix scatter, Matrix vectors, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix images = arena.TakeLike(vectors);
        Span<double> variances = arena.Take(vectors.Rows);
        Product.Set(vectors, scatter, images);
        for (int row = 0; row < vectors.Rows; row++)
        {
            variances[row] = Vectors.Dot(vectors[row], images[row]);
        }

        return Bases.CountResolved(variances, ClassScatters.Trace(scatter) / scatter.Rows);
    }
}
