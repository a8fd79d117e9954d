namespace FlagTrick;

/// <summary>What one pass of the training rows through a new model shows.</summary>
/// <param name="Explained">Each level's share of the rows' squared length.</param>
/// <param name="Statistics">What T2 is measured against, if the model is linear.</param>
/// <param name="Threshold">The outlier threshold of the flag's distance.</param>
internal sealed record TrainingSummary(double[] Explained, LevelStatistics? Statistics, double Threshold)
{
    /// <summary>The score, relative to its length, that a converged solve can leave to a row on the flag.</summary>
    private const double SolveRounding = 1e-10;

    /// <summary>The gap between 1 and the next float.</summary>
    private const double SingleRounding = 1.2e-7;

    /// <summary>The score, relative to its length, that a row on the flag can get when served as floats.</summary>
    private const double ServingRounding = 2e-6;

    /// <summary>Whether most rows lie on the flag, up to rounding.</summary>
    public bool IsExactFit { get; private init; }

    /// <summary>The rows that were measured.</summary>
    public long Rows { get; private init; }

    /// <summary>Each coordinate's kurtosis.</summary>
    public double[] Kurtoses { get; private init; } = [];

    private long? SampledRows { get; init; }

    /// <param name="distance">The model's score.</param>
    /// <param name="samples">The training rows.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="arena">Scratch.</param>
    /// <param name="mostRows">A cap on the rows to take.</param>
    /// <param name="profile">The rows' profile, if they are plain.</param>
    /// <param name="variances">The mean squares of uncorrelated coordinates, if the solve found them.</param>
    public static TrainingSummary Of(
        FlagDistance distance,
        Samples samples,
        FitOptions options,
        Arena arena,
        int? mostRows = null,
        FeatureProfile? profile = null,
        ReadOnlySpan<double> variances = default)
    {
        using Arena.Scope scope = arena.Open();
        Embedding embedding = distance.Embedding;
        int quota = mostRows ?? SampleSizes.Threshold(embedding.FlopsPerRow);
        int sparseQuota =
            mostRows ?? (options.Contamination is null ? SampleSizes.SparseThreshold : SampleSizes.MostScored);
        bool isSingle = samples.IsSparse ? samples.Sparse.IsSingle : samples.Rows.Data.IsSingle;

        // To flag an exact share of the rows, a contamination needs the same scores that serving will give.
        (CoordinateMoments moments, ScoreSample scores) =
            samples.IsSparse ? MeasureSparse(distance, samples, new(samples, sparseQuota, options.Solve.Seed), arena)
            : options.Contamination is null && profile is not null && LinearSummary.Applies(embedding, profile)
                ? LinearSummary.Measure(distance, samples, profile, variances, quota, options, arena)
                : MeasureEach(distance, samples, new(samples, quota, options.Solve.Seed), arena, ref isSingle);

        // A row's rounding grows with its distance from the centre, and with the centre's from the origin.
        double offset = embedding.IsLinear ? embedding.Preprocessing.CenterLength : 0;
        double typical = moments.TypicalLength;
        double rounding = samples.Peers.All(!isSingle)
            ? (SolveRounding * typical) + (2 * Rounding.Epsilon * offset)
            : SingleRounding * (typical + offset);
        bool isExactFit = typical > 0 && scores.Median() <= rounding;

        // The caps keep one huge row, or a far origin, from raising the floor above real outliers.
        double reach = Math.Min(moments.Unit, 16 * typical);
        double floor = Math.Max(ServingRounding * (reach + Math.Min(offset, 1000 * reach)), 8 * rounding);
        return new(
            moments.Explained(embedding.Signature),
            embedding.IsLinear ? new(embedding.Signature, moments.MeanProducts(), moments.Unit) : null,
            Math.Max(isExactFit ? floor : 0, scores.Threshold(options.Contamination)))
        {
            IsExactFit = isExactFit,
            Rows = (long)moments.Count,
            Kurtoses = moments.Kurtoses(),
            SampledRows = scores.SampledRows,
        };
    }

    public ModelContents AddTo(ModelContents contents) => AddThreshold(AddVariances(contents));

    public ModelContents AddVariances(ModelContents contents) =>
        contents with { ExplainedVariance = Explained, Statistics = Statistics };

    public ModelContents AddThreshold(ModelContents contents) =>
        (contents with { Threshold = Threshold }).WithChoice(Choice.ThresholdRows, SampledRows);

    private static (CoordinateMoments, ScoreSample) MeasureEach(
        FlagDistance distance, Samples samples, Sampler.Thinning thinning, Arena arena, ref bool isSingle)
    {
        double[] room = new double[samples.Features], coordinates = new double[distance.Embedding.Signature.Dimension];
        var moments = new CoordinateMoments(coordinates.Length, arena);
        long work = (long)distance.Embedding.FlopsPerRow / 8;
        var scores = new ScoreSample(samples.Peers, Math.Min(samples.Rows.Rows, thinning.Quota));
        foreach (RawBlock block in new BlockReader(samples))
        {
            isSingle |= block.Rows.IsSingle;
            for (int row = 0; row < block.Rows.Rows; row++)
            {
                if (thinning.Weigh(block, row) is > 0 and double weight)
                {
                    Cutoff.Check(work);
                    scores.Add(
                        distance.Measure(Batch.Row<double>(block.Rows, row, room), coordinates, out double length),
                        weight);
                    moments.Add(coordinates, length, weight);
                }
            }
        }

        moments.Finish(samples.Peers);
        scores.SampledRows = samples.Peers.All(!thinning.IsPartial) ? null : (long)moments.Count;
        return (moments, scores);
    }

    private static (CoordinateMoments, ScoreSample) MeasureSparse(
        FlagDistance distance, Samples samples, Sampler.Thinning thinning, Arena arena)
    {
        SparseServer server = distance.Sparse!;
        double[] coordinates = new double[distance.Embedding.Signature.Dimension];
        var moments = new CoordinateMoments(coordinates.Length, arena);
        var scores = new ScoreSample(default, Math.Min(samples.Count, thinning.Quota));
        var weights = new RawBlock(default, samples.Weights, default, 0);
        for (int row = 0; row < samples.Count; row++)
        {
            if (thinning.Weigh(weights, row) is > 0 and double weight)
            {
                Cutoff.Check(16L * coordinates.Length);
                scores.Add(server.Measure(samples.Sparse, row, coordinates, out double length), weight);
                moments.Add(coordinates, length, weight);
            }
        }

        moments.Finish(default);
        scores.SampledRows = thinning.IsPartial ? (long)moments.Count : null;
        return (moments, scores);
    }
}
