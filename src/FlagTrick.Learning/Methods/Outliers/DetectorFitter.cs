namespace FlagTrick;

/// <summary>Fits the detector to a sample of the rows, and sets its threshold.</summary>
internal sealed class DetectorFitter(FitPlan plan) : Fitter(plan)
{
    /// <summary>Setting aside more than this share of the rows earns a warning.</summary>
    private const double ManyOutliers = 0.15;

    /// <summary>A row whose p-value is below this does not count toward the variances.</summary>
    private const double OrdinaryRate = 1e-4;

    private DetectorFolds folds = null!;
    private TrainingSummary ordinary = null!;
    private FillRange? range;

    private DetectorScore Score => folds.Score;

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        var monitor = new SolveMonitor(SolveOptions);
        RowSample all =
            Sampler.Copy(
                samples, SampleSizes.Detector(samples.Features), Options.Solve.Seed, arena, checksValues: true);
        bool hasGaps = TensorPrimitives.IsNaNAny<double>(all.Rows.Span);
        all = hasGaps ? GappyRows.WithValues(all, arena) : all;
        Require.InRange(all.Count, 2, int.MaxValue, "The number of rows with weight");
        folds = new DetectorFolds(Plan, all, hasGaps, ref monitor, arena);
        range = FillRange.Of(all.Samples);
        Score.Embedding.Basis.CopyTo(Basis, 0);

        // The variances are measured while the sample is at hand, which saves a second pass over a source.
        ordinary = TrainingSummary.Of(Score.Embedding.CreateDistance(), OrdinaryRows(all).Samples, Options, arena);
        return monitor.Result(Solver.Eigen, folds.SupportedDimensions);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace) => Score.Embedding;

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace)
    {
        contents = (ordinary.AddVariances(contents) with { FittedScore = Score, FillRange = range })
            .WithChoice(Choice.FittedRows, folds.FittedRows)
            .WithChoice(Choice.Groups, folds.Groups);
        if (samples.Source is null && SerialRows.AreIn(samples.Rows.Data, Options.Solve.Seed, workspace.Arena))
        {
            contents = contents.WithWarning(
                FitWarningKind.SerialRows,
                null,
                $"Neighbouring rows are alike, as in a time series, so far more later rows may be flagged than the false-alarm rate says. For rows in time order, use the monitor, {nameof(StreamMonitor):term}."
            );
        }

        if (Options.Contamination is not null)
        {
            var scores = ScoreSample.Of(Score, samples, Options.Solve.Seed);
            contents = contents with { Threshold = scores.Threshold(Options.Contamination) };
            return contents.WithChoice(Choice.ThresholdRows, scores.SampledRows);
        }

        contents =
            contents with { Threshold = Score.Curve.ScoreAt(Options.FalseAlarmRate ?? FalseAlarmCurve.UsualRate) };
        return folds.SetAside <= ManyOutliers ? contents : contents.WithWarning(
            FitWarningKind.ManyOutliers,
            nameof(Options.Contamination),
            $"{100 * folds.SetAside:F0}% of the rows lie far from the others, and are taken for outliers. If they are ordinary, set {nameof(Options.Contamination)}, or fit a detector to each kind of row."
        );
    }

    private RowSample OrdinaryRows(RowSample all)
    {
        double limit = Score.Curve.ScoreAt(OrdinaryRate);
        RowSample some = all.Slice(0, Math.Min(all.Count, SampleSizes.DetectorHeldOut / 2));
        RowSample kept =
            some.Partition(row => Score.Score(some.Rows[row]) <= limit && !Score.IdleRow.Match(some.Rows[row]));
        return kept.Count > 0 ? kept : some;
    }
}
