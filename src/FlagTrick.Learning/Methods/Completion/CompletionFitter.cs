namespace FlagTrick;

/// <summary>
/// Completion. Least squares recovers a table of exactly low rank, but chases the noise of any other. So by default a
/// noisy, narrow table gets the flag of its estimated covariance instead.
/// </summary>
internal sealed class CompletionFitter(FitPlan plan) : Fitter(plan)
{
    private const int MostRows = 4096;

    /// <summary>The test for low rank solves on so many rows, or four for each feature, for so many steps.</summary>
    private const int ProbeRows = 200, ProbeSteps = 80;

    /// <summary>A table is of low rank if the test leaves less than this share of its variance.</summary>
    private const double ExactShare = 1e-4;

    /// <summary>The test has at most this many unknowns for each observed cell.</summary>
    private const double MostUnknowns = 0.75;

    private Signature? probed;
    private bool isNoisy;
    private RatingFactors? ratings;

    // A caller who steers the solver is asking for it.
    private bool SteersSolver => Options.WarmStart is not null
        || Options.Solve is not { Solver: Solver.Automatic, Tolerance: null, MaxIterations: null, Restarts: 0 };

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        isNoisy = false;
        if (LearnsFactors(samples))
        {
            ratings ??= new RatingFactors(Signature);
            return ratings.Fit(samples, Preprocessor, Basis, SolveOptions, workspace);
        }

        if (!SteersSolver && IsNoisy(samples, workspace, out StandardRows standard))
        {
            isNoisy = true;
            return Estimate(samples, standard, workspace);
        }

        return CompletionProblem.Solve(
            Preprocessor.Apply(samples, workspace.Arena),
            Signature,
            Basis,
            Preprocessor.Centers ? Preprocessor.Center : default,
            workspace,
            Options.Ridge,
            SolveOptions);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        if (LearnsFactors(samples))
        {
            return new LinearEmbedding(Snapshot(), ratings!.ToFiller());
        }

        var flag = new LinearEmbedding(
            Snapshot(), new RidgeFiller([.. Basis], Options.Ridge ?? CompletionProblem.DefaultRidge));
        if (isNoisy || (SteersSolver && IsNoisy(samples, workspace, out _)))
        {
            var monitor = new SolveMonitor(SolveOptions);
            flag.Filler =
                new GaussianCompletion(Sample(samples, arena), FeatureRanges.Of(samples), ref monitor, arena).Filler;
        }
        else if (Options.Ridge is null && !samples.IsSparse)
        {
            var draft = new FlagModel(new(Plan.Method.Method, flag, Result));
            flag.Filler = FlagFactors.Fit(draft, samples, double.PositiveInfinity, Options.Solve.Seed, arena);
        }

        return flag;
    }

    private bool LearnsFactors(Samples samples) => samples.IsSparse && Options.Ridge is null && !SteersSolver;

    private StandardRows Sample(Samples samples, Arena arena)
    {
        var observed = new ObservedCells(samples, arena);
        return StandardRows.Of(
            RowSample.Draw(samples, MostRows, Options.Solve.Seed, arena), observed.Means, default, arena);
    }

    // False if least squares is asked for, is exact, or is all that the table's width or its shards allow.
    private bool IsNoisy(Samples samples, Workspace workspace, out StandardRows standard)
    {
        bool mayChoose =
            Options.Ridge is null && !samples.IsSparse && !samples.Peers.Exist
                && samples.Features <= GaussianCompletion.MostFeatures;
        standard = mayChoose ? Sample(samples, workspace.Arena) : default;
        return mayChoose && !IsOfLowRank(standard.Sample, workspace);
    }

    private SolveResult Estimate(Samples samples, StandardRows standard, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        var monitor = new SolveMonitor(SolveOptions);
        var gaussian = new ObservedGaussian(samples.Features, arena);
        if (!gaussian.Fit(standard.Sample, arena.TakeLike(standard.Sample.Rows), ref monitor))
        {
            monitor.Stop = StopReason.IterationLimit;
        }

        gaussian.Conclude(samples, standard);
        TensorPrimitives.MultiplyAddEstimate<double>(
            gaussian.Mean[0], standard.Scale, standard.Center, gaussian.Mean[0]);
        int supported = Decompose(gaussian.Covariance, gaussian.Mean, standard.Scale, arena);
        monitor.Advance(
            CompletionProblem.Evaluate(Preprocessor.Apply(samples, arena), Signature, Basis, default, workspace),
            monitor.Residual);
        return monitor.Result(Solver.Eigen, supported);
    }

    // The flag of the rows' mean products, in the model's own scaling and about its own centre.
    private int Decompose(Matrix covariance, Matrix mean, ReadOnlySpan<double> deviations, Arena arena)
    {
        if (Preprocessor.Centers)
        {
            mean[0].CopyTo(Preprocessor.Center);
            mean.Clear();
        }

        Span<double> factors = arena.Take(deviations.Length);
        TensorPrimitives.Divide(deviations, Preprocessor.Scale, factors);
        TensorPrimitives.Divide<double>(mean[0], Preprocessor.Scale, mean[0]);
        double unit = Rounding.UnitScale(Math.Max(Vectors.MaxAbs(factors), Vectors.MaxAbs(mean)));
        Vectors.Scale(factors, unit);
        Vectors.Scale(mean, unit);
        Vectors.ScaleRows(covariance, factors);
        for (int row = 0; row < covariance.Rows; row++)
        {
            TensorPrimitives.Multiply<double>(covariance[row], factors, covariance[row]);
        }

        Product.AddTransposed(mean, mean, covariance);
        covariance.MirrorLower();
        Matrix flag = arena.Take(Signature.Dimension, Signature.Features);
        Span<double> variances = arena.Take(flag.Rows);
        SymmetricEigen.Leading(covariance, variances, flag, arena);
        CanonicalBasis.FixSigns(flag);
        flag.Span.CopyTo(Basis);
        return Bases.CountResolved(variances);
    }

    // Solves a few rows at the highest level that has too few unknowns to fit noise.
    private bool IsOfLowRank(RowSample sample, Workspace workspace)
    {
        int features = sample.Rows.Columns;
        Matrix rows = sample.Rows.Slice(0, Math.Min(sample.Count, Math.Max(ProbeRows, 4 * features)));
        Arena arena = workspace.Arena;
        Span<double> seen = arena.TakeZeroed(1, features)[0];
        (double squares, int level) = (0, 0);
        for (int row = 0; row < rows.Rows; row++)
        {
            for (int feature = 0; feature < features; feature++)
            {
                double value = rows[row, feature];
                seen[feature] += double.IsNaN(value) ? 0 : 1;
                squares += double.IsNaN(value) ? 0 : value * value;
            }
        }

        foreach (int each in Signature.Dimensions)
        {
            level = (double)each * (rows.Rows + features - each) < MostUnknowns * TensorPrimitives.Sum<double>(seen)
                ? each : level;
        }

        if (level == 0 || seen.Contains(0) || squares == 0)
        {
            return false;
        }

        probed = probed?.Dimension == level ? probed : new Signature(features, [level]);
        var limits = new SolveOptions
        {
            MaxIterations = ProbeSteps,
            Tolerance = ExactShare,
            TimeLimit = Deadline.Remaining,
            Cancellation = Deadline.Cancellation,
        };
        SolveResult result = CompletionProblem.Solve(
            new MatrixView(rows), probed, arena.Take(probed.BasisLength), arena.Take(features), workspace, null,
                limits);
        return result.Objective < ExactShare * squares;
    }
}
