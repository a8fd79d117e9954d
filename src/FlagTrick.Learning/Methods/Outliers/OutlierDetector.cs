namespace FlagTrick;

/// <summary>Finds the rows that do not belong with the others. It needs no tuning.</summary>
/// <remarks>
/// It scales the features itself, and fits a flag to the rows that agree with each other, so the training rows may hold
/// outliers. An ordinary row scores about 1, and one in a hundred scores above the threshold. A row to score may have
/// missing cells, as NaN. The model stores no training rows, only means of several; but if most rows are identical, it
/// stores that one. For rows in time order, use <see cref="StreamMonitor"/>.
/// <para>
/// Each level is a Gaussian, with a variance along each of its vectors and the mean of the other variances elsewhere.
/// Every variance has a floor of 1e-4 of their mean. A row's global distance at a level is its Mahalanobis distance
/// from that Gaussian. Its local distance joins its residual from the level with its distance to the nearest of 16
/// k-means centres within it. All are prefix sums, so one pass serves every level.
/// </para>
/// <para>
/// The flag is nested PCA of the rows that look ordinary, called the core. The first core is the half nearest the
/// medians. Each later one is the 75% of least global distance, cut further where the distances jump, as in Rousseeuw
/// and Van Driessen's concentration steps. The objective is the core's mean squared residual.
/// </para>
/// <para>
/// The score is a weighted sum of all the distances, each divided by its spread over ordinary rows. The last level
/// takes half of the global weight, since only it sees a broken correlation in any direction. The threshold is read
/// from the scores of up to five held-out folds. Their top tenth is replaced by a Gaussian tail in the score's square
/// root, so that small rates can be estimated.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// FlagModel detector = OutlierDetector.Fit(rows);
/// double score = detector.Score(row);
/// if (score &gt; detector.Threshold)
/// {
///     double[] shares = new double[detector.Features];
///     detector.Explain(row, shares);
///     double chance = detector.PValue(score);
/// }
/// </code>
/// </example>
public static class OutlierDetector
{
    /// <summary>Fits a detector.</summary>
    /// <param name="samples">The rows and their weights, in memory or in a source. Of many, it takes a sample.</param>
    /// <param name="dimensions">
    /// The levels. Empty gives 1, 2, 5, 10, 20, 50, as far as the features and a fifth of the rows allow.
    /// </param>
    /// <param name="options">Everything else; see <see cref="FitOptions.FalseAlarmRate"/>.</param>
    /// <exception cref="ArgumentException">An argument is wrong; the message names it and the cause.</exception>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Outliers, samples, dimensions, options);
}

public sealed partial record FitOptions
{
    /// <summary>
    /// The detector and the monitor: the share of ordinary new rows to flag, above 0 and below 1. By default 0.01.
    /// </summary>
    public double? FalseAlarmRate { get; set; }
}

internal sealed class OutliersMethod() : FlagMethod(
    Method.Outliers,
    MethodTraits.LiesNearRows | MethodTraits.ExpectsOutliers | MethodTraits.AcceptsMissing,
    MethodOption.FalseAlarmRate)
{
    /// <summary>Estimating the variances takes about this many rows per dimension.</summary>
    private const int RowsForDimension = 5;

    private static readonly int[] Levels = [1, 2, 5, 10, 20, 50];

    internal override bool AllowsOneFeature => true;

    internal override PreprocessingRules Preprocessing { get; } = new() { Units = Units.Solved };

    internal override string[] Parts { get; } = [DetectorScore.Part];

    private protected override IEnumerable<MethodOption> Unread { get; } =
    [
        new(nameof(FitOptions.Center), options => options.Center != Centering.Automatic),
        new(nameof(FitOptions.Scale), options => options.Scale == Scaling.Whiten),
        .. MethodOption.OtherSolvers,
    ];

    internal override FlagSpace SpaceOf(Samples samples, FitOptions options) => samples.AllReduce is null
        ? base.SpaceOf(samples, options)
        : throw Require.Error(
            nameof(samples), $"The detector needs its rows in one process. A sample of 7,000 is enough.");

    internal override int[] DefaultDimensions(Samples samples, FitOptions options)
    {
        long rows = samples.Count - samples.Weights.Count(0.0);
        for (var reader = new BlockReader(samples);
            samples.Source is not null && rows < RowsForDimension * Levels[^1] && reader.MoveNext();)
        {
            rows += reader.Current.Rows.Rows - reader.Current.Weights.Count(0.0);
        }

        return Array.ConvertAll(Levels, level => (int)Math.Clamp(rows / RowsForDimension, 1, level));
    }

    // Only the earlier model's scores are used, so its levels do not matter.
    internal override void CheckWarmStart(FlagModel start, Signature signature)
    {
        if (start.Features != signature.Features)
        {
            throw Require.Error(
                nameof(FitOptions.WarmStart),
                $"{nameof(FitOptions.WarmStart)} has {start.Features} features, but the rows have {signature.Features}."
            );
        }
    }

    internal override bool IsCommon => true;

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        OutlierDetector.Fit(rows, dimensions, options);

    internal override Fitter CreateFitter(FitPlan plan) => new DetectorFitter(plan);

    // A direction with no variance gets a floor, and is watched like any other.
    internal override bool Heeds(FitWarningKind kind) => kind != FitWarningKind.UnsupportedDimensions;

    internal override ModelContents Read(ModelReader reader, StoredFlag flag, SolveResult result)
    {
        var score = DetectorScore.Read(reader, flag);
        return new(Method, score.Embedding, result) { FittedScore = score };
    }

    private protected override void CheckOwnOptions(FitOptions options, bool hasLabels) =>
        Require.Probability(options.FalseAlarmRate ?? 0.5, nameof(options.FalseAlarmRate));

    // Levels at the spectrum's gaps would stop short of the quiet directions, where faults show best.
    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        FitPlan.Create(this, samples, [], options, classes: 0).Signature.Dimensions.ToArray();
}
