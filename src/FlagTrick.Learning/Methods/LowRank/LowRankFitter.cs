namespace FlagTrick;

/// <summary>
/// Fits rows with corrupted cells. A sample of them then shows how far a sound cell may lie from its fit.
/// </summary>
internal sealed class LowRankFitter(FitPlan plan) : Fitter(plan)
{
    /// <summary>A cell further than this many deviations from its fit is corrupted.</summary>
    private const double Deviations = 5;

    /// <summary>A wider table's covariance is too costly, and pursuit does well on so many columns.</summary>
    private const int MostGaussianFeatures = 512;

    /// <summary>Columns whose deviations differ by more than this factor are in different units.</summary>
    private const double SameUnits = 30;

    private readonly double[] widths = new double[plan.Signature.Dimensions.Length];
    private RepairingEmbedding embedding = null!;
    private GaussianRepairer? gaussian;
    private FillRange? range;
    private int? fittedRows;

    private int SupportedLength => Math.Max(1, Result.SupportedDimensions) * Signature.Features;

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        (gaussian, range, fittedRows) = (null, null, null);

        // A named solver asks for pursuit.
        if (Options.Solve.Solver == Solver.Automatic && samples.Features <= MostGaussianFeatures
            && RankSearch.Run(samples, Options with { Solve = SolveOptions }, workspace.Arena).IsNoisy)
        {
            return FitRepairedRows(samples, workspace);
        }

        Array.Clear(widths);
        Span<double> center = Preprocessor.Centers ? Preprocessor.Center : default;
        return LowRankProblem.Solve(
            Preprocessor.Affine(samples), Signature, Basis, center, widths, workspace, SolveOptions);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        StoredFlag flag = Snapshot();
        if (gaussian is not null)
        {
            return embedding = new RepairingEmbedding(flag, gaussian.After(flag.Preprocessing));
        }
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
            embedding.Repair(sample.Rows[row], range, sample.Rows[row]);
        }

        bool sampledRank = Plan.HasDefaultLevels && Plan.Rows > SampleSizes.RankRows;
        contents = Measure(contents, new MatrixView(sample.Rows), workspace).AddVariances(contents)
            .WithChoice(Choice.Algorithm, gaussian is null ? "pursuit" : "covariance")
            .WithChoice(Choice.FittedRows, fittedRows)
            .WithChoice(Choice.FillRows, sample.SampledRows)
            .WithChoice(Choice.RankRows, sampledRank ? SampleSizes.RankRows : null);
        if (gaussian is not null)
        {
            return contents with { FillRange = range };
        }

        contents = Result.SupportedDimensions > 0 && IsExact(sample.Rows)
            ? contents
            : contents with { FillRange = SoundRange(samples, workspace.Arena) };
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

    // The flag is nested PCA of a sample after its repair.
    private SolveResult FitRepairedRows(Samples samples, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        var monitor = new SolveMonitor(SolveOptions);
        RowSample sample = Sampler.Copy(samples, SampleSizes.Covariance, Options.Solve.Seed, arena);
        var fit = new GaussianRepairFit(sample, ref monitor, arena);
        (gaussian, range, fittedRows) = (fit.Repairer, FillRange.Of(new MatrixView(fit.Sound)), sample.SampledRows);
        RowSample repaired = sample with { Rows = fit.Repaired };
        RowSample standard = repaired with { Rows = arena.Copy(fit.Repaired) };
        var units = ColumnUnits.Standardize(standard, fit.Repaired[0], default, arena);
        double largest = TensorPrimitives.Max<double>(units.Scale);
        units.Scale.Replace(0, largest > 0 ? largest : 1);
        if (Options.Scale == Scaling.Standard
            || (Options.Scale == Scaling.Automatic && SameUnits * TensorPrimitives.Min<double>(units.Scale) < largest))
        {
            Preprocessor.Rescale(units.Scale);
        }

        if (Preprocessor.Centers)
        {
            units.Center.CopyTo(Preprocessor.Center);
        }

        SolveResult result =
            PcaProblem.Solve(Preprocessor.Affine(repaired.Samples), Signature, Basis, workspace, SolveOptions);
        return monitor.Stop is StopReason stop ? result with { Stop = stop } : result;
    }

    // An exact fit may rightly recover a cell beyond every sound one.
    private bool IsExact(Matrix repaired)
    {
        double spread = 0;
        for (int feature = 0; feature < repaired.Columns; feature++)
        {
            double distance = repaired[repaired.Rows / 2, feature] - repaired[0, feature];
            spread += Math.Abs(distance) / Preprocessor.Scale[feature] / repaired.Columns;
        }

        return widths[^1] < 1e-4 * spread;
    }

    private FillRange SoundRange(Samples samples, Arena arena)
    {
        Matrix rows = Sampler.Copy(samples, SampleSizes.Taming(samples.Features), Options.Solve.Seed, arena).Rows;
        Span<double> repaired = arena.Take(rows.Columns);
        rows = Deadline.HasPassed ? rows.Slice(0, Math.Min(rows.Rows, SampleSizes.Repair)) : rows;
        for (int row = 0; row < rows.Rows; row++)
        {
            embedding.Repair(rows[row], range: null, repaired);
            for (int feature = 0; feature < repaired.Length; feature++)
            {
                rows[row, feature] = rows[row, feature] == repaired[feature] ? repaired[feature] : double.NaN;
            }
        }

        return FillRange.Of(new MatrixView(rows));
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
