namespace FlagTrick;

/// <summary>
/// Nested partial least squares: the directions of a table X that covary most with a table Y of the same rows. It is
/// nested PCA of the rows c of Y'X, and minimises sum |c - Pc|^2.
/// </summary>
/// <remarks>Each table is centred only if its samples have a centre. The weights are those of the first.</remarks>
public static class PlsProblem
{
    /// <summary>The product is small, so its eigenvectors are found to nearly full precision.</summary>
    private const double DefaultTolerance = 1e-12;

    /// <summary>Finds the leading right singular vectors of Y'X.</summary>
    /// <param name="samples">X, in whose features the flag lives.</param>
    /// <param name="target">Y.</param>
    /// <param name="signature">The levels, which may not exceed the rank of Y'X.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="options">The solver and its limits.</param>
    /// <exception cref="ArgumentException">The tables differ in length, or share too few directions.</exception>
    public static SolveResult Solve(
        Samples samples,
        Samples target,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        bool isEigen = options.Choose(Solver.Eigen, "partial least squares") == Solver.Eigen;
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        RowData cross = RowData.Prepare(CrossRows(samples, target, signature, call.Arena), signature, call.Arena);
        SolveResult result = PcaProblem.Solve(
            cross, signature, flag, isEigen
                ? options with { Tolerance = options.Tolerance ?? DefaultTolerance }
                : options);
        if (result.Converged && result.SupportedDimensions < flag.Rows)
        {
            throw Require.Error(
                nameof(target),
                $"The two views share only {result.SupportedDimensions} directions, as {nameof(target):term} has {target.Features} columns or one view has too little rank, but {"dimensions":term} reaches {flag.Rows}."
            );
        }

        flag.Span.CopyTo(basis);
        return result;
    }

    /// <summary>The cost at a flag, and its Euclidean gradient unless that span is empty.</summary>
    public static double Evaluate(
        Samples samples,
        Samples target,
        Signature signature,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        ArgumentNullException.ThrowIfNull(signature);
        return PcaProblem.Evaluate(
            CrossRows(samples, target, signature, call.Arena), signature, basis, gradient, workspace);
    }

    /// <summary>The rank of Y'X, up to <paramref name="most"/>, which must be below the feature count.</summary>
    internal static int CountShared(Samples samples, Samples target, int most, Arena arena)
    {
        var signature = new Signature(samples.Features, [most]);
        RowData cross = RowData.Prepare(CrossRows(samples, target, signature, arena), signature, arena);
        var options = new SolveOptions { Tolerance = DefaultTolerance };
        return PcaProblem.Solve(cross, signature, arena.Take(most, samples.Features), options).SupportedDimensions;
    }

    private static MatrixView CrossRows(Samples samples, Samples target, Signature signature, Arena arena)
    {
        signature.RequireFeatures(samples.Features, nameof(samples));
        var views = new TwoViews(samples, target, arena);

        // The factor is clamped: beyond that the objective is out of range anyway, and the flag ignores scale.
        double factor = 1 / views.Rows.Unit / views.Target.Unit;
        Vectors.Scale(views.Cross, Math.Clamp(factor, 1e-200, 1e200));
        return new MatrixView(views.Cross);
    }
}
