namespace FlagTrick;

/// <summary>
/// Makes a predictor's rows fit to learn from: it fences wild cells and targets, straightens skewed columns and fills
/// gaps. The fitted predictor then does the same to each row that it serves.
/// </summary>
internal sealed class Taming(PredictorOptions options, Deadline deadline, Arena arena)
{
    private readonly FitOptions fit = options.Fit ?? FitOptions.Default;
    private readonly WildCellReport wildCells = new(), wildTargets = new();
    private readonly List<InputStep> steps = [];
    private RowGuard? guard;
    private int straightened;

    /// <summary>Takes the weight from each row whose target is wild.</summary>
    public Samples DropWildTargets(Samples samples, double[] targets, ReadOnlySpan<int> places)
    {
        BlockReader.CheckWeights(samples.Weights, samples.Count, 0);
        double[] sorted = Sampler.At<double>(targets, Sampler.WithWeight(samples));
        Array.Sort(sorted);
        var fence = Fence.Of(sorted);
        if (fence.Sound(sorted) is var sound && (sound.Length == sorted.Length || sound[0] == sound[^1]))
        {
            return samples;
        }

        Span<double> weights = arena.Take(samples.Count);
        weights.Fill(1);
        samples.Weights.CopyTo(weights);
        for (int row = 0; row < targets.Length; row++)
        {
            if (weights[row] > 0 && fence.Excludes(targets[row]))
            {
                wildTargets.Add(targets[row], places.IsEmpty ? row : places[row], null, null);
                (weights[row], targets[row]) = (0, fence.Median);
            }
        }

        return samples with { Weights = weights };
    }

    /// <summary>The rows after every step: the samples themselves if they need none, or a copy in the arena.</summary>
    /// <param name="samples">Dense rows.</param>
    /// <param name="places">Their numbers among the caller's rows, if they are a sample.</param>
    public Samples Apply(Samples samples, ReadOnlySpan<int> places)
    {
        RowChecks.RequireShape(samples, nameof(samples));
        Require.Finite(samples.Rows, nameof(samples), allowMissing: true);
        int features = samples.Features;
        Require.Length(
            fit.FeatureNames?.Count ?? features, features, nameof(fit.FeatureNames), "one for each feature");
        Fence[] fences;
        using (arena.Open())
        {
            RowSample sample = Sampler.Copy(samples, SampleSizes.Taming(features), fit.Solve.Seed, arena);
            if (sample.Count == 0)
            {
                return samples;
            }

            fences = Learn(sample);
            bool hasGaps = Survey(samples, fences, places);
            guard = options.IsPlain && wildCells.Count == 0 ? null : RowGuard.Of(fences);
            if (hasGaps || !options.IsPlain)
            {
                steps.Add(LearnFills(sample, fences));
            }

            if (!hasGaps && wildCells.Count == 0 && straightened == 0)
            {
                return samples;
            }
        }

        return samples with { Rows = Copy(samples.Rows.Data) };
    }

    /// <summary>The predictor of the tamed rows, as one of the caller's rows.</summary>
    public Ensemble Finish(Ensemble fitted, Trend? trend)
    {
        ModelContents contents = (fitted.Model.Contents with { Steps = InputSteps.Of([.. steps]) })
            .WithChoice(Choice.Straightened, straightened > 0 ? straightened : null);
        contents = wildCells.AddTo(contents, "cell", "replaced by the column's median");
        contents = wildTargets.AddTo(contents, "target", "left out");
        return new(new(new FlagModel(contents), fitted.Training), fitted.Voters, fitted.BallotWeights, guard, trend);
    }

    private Fence[] Learn(RowSample sample)
    {
        var fences = new Fence[sample.Rows.Columns];
        List<(int Column, double Origin, double Knee)> skewed = [];
        bool mayStraighten = !options.IsPlain && fit.Scale == Scaling.Automatic;
        for (int feature = 0; feature < fences.Length; feature++)
        {
            using Arena.Scope scope = arena.Open();
            var column = Column.Of(sample.Rows, feature, weights: default, arena);
            Span<double> sorted = arena.Copy(column.Values, 1, column.Count).Span;
            Cutoff.Check(16L * sorted.Length);
            sorted.Sort();
            Fence fence = fences[feature] = Fence.Of(sorted);
            if (mayStraighten && Straightening.Choose(fence.Sound(sorted), fence.Width, arena) is var (origin, knee))
            {
                skewed.Add((feature, origin, knee));
            }
        }

        if ((straightened = skewed.Count) > 0)
        {
            steps.Add(new Straightening(
                fences.Length,
                [.. skewed.Select(each => each.Column)],
                [.. skewed.Select(each => each.Origin)],
                [.. skewed.Select(each => each.Knee)]));
        }

        return fences;
    }

    // Reports the wild cells, and returns whether there are gaps.
    private bool Survey(Samples samples, Fence[] fences, ReadOnlySpan<int> places)
    {
        Span<double> cells = arena.Take(fences.Length);
        bool hasGaps = false;
        for (int row = 0; row < samples.Count; row++)
        {
            Cutoff.Check(cells.Length);
            samples.Rows.Data.CopyRow(row, cells);
            hasGaps = hasGaps || TensorPrimitives.IsNaNAny<double>(cells);
            for (int feature = 0; feature < cells.Length; feature++)
            {
                if (fences[feature].Excludes(cells[feature]) && (samples.Weights.IsEmpty || samples.Weights[row] > 0))
                {
                    wildCells.Add(cells[feature], places.IsEmpty ? row : places[row], feature, fit.FeatureNames);
                }
            }
        }

        return hasGaps;
    }

    private GapFilling LearnFills(RowSample sample, Fence[] fences)
    {
        // A column with no value in the sample is filled with a constant.
        for (int feature = 0; feature < fences.Length; feature++)
        {
            ref double first = ref sample.Rows[0, feature];
            first = fences[feature].Width == 0 && double.IsNaN(first) ? fences[feature].Median : first;
        }

        Change(sample.Rows);
        return GapFilling.Learn(sample, fit, deadline, arena);
    }

    // Floats stay floats, for which the flag's fit is twice as fast.
    private MatrixView Copy(StridedRows rows)
    {
        Matrix doubles = arena.Take(rows.IsSingle ? 1 : rows.Rows, rows.Columns);
        Matrix<float> singles = arena.TakeSingles(rows.IsSingle ? rows.Rows : 0, rows.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            Matrix own = doubles.Slice(rows.IsSingle ? 0 : row, 1);
            rows.CopyRow(row, own[0]);
            Change(own);
            if (rows.IsSingle)
            {
                Vectors.Convert<double, float>(own[0], singles[row]);
            }
        }

        return rows.IsSingle
            ? new MatrixView(StridedRows.Of(in singles[0, 0], singles.Rows, singles.Columns, singles.Stride))
            : new MatrixView(doubles);
    }

    private void Change(Matrix rows)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            Cutoff.Check(16L * rows.Columns);
            guard?.Apply(rows[row]);
            foreach (InputStep step in steps)
            {
                step.Apply(rows[row]);
            }
        }
    }
}
