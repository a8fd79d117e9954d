namespace FlagTrick;

/// <summary>
/// Completion. Least squares recovers a table of exactly low rank, but chases the noise of any other. So unless a
/// solver or a ridge asks for least squares, sparse rows get shrunken factors, and a noisy, narrow table gets the flag
/// of its estimated covariance.
/// </summary>
internal sealed class CompletionFitter(FitPlan plan) : Fitter(plan)
{
    private readonly LowRankProbe probe = new(plan.Signature);
    private Algorithm algorithm;
    private RatingFactors? ratings;

    private enum Algorithm
    {
        LeastSquares,
        Covariance,
        Factors,
    }

    private bool AsksForLeastSquares => Options.Ridge is not null || Options.Solve.Solver != Solver.Automatic;

    private CovarianceFlag Covariance => field ??= new(Signature);

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        if (!AsksForLeastSquares && samples.IsSparse)
        {
            algorithm = Algorithm.Factors;
            ratings ??= new RatingFactors(Signature);
            return ratings.Fit(samples, Preprocessor, Basis, SolveOptions, workspace);
        }

        if (!AsksForLeastSquares && IsNoisy(samples, workspace, out RowSample sample, out ColumnUnits units))
        {
            algorithm = Algorithm.Covariance;
            return Covariance.Fit(samples, sample, units, Preprocessor, Basis, SolveOptions, workspace);
        }

        algorithm = Algorithm.LeastSquares;
        return CompletionProblem.Solve(
            Preprocessor.Apply(samples, workspace.Arena),
            Signature,
            Basis,
            Preprocessor.Centers ? Preprocessor.Center : default,
            workspace,
            Options.Ridge,
            SolveOptions);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace) =>
        new LinearEmbedding(Snapshot(), ChooseFiller(samples, workspace));

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
        (base.Summarize(contents, samples, workspace) with { FillRange = RangeOf(samples) })
            .WithChoice(Choice.Algorithm, EnumNames.Of(algorithm))
            .WithChoice(Choice.FittedRows, algorithm == Algorithm.Covariance ? Covariance.SampledRows : null);

    // Exact factors may recover a cell beyond every one that was seen.
    private FillRange? RangeOf(Samples samples) =>
        algorithm == Algorithm.Factors && !ratings!.IsExact ? FillRange.Of(samples) : null;

    // The model serves rows with holes, so its filler is a part of its embedding.
    private CellFiller ChooseFiller(Samples samples, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        if (algorithm == Algorithm.Factors)
        {
            return ratings!.ToFiller();
        }

        RowSample sample = default;
        ColumnUnits units = default;
        if (algorithm == Algorithm.Covariance)
        {
            (sample, units) = Sample(samples, arena);
        }
        else if (AsksForLeastSquares && IsNoisy(samples, workspace, out sample, out units))
        {
            // The named solver found the flag, but a covariance still fills noisy rows better.
            var monitor = new SolveMonitor(SolveOptions with { Observer = null, MaxIterations = null });
            Covariance.Estimate(sample, ref monitor, arena);
        }
        else if (IsWideAndNoisy(samples, workspace))
        {
            (sample, units) = Sample(samples, arena);
            return WideCompletion.Fit(sample, units, FeatureRanges.Of(samples), Options.Solve.Seed, Deadline, arena);
        }
        else
        {
            return FillFromFlag(samples, arena);
        }

        return GaussianCompletion.Fit(
            sample, units, FeatureRanges.Of(samples), Covariance, Options.Solve.Seed, Deadline, arena);
    }

    private CellFiller FillFromFlag(Samples samples, Arena arena)
    {
        var plain = new RidgeFiller([.. Basis], Options.Ridge ?? CompletionProblem.DefaultRidge);
        if (Options.Ridge is not null || samples.IsSparse)
        {
            return plain;
        }

        var draft = new FlagModel(new(Plan.Method.Method, new LinearEmbedding(Snapshot(), plain), Result));
        return FlagFactors.Fit(draft, samples, double.PositiveInfinity, Options.Solve.Seed, arena).Filler;
    }

    // The same rows each time, standardised in place.
    private (RowSample, ColumnUnits) Sample(Samples samples, Arena arena)
    {
        var observed = new ObservedCells(samples, arena);
        RowSample sample = Sampler.Copy(samples, SampleSizes.Completion(samples.Features), Options.Solve.Seed, arena);
        return (sample, ColumnUnits.Standardize(sample, observed.Means, default, arena));
    }

    // What the last level leaves shows whether the table is of exactly low rank.
    private bool IsWideAndNoisy(Samples samples, Workspace workspace)
    {
        if (Options.Ridge is not null || samples.IsSparse || samples.Peers.Exist
            || samples.Features <= GaussianCompletion.MostFeatures)
        {
            return false;
        }

        Arena arena = workspace.Arena;
        using Arena.Scope scope = arena.Open();
        var last = new Signature(Signature.Features, [Signature.Dimension]);
        var data = new RowData(Preprocessor.Affine(samples), arena, allowMissing: true);
        data.Survey(RowStorage.Streamed);
        double left = CompletionProblem.Evaluate(Preprocessor.Affine(samples), last, Basis, default, workspace)
            * data.Unit * data.Unit;
        return data.Count >= WideCompletion.FewestRows && left > LowRankProbe.ExactShare * data.TotalSquares;
    }

    // False also if a ridge is given, or if the table is sparse, too wide for a covariance, or in shards.
    private bool IsNoisy(Samples samples, Workspace workspace, out RowSample sample, out ColumnUnits units)
    {
        bool mayChoose = Options.Ridge is null && !samples.IsSparse && !samples.Peers.Exist
            && samples.Features <= GaussianCompletion.MostFeatures;
        (sample, units) = mayChoose ? Sample(samples, workspace.Arena) : default;
        return mayChoose && !probe.IsOfLowRank(sample.Rows, Deadline, workspace);
    }
}
