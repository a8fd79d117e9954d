namespace FlagTrick;

/// <summary>
/// Fits rows with corrupted cells. A sample of them then shows how far a sound cell may lie from its fit.
/// </summary>
internal sealed class LowRankFitter(FitPlan plan) : Fitter(plan)
{
    private const int SampledRows = 256;

    /// <summary>The median size of a Gaussian, in deviations.</summary>
    private const double MedianDeviation = 0.6745;

    /// <summary>A cell further than this many deviations from its fit is corrupted.</summary>
    private const double Deviations = 5;

    private readonly double[] widths = new double[plan.Signature.Dimensions.Length];

    private int SupportedLength => Math.Max(1, Result.SupportedDimensions) * Signature.Features;

    /// <summary>Writes each feature's median deviation, or its mean one if most cells are equal, or else 1.</summary>
    public static void RobustScales(Samples samples, Span<double> scales, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        var rows = new CellRows(samples, arena);
        Span<double> medians = arena.Take(scales.Length), means = arena.TakeZeroed(1, scales.Length)[0];
        rows.Medians(medians, arena);
        rows.Adjust(medians, 1);
        for (int row = 0; row < rows.Cells.Rows; row++)
        {
            TensorPrimitives.Abs<double>(rows.Cells[row], rows.Cells[row]);
            for (int feature = 0; feature < scales.Length; feature++)
            {
                means[feature] += double.IsNaN(rows.Cells[row, feature])
                    ? 0
                    : rows.Cells[row, feature] / rows.Cells.Rows;
            }
        }

        rows.Medians(scales, arena);
        for (int feature = 0; feature < scales.Length; feature++)
        {
            scales[feature] =
                scales[feature] > 0 ? scales[feature] / MedianDeviation : means[feature] > 0 ? means[feature] : 1;
        }
    }

    // Means and deviations would be those of the corrupted cells.
    protected override StopReason? Prepare(Samples samples, Arena arena)
    {
        Options.WarmStart?.Basis.CopyTo(Basis);
        Preprocessor.Center.AsSpan().Clear();
        Preprocessor.Scale.AsSpan().Fill(1);
        if (Options.Scale == Scaling.Standard)
        {
            RobustScales(samples, Preprocessor.Scale, arena);
            Preprocessor.Rescale(Preprocessor.Scale);
        }

        return null;
    }

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Array.Clear(widths);
        return LowRankProblem.Solve(
            Preprocessor.Affine(samples), Signature, Basis, Preprocessor.Centers
                ? Preprocessor.Center
                : default, widths, workspace, SolveOptions);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        StoredFlag flag = Snapshot();
        double[] limits = new double[Signature.Features];
        var repairer = new CellRepairer(flag.Basis[..SupportedLength], widths[^1], limits);
        Arena arena = workspace.Arena;
        Matrix sample = Sample(samples, arena), sizes = arena.Take(limits.Length, sample.Rows);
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

        sample.TransposeTo(sizes);
        for (int feature = 0; feature < limits.Length; feature++)
        {
            // A cell draws its own fit toward it, so its residual understates its noise.
            double deviation =
                Median(sizes[feature]) / MedianDeviation / Math.Max(1 - Leverage(feature), 1 - ClippedFit.MostLeverage);
            limits[feature] = Deviations * Math.Max(deviation, widths[^1]);
        }

        return new LinearEmbedding(flag, repairer);
    }

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace)
    {
        // The threshold is for rows as they come, and the variances are those of the repaired rows.
        double threshold = Measure(contents, samples, workspace).Threshold;
        Matrix repaired = Sample(samples, workspace.Arena);
        for (int row = 0; row < repaired.Rows; row++)
        {
            ((LinearEmbedding)contents.Embedding).Repair(repaired[row], repaired[row]);
        }

        contents =
            Measure(contents, new MatrixView(repaired), workspace).AddTo(contents) with { Threshold = threshold };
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

    private static double Median(Span<double> sizes)
    {
        int count = 0;
        foreach (double size in sizes)
        {
            sizes[count] = size;
            count += double.IsNaN(size) ? 0 : 1;
        }

        return count > 0 ? Selection.Rank(sizes[..count], count / 2) : 0;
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

    private Matrix Sample(Samples samples, Arena arena) =>
        RowSample.Draw(samples, SampledRows, Options.Solve.Seed, arena).Rows;
}
