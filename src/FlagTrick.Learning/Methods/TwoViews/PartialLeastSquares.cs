namespace FlagTrick;

/// <summary>The directions of one table that covary most with a second table of the same rows.</summary>
/// <remarks>
/// The flag starts as that of <see cref="PlsProblem"/>, and goes on past the second table's columns by deflation.
/// Unless they are given, held-out rows choose its size and whether to standardise. The model predicts the second
/// table from the first, at any level. For the flag of the second table, swap the two.
/// </remarks>
/// <example>
/// <code>
/// double[] values = [.. rows.Cast&lt;double&gt;()];
/// var inputs = new MatrixView(values, rows.GetLength(0), 10, stride: 13);
/// var outputs = new MatrixView(values.AsSpan(10), rows.GetLength(0), 3, stride: 13);
/// FlagModel model = PartialLeastSquares.Fit(inputs, outputs, [1, 2]);
/// double[] predicted = new double[3];
/// model.PredictTarget(row.AsSpan(0, 10), predicted, dimension: 1);
/// </code>
/// </example>
public static class PartialLeastSquares
{
    /// <summary>Fits a model.</summary>
    /// <param name="samples">The first table, in whose features the flag lives, and the rows' weights.</param>
    /// <param name="target">The second table. It is centred and scaled as the first is.</param>
    /// <param name="dimensions">The levels. Empty gives 1, 2, 5, 10, as far as the tables share directions.</param>
    /// <param name="options">Everything else.</param>
    /// <exception cref="ArgumentException">An argument is wrong; the message names it and the cause.</exception>
    public static FlagModel Fit(
        Samples samples, Samples target, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Pls, samples, target, dimensions, options);
}

internal sealed class PlsMethod() : TwoViewMethod(Method.Pls)
{
    internal override int[] LevelsFor(Samples samples, Samples target, FitOptions options)
    {
        TwoViews.RequirePaired(samples, target);
        options.Validate();
        using Workspace workspace = WorkspacePool.Shared.Rent(options.Workspace);
        using Call call = Call.Begin(workspace);
        samples = samples.ToDense(call.Arena);
        RowChecks.RequireShape(samples, nameof(samples));
        Require.Finite(samples.Rows, nameof(samples));
        BlockReader.CheckWeights(samples.Weights, samples.Count, 0);
        var folds = new ViewFolds(samples, TwoViewFitter.Checked(target, call.Arena), options.Solve.Seed, call.Arena);
        int most = Math.Min(Deflation.MostChosen, Math.Min(samples.Features - 1, folds.TrainingRows - 2));

        // Weights for the levels, or a warm start, were made for a size that is already settled.
        return options.WarmStart is { Method: Method.Pls } start ? start.Signature.Dimensions.ToArray()
            : !folds.AreUsable || most < 1 || options.LevelWeights is not null
                ? base.LevelsFor(samples, target, options)
            : LevelsUpTo(Deflation.Choose(folds, 1, most, options.Scale, call.Arena).Dimension);
    }

    internal override Fitter CreateFitter(FitPlan plan) => new PlsFitter(plan);

    private sealed class PlsFitter(FitPlan plan) : TwoViewFitter(plan)
    {
        protected override SolveResult SolveViews(Samples samples, Samples second, Samples target, Workspace workspace)
        {
            Arena arena = workspace.Arena;
            int dimension = Signature.Dimension;
            if (Options.Scale == Scaling.Automatic)
            {
                ChooseScale(samples, target, arena);
            }

            samples = Preprocessor.Apply(samples, arena);
            // With nothing shared, the problem's own error says so.
            int shared = PlsProblem.CountShared(samples, second, Math.Min(dimension, target.Features), arena);
            if (shared == dimension || shared == 0)
            {
                return PlsProblem.Solve(samples, second, Signature, Basis, workspace, SolveOptions);
            }

            Matrix rows = Weighted(samples, samples.Weights, arena), flag = arena.Take(dimension, samples.Features);
            int supported = Deflation.Run(rows, Weighted(second, samples.Weights, arena), rows.Rows, flag, [], arena);
            CanonicalBasis.FixSigns(flag);
            flag.Span.CopyTo(Basis);
            var monitor = new SolveMonitor(SolveOptions);
            monitor.Advance(PlsProblem.Evaluate(samples, second, Signature, Basis, default, workspace), 0);
            return monitor.Result(Solver.Eigen, supported);
        }

        protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
            base.Summarize(contents, samples, workspace).WithChoice(
                Choice.Scale, Options.Scale == Scaling.Automatic ? EnumNames.Of(Preprocessor.Scaling) : null);

        private void ChooseScale(Samples samples, Samples target, Arena arena)
        {
            using Arena.Scope scope = arena.Open();
            var folds = new ViewFolds(samples, target, Options.Solve.Seed, arena);
            int size = Math.Min(Signature.Dimension, Math.Min(Deflation.MostChosen, folds.TrainingRows - 2));
            if (folds.AreUsable && Deflation.Choose(folds, size, size, Scaling.Automatic, arena).Standardizes)
            {
                Span<double> scales = folds.Scales[0];
                scales.Replace(0, Math.Max(1, TensorPrimitives.Max<double>(scales)));
                Preprocessor.Rescale(scales);
            }
        }
    }
}
