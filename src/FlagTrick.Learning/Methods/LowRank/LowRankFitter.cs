namespace FlagTrick;

/// <summary>
/// Fits rows with corrupted cells. A sample of them then shows how far a sound cell may lie from its fit.
/// </summary>
internal sealed class LowRankFitter(FitPlan plan) : Fitter(plan)
{
    /// <summary>A cell further than this many deviations from its fit is corrupted.</summary>
    private const double Deviations = 5;

    private readonly double[] widths = new double[plan.Signature.Dimensions.Length];
    private RepairingEmbedding embedding = null!;

    private int SupportedLength => Math.Max(1, Result.SupportedDimensions) * Signature.Features;

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Array.Clear(widths);
        Span<double> center = Preprocessor.Centers ? Preprocessor.Center : default;
        return LowRankProblem.Solve(
            Preprocessor.Affine(samples), Signature, Basis, center, widths, workspace, SolveOptions);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        StoredFlag flag = Snapshot();
        double[] limits = new double[Signature.Features];
        var repairer = new CellRepairer(flag.Basis[..SupportedLength], widths[^1], limits);
        Arena arena = workspace.Arena;
        Matrix sample = Sample(samples, arena).Rows;
        Span<double> fit = arena.Take(limits.Length);
        for (int row = 0; row < sample.Rows; row++)
        {
            Span<double> point = sample[row];
            TensorPrimitives.Subtract(point, flag.Preprocessing.Center, point);
            TensorPrimitives.Divide(point, flag.Preprocessing.Scale, point);
            repairer.Fit(point, fit);
            TensorPrimitives.Subtract(point, fit, point);
            TensorPrimitives.Abs<double>(point, point);
        }

        for (int feature = 0; feature < limits.Length; feature++)
        {
            using Arena.Scope scope = arena.Open();
            var sizes = Column.Of(sample, feature, weights: default, arena);
            double median = sizes.Count > 0 ? sizes.Rank(sizes.Count / 2, arena) : 0;

            // A cell pulls its own fit toward it, so its residual is divided by 1 - leverage.
            double deviation =
                median * Column.DeviationsInMedian / Math.Max(1 - Leverage(feature), 1 - ClippedFit.MostLeverage);
            limits[feature] = Deviations * Math.Max(deviation, widths[^1]);
        }

        return embedding = new RepairingEmbedding(flag, repairer);
    }

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace)
    {
        // The threshold is for rows as they come, and the variances are those of the repaired rows.
        contents = Measure(contents, samples, workspace).AddThreshold(contents);
        RowSample sample = Sample(samples, workspace.Arena);
        for (int row = 0; row < sample.Count; row++)
        {
            embedding.Repair(sample.Rows[row], sample.Rows[row]);
        }

        bool sampledRank = Plan.HasDefaultLevels && Plan.Rows > SampleSizes.RankRows;
        contents = Measure(contents, new MatrixView(sample.Rows), workspace).AddVariances(contents)
            .WithChoice(Choice.FillRows, sample.SampledRows)
            .WithChoice(Choice.RankRows, sampledRank ? SampleSizes.RankRows : null);
        int owned =
            Enumerable.Range(0, Signature.Features)
                .FirstOrDefault(feature => Leverage(feature) > ClippedFit.MostLeverage, -1);
        string name = owned < 0 ? "" : Options.FeatureNames?[owned] ?? $"{owned}";
        return owned < 0 ? contents : contents.WithWarning(
            FitWarningKind.MisleadingScores,
            null,
            $"The feature {name} has a direction of the flag to itself, so its corrupted cells cannot be seen. Lower {"dimensions":term}, or set {nameof(Options.Scale):term} {Scaling.Standard}."
        );
    }

    private double Leverage(int feature)
    {
        double squares = 0;
        for (int index = feature; index < SupportedLength; index += Signature.Features)
        {
            squares += Basis[index] * Basis[index];
        }

        return squares;
    }

    private RowSample Sample(Samples samples, Arena arena) =>
        Sampler.Copy(samples, SampleSizes.Repair, Options.Solve.Seed, arena);
}
