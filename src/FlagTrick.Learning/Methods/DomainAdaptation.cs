namespace FlagTrick;

/// <summary>Nested subspaces on which two domains look alike.</summary>
/// <remarks>
/// It minimises the maximum mean discrepancy between the projected domains (Szwagier and Pennec, eq. 26). Time grows as
/// the square of the rows.
/// </remarks>
/// <example>
/// <code>
/// MatrixView all = rows;
/// FlagModel model = DomainAdaptation.Fit(all.Slice(0, 60), all.Slice(60, 60), [1, 2]);
/// </code>
/// </example>
public static class DomainAdaptation
{
    /// <summary>Fits a model. Its centre, scale and outlier threshold come from the source.</summary>
    public static FlagModel Fit(
        Samples source, Samples target, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Adapt, source, target, dimensions, options);
}

public sealed partial record FitOptions
{
    /// <summary>Adaptation: see <see cref="AdaptationSettings.SearchDimension"/>.</summary>
    public int? SearchDimension { get; set; }

    /// <summary>Adaptation: see <see cref="AdaptationSettings.Compactness"/>.</summary>
    public double Compactness { get; set; }
}

internal sealed class AdaptMethod() : FlagMethod(
    Method.Adapt,
    MethodTraits.NeedsTarget,
    MethodOption.Target,
    new MethodOption(nameof(FitOptions.SearchDimension), options => options.SearchDimension is not null),
    new MethodOption(nameof(FitOptions.Compactness), options => options.Compactness != 0),
    MethodOption.Width)
{
    internal override bool CanPredict => false;

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        DomainAdaptation.Fit(rows, rows.Rows.Slice(0, rows.Rows.Rows / 2), dimensions, options);

    internal override Fitter CreateFitter(FitPlan plan) => new AdaptationFitter(plan);

    private protected override void CheckOwnOptions(FitOptions options, bool hasLabels)
    {
        if (options.Compactness > 0 && !hasLabels)
        {
            throw Require.Error(
                nameof(options.Compactness),
                $"{nameof(options.Compactness)} keeps classes compact, so it needs {nameof(Samples.Labels):term}.");
        }
    }

    private sealed class AdaptationFitter(FitPlan plan) : Fitter(plan)
    {
        private int? widthRows;

        protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
        {
            var settings = new AdaptationSettings
            {
                Width = Options.Width,
                SearchDimension = Options.SearchDimension,
                Compactness = Options.Compactness,
            };
            Arena arena = workspace.Arena;
            target = target.ToDense(arena);
            widthRows = Options.Width is null ? Distances.MedianPoints(samples.Count + target.Count) : null;
            Samples source = Preprocessor.Apply(samples, arena);

            // A target of another width goes through as it is, for the problem to refuse by name.
            target = target.Features == source.Features ? Preprocessor.Apply(target, arena, nameof(target)) : target;
            return AdaptationProblem.Solve(source, target, Signature, Basis, workspace, settings, SolveOptions);
        }

        protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
            base.Summarize(contents, samples, workspace).WithChoice(Choice.WidthRows, widthRows);
    }
}
