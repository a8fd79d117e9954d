namespace FlagTrick;

/// <summary>
/// Orthogonal canonical correlation between tables X and Y of the same rows: the flag in X's features that maximises
/// tr(PA) / tr(PB), with A = X'Y (Y'Y)^-1 Y'X and B = X'X. For one dimension that is the squared canonical correlation.
/// </summary>
/// <remarks>Each table is centred only if its samples have a centre. The weights are those of the first.</remarks>
public static class CcaProblem
{
    /// <summary>A pivot below this share of its column's variance means that the other columns determine it.</summary>
    private const double LeastPivot = 1e-11;

    /// <summary>Finds the global optimum by Newton-Lanczos, unless the options choose a gradient solver.</summary>
    /// <param name="samples">X, in whose features the flag lives.</param>
    /// <param name="target">Y. A column that the others determine is passed over.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="ridge">The share of its mean variance that is added to the diagonal of X'X, and of Y'Y.</param>
    /// <param name="options">The solver and its limits.</param>
    /// <exception cref="ArgumentException">
    /// The tables differ in length; or without a ridge X has too little rank, or the rows are too few.
    /// </exception>
    public static SolveResult Solve(
        Samples samples,
        Samples target,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        double ridge = 0,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        var monitor = new SolveMonitor(options) { CostUnit = -1 };
        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        DensePencil pencil = Pencil(samples, target, signature, ridge, call.Arena);
        Solver solver = TraceRatioProblem.Solve(pencil, signature, flag, ref monitor, call.Arena);
        flag.Span.CopyTo(basis);
        return monitor.Result(solver, flag.Rows);
    }

    /// <summary>The ratio at a flag, and its Euclidean gradient unless that span is empty.</summary>
    public static double Evaluate(
        Samples samples,
        Samples target,
        Signature signature,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace,
        double ridge = 0)
    {
        using Call call = Call.Begin(workspace);
        Matrix flag = Bases.CopyFlag(signature, basis, call.Arena);
        var objective = new TraceRatioObjective<DensePencil>(
            Pencil(samples, target, signature, ridge, call.Arena), signature, call.Arena);
        return Evaluation.Run(
            ref objective, signature, flag, gradient, new SolveMonitor(default) { CostUnit = -1 }, call.Arena);
    }

    private static DensePencil Pencil(Samples samples, Samples target, Signature signature, double ridge, Arena arena)
    {
        Require.NotNegative(ridge);
        signature.RequireFeatures(samples.Features, nameof(samples));
        var views = new TwoViews(samples, target, arena);
        Matrix whitened = Whiten(views.Cross, Scatter(ref views.Target, ridge, nameof(target)), arena);
        Matrix denominator = Scatter(ref views.Rows, ridge, nameof(samples));
        if (ridge == 0)
        {
            RequireRank(denominator, views.Rows.Count, whitened.Rows, arena);
        }

        Matrix numerator = arena.TakePadded(signature.Features, signature.Features);
        numerator.Clear();
        Product.AddTransposed(whitened, whitened, numerator);
        numerator.MirrorLower();
        double scale = Rounding.UnitScale(Vectors.MaxAbs(denominator));
        Vectors.Scale(numerator, scale);
        Vectors.Scale(denominator, scale);
        return new DensePencil(numerator, denominator);
    }

    private static Matrix Scatter(ref RowData data, double ridge, string name)
    {
        if (data.TotalSquares == 0)
        {
            throw Require.Error(name, $"{name} does not vary, so it has no correlation with the other view.");
        }

        Matrix scatter = ScatterAxes.Form(ref data);
        for (int feature = 0; feature < data.Features; feature++)
        {
            scatter[feature, feature] += ridge * data.TotalSquares / data.Features;
        }

        return scatter;
    }

    // Rows W with W'W = X'Y (Y'Y)^+ Y'X, from the eigenvectors of Y's correlations, in which no column's unit matters.
    private static Matrix Whiten(Matrix cross, Matrix scatter, Arena arena)
    {
        Span<double> factors = ToCorrelations(scatter, arena), values = arena.Take(scatter.Rows);
        Matrix axes = arena.TakeLike(scatter), whitened = arena.TakeLike(cross);
        SymmetricEigen.Leading(scatter, values, axes, arena);
        int rank = 0;
        for (; rank < values.Length && values[rank] > LeastPivot * values[0]; rank++)
        {
            TensorPrimitives.Multiply<double>(axes[rank], factors, axes[rank]);
            Vectors.Scale(axes[rank], 1 / Math.Sqrt(values[rank]));
        }

        Product.Set(axes.Slice(0, rank), cross, whitened.Slice(0, rank));
        return whitened.Slice(0, rank);
    }

    /// <summary>Returns what each row and column was multiplied by: 0 for a constant.</summary>
    private static Span<double> ToCorrelations(Matrix scatter, Arena arena)
    {
        Span<double> factors = arena.Take(scatter.Rows);
        for (int feature = 0; feature < factors.Length; feature++)
        {
            factors[feature] = scatter[feature, feature] > 0 ? 1 / Math.Sqrt(scatter[feature, feature]) : 0;
        }

        Vectors.ScaleRows(scatter, factors);
        Vectors.ScaleColumns(scatter, factors, scatter);
        return factors;
    }

    // Along a direction with no variance the ratio is 0 / 0, and with few rows some correlation is 1 by chance.
    private static void RequireRank(Matrix scatter, long rows, int targetRank, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix correlations = arena.Copy(scatter);
        ToCorrelations(correlations, arena);
        if (rows <= scatter.Rows + (long)targetRank)
        {
            throw Require.Error(
                "ridge",
                $"{rows} rows are too few to correlate {scatter.Rows} features with {targetRank}: some correlation is 1 by chance. Set {"ridge":term}, to 0.1 or so."
            );
        }

        if (!Cholesky.TryFactor(correlations, LeastPivot))
        {
            throw Require.Error(
                "ridge",
                $"{"samples":term} has too little rank: a feature is constant, or the others determine it. Leave that one out, or set {"ridge":term}, to 0.01 or so."
            );
        }
    }
}
