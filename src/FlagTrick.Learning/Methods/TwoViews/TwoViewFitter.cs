namespace FlagTrick;

/// <summary>Fits a flag to two views, and regresses the second on the flag's coordinates.</summary>
internal abstract class TwoViewFitter(FitPlan plan) : Fitter(plan)
{
    private Preprocessor? targetPreprocessor;
    private TargetPredictor? predictor;

    /// <summary>
    /// How many directions the views share, up to <paramref name="most"/>. A set of k one-hot columns has k - 1.
    /// </summary>
    public static int CountShared(Samples samples, Samples target, int most, FitOptions options)
    {
        options.Validate();
        using Workspace workspace = WorkspacePool.Shared.Rent(options.Workspace);
        using Call call = Call.Begin(workspace);
        Arena arena = call.Arena;
        samples = samples.ToDense(arena);
        target = Checked(target, arena) with { Weights = samples.Weights };
        options = options.Scale == Scaling.Automatic ? options with { Scale = Scaling.Standard } : options;
        Samples first = Preprocess(samples, nameof(samples)), second = Preprocess(target, nameof(target));
        return PlsProblem.CountShared(first, second with { Weights = default }, most, arena);

        Samples Preprocess(Samples view, string name)
        {
            var preprocessor = new Preprocessor(PreprocessingRules.Usual, view.Features, options);
            preprocessor.Learn(view, options.Solve, arena);
            return preprocessor.Apply(view, arena, name);
        }
    }

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        TwoViews.RequirePaired(samples, target);
        target = Checked(target, arena);
        Require.Length(
            Options.TargetNames?.Count ?? target.Features,
            target.Features,
            nameof(Options.TargetNames),
            "one for each column");
        if (predictor?.Targets != target.Features)
        {
            // Unless told otherwise, each of the second view's columns counts alike, whatever its units.
            targetPreprocessor = new Preprocessor(new() { Scale = Scaling.Standard }, target.Features, Options);
            predictor = new TargetPredictor(Signature.Dimension, target.Features);
        }

        Samples weighted = target with { Weights = samples.Weights };
        targetPreprocessor!.Learn(weighted, Options.Solve, arena);
        Samples second = targetPreprocessor.Apply(weighted, arena, nameof(target)) with { Weights = default };
        SolveResult result = SolveViews(samples, second, target, workspace);
        predictor.Fit(Coordinates(Preprocessor.Apply(samples, arena), arena), weighted, Preprocessor.Centers, arena);
        return result;
    }

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
        base.Summarize(contents, samples, workspace).With(predictor!.Snapshot(Options.TargetNames));

    /// <summary>Fills the basis. It may still change how the first view is preprocessed.</summary>
    /// <param name="samples">The first view, as it was given.</param>
    /// <param name="second">The second, preprocessed.</param>
    /// <param name="target">The second, as it was given.</param>
    /// <param name="workspace">Scratch.</param>
    protected abstract SolveResult SolveViews(Samples samples, Samples second, Samples target, Workspace workspace);

    /// <summary>A copy of preprocessed rows, each times the root of its weight over the mean weight.</summary>
    protected static Matrix Weighted(Samples view, ReadOnlySpan<double> weights, Arena arena)
    {
        var data = new RowData(view, arena);
        data.Survey(RowStorage.Cached);
        double mean = weights.IsEmpty ? 1 : TensorPrimitives.Average(weights);
        for (int row = 0; row < weights.Length; row++)
        {
            Vectors.Scale(data.Cached[row], Math.Sqrt(weights[row] / mean));
        }

        return data.Cached;
    }

    internal static Samples Checked(Samples target, Arena arena)
    {
        target = target.ToDense(arena);
        Require.InRange(target.Features, 1, int.MaxValue, "The number of the target's columns");
        Require.Finite(target.Rows, nameof(target));
        return target;
    }

    private Samples Coordinates(Samples samples, Arena arena)
    {
        var data = new RowData(samples, arena);
        Matrix byVector = arena.TakePadded(Signature.Dimension, samples.Count);
        data.Sum(new RowProjection(arena.Copy(Basis, Signature.Dimension, Signature.Features), byVector), default);
        Matrix coordinates = arena.Take(samples.Count, Signature.Dimension);
        byVector.TransposeTo(coordinates);
        return new Samples(new MatrixView(coordinates)) { Weights = samples.Weights };
    }
}
