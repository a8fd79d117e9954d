namespace FlagTrick;

/// <summary>Nested subspaces of least absolute deviation, which outliers do not tilt.</summary>
/// <remarks>
/// It minimises the sum of the rows' distances from the flag (Szwagier and Pennec, eq. 13), about their geometric
/// median. The solve finds a local minimum. Its score misses a row that lies far out along the flag, so to find
/// outliers use <see cref="OutlierDetector"/>.
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = RobustPca.Fit(rows, [1, 2, 5]);
/// double distance = model.Score(row);
/// </code>
/// </example>
public static class RobustPca
{
    /// <inheritdoc cref="NestedPca.Fit"/>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Robust, samples, dimensions, options);
}

internal sealed class RobustMethod()
    : FlagMethod(Method.Robust, MethodTraits.LiesNearRows | MethodTraits.KeepsSparse | MethodTraits.ExpectsOutliers)
{
    internal override PreprocessingRules Preprocessing { get; } = new() { Center = Centering.Median };

    internal override bool IsCommon => true;

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        RobustPca.Fit(rows, dimensions, options);

    internal override Fitter CreateFitter(FitPlan plan) => new RobustFitter(plan);

    private sealed class RobustFitter(FitPlan plan) : Fitter(plan)
    {
        /// <summary>Five times a Gaussian's kurtosis: as if a fifteenth of the rows had all the variance.</summary>
        private const double OwnedKurtosis = 15;

        /// <summary>Among fewer rows, one can hold most of a direction by chance.</summary>
        private const int FewestRowsToJudge = 12;

        // Its warnings need many rows, even after a solve that ran out of time.
        protected override bool MayHurry => false;

        protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace) =>
            RobustProblem.Solve(
                Preprocessor.Apply(samples, workspace.Arena), Signature, Basis, workspace, SolveOptions);

        protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace)
        {
            TrainingSummary summary = Measure(contents, samples, workspace);
            contents = summary.AddTo(contents);
            if (summary.IsExactFit)
            {
                contents = Misleads(contents, $"Most rows score 0, so any other row is above the threshold");
            }

            double limit = Math.Min(OwnedKurtosis, 0.8 * summary.Rows);
            int owned = Enumerable.Range(0, Result.SupportedDimensions)
                .FirstOrDefault(vector => summary.Kurtoses[vector] > limit, -1);
            return owned < 0 || summary.Rows < FewestRowsToJudge
                ? contents
                : Misleads(contents, $"A few rows own direction {owned + 1} of the flag, and can hide in it");
        }

        private static ModelContents Misleads(ModelContents contents, FormattableString fact) => contents.WithWarning(
            FitWarningKind.MisleadingScores,
            null,
            $"{fact}. To find outliers, use the detector, {nameof(OutlierDetector):term}.");
    }
}
