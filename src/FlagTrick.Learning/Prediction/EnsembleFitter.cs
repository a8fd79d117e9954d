namespace FlagTrick;

/// <summary>Fits a predictor's flag, its voters and their weights (Szwagier and Pennec, Algorithm 2).</summary>
/// <remarks>
/// The weights come from rows that neither a voter nor the flag has seen. A flag that was fitted to the targets has
/// memorised its own rows, so it is fitted again in each fold.
/// </remarks>
internal sealed class EnsembleFitter
{
    private const int Folds = 5;

    /// <summary>The default voters learn from at most so many rows, which bounds the time of a prediction.</summary>
    private const int MostRows = 6144;

    /// <summary>With the costly kernel voter, folds stop at so many rows; otherwise at the larger number.</summary>
    private const int EnoughHeldOut = 1000, MostHeldOut = 5000;

    /// <summary>A default voter with less weight than this is not worth its time, and is left out.</summary>
    private const double LeastWeight = 0.02;

    private readonly PredictorOptions options;
    private readonly FitOptions fit;
    private readonly int groups, classes;
    private readonly Deadline deadline;
    private readonly FlagMethod method;
    private readonly Voters kinds;

    private EnsembleFitter(PredictorOptions options, int groups, int classes)
    {
        (this.options, this.groups, this.classes) = (options, groups, classes);
        fit = options.Fit ?? FitOptions.Default;
        deadline = Deadline.After(fit.Solve.TimeLimit, fit.Solve.Cancellation);
        method = options.Validate(classes);
        kinds = options.ChooseVoters();
    }

    private bool IsSupervised => method.Has(MethodTraits.SeparatesClasses | MethodTraits.PredictsValues);

    /// <param name="samples">The rows, with the labels that the flag is to separate.</param>
    /// <param name="groups">The number of those labels.</param>
    /// <param name="targets">Each row's class number or value.</param>
    /// <param name="classes">The number of classes, or 0 for regression.</param>
    /// <param name="dimensions">The levels.</param>
    /// <param name="options">Everything else.</param>
    public static Ensemble Fit(
        Samples samples,
        int groups,
        double[] targets,
        int classes,
        ReadOnlySpan<int> dimensions,
        PredictorOptions options)
    {
        var fitter = new EnsembleFitter(options, groups, classes);
        using var telemetry = new FitTelemetry(fitter.method.Method, samples);
        Ensemble ensemble = fitter.Fit(options.Weigh(samples, classes), targets, dimensions);
        telemetry.Finish(ensemble.Model);
        return ensemble;
    }

    private Ensemble Fit(Samples samples, double[] targets, ReadOnlySpan<int> dimensions)
    {
        dimensions = dimensions.IsEmpty ? DefaultLevels(samples) : dimensions;
        (FlagModel model, KernelMetric? metric) = FitFlag(samples, targets, dimensions, fit);
        bool keepsAllRows = !options.HasDefaultVoters && !kinds.HasFlag(Voters.Kernel);
        var rows = PredictorRows.Draw(
            samples, targets, classes, keepsAllRows ? Folds * MostHeldOut : MostRows, fit.Solve.Seed);
        VoterContext context =
            keepsAllRows ? new(model, TrainingSet.Embed(model, samples, targets, classes)) : rows.Embed(model);
        Require.InRange(context.Training.Count, 2, int.MaxValue, "The number of rows with weight");
        List<Voter> voters = [.. CreateVoters(context)];
        using Workspace workspace = WorkspacePool.Shared.Rent(fit.Workspace);
        using Call call = Call.Begin(workspace);
        KernelTuning? kernel = kinds.HasFlag(Voters.Kernel) ? new(rows, fit.Solve.Seed, deadline, call.Arena) : null;
        var heldOut = new HeldOutRows(context.Training);
        if (options.Blend != Blend.Uniform && voters is [NeighborVoter neighbors] && kernel is null && !IsSupervised)
        {
            LeaveOneOut(context.Training, neighbors, heldOut);
        }
        else if (options.Blend != Blend.Uniform || kernel is not null)
        {
            CrossValidate(samples, rows, model, kernel, heldOut);
        }

        double[]? column = heldOut.Count > 0 ? kernel?.Choose(heldOut) : null;
        double[] weights = Weigh(heldOut, column, voters.Sum(voter => voter.Ballots));
        if (column is not null)
        {
            KernelVoter? voter = options.HasDefaultVoters && weights[^1] < LeastWeight ? null : kernel!.Fit(metric);
            voters.AddRange(voter is null ? [] : [voter]);
            weights = voter is null ? Weigh(heldOut, null, weights.Length - 2) : weights;
        }

        if (deadline.HasPassed && model.Result.Converged)
        {
            context = context with { Model = new FlagModel(model.Contents.Interrupted(deadline)) };
        }

        return Assemble(context, voters, weights);
    }

    // LDA has one separating direction fewer than there are classes, and the default voters should see them all.
    private int[] DefaultLevels(Samples samples)
    {
        const int MostSeparating = 30;
        int[] usual = method.DefaultDimensions(samples, fit);
        int last = Math.Min(Math.Min(classes, samples.Features) - 1, MostSeparating);
        bool extends = options.HasDefaultVoters && method.Has(MethodTraits.NeedsLabels) && fit.WarmStart is null;
        return extends && fit.LevelWeights is null && last > usual[^1] ? [.. usual, last] : [];
    }

    private (FlagModel, KernelMetric?) FitFlag(
        Samples samples, double[] targets, ReadOnlySpan<int> dimensions, FitOptions given)
    {
        given = given with { Solve = given.Solve with { TimeLimit = deadline.Remaining } };
        var fitter = Fitter.Create(method.Method, samples, dimensions, given, groups);
        FlagModel model = fitter.Fit(samples, new MatrixView(targets, targets.Length, 1));
        return (model, (fitter as GradientFitter)?.Metric);
    }

    // In the order of ModelParts. The kernel voter comes last, once it has been tuned.
    private IEnumerable<Voter> CreateVoters(VoterContext context)
    {
        if (options.Learner is { } learner)
        {
            yield return new PluggedVoter(context, learner);
        }

        if (kinds.HasFlag(Voters.Neighbors))
        {
            yield return new NeighborVoter(context, options.Neighbors);
        }

        if (kinds.HasFlag(Voters.Gaussian))
        {
            yield return StudentVoter.Create(context);
        }
    }

    private void LeaveOneOut(TrainingSet training, NeighborVoter voter, HeldOutRows heldOut)
    {
        int count = Math.Min(training.Count, MostHeldOut);
        double[] ballots = new double[voter.Ballots * training.Outputs];
        var random = new SplitMix(((long)fit.Solve.Seed << 32) + count);
        for (int index = 0; index < count && !deadline.HasPassed; index++)
        {
            // One row from each of equal stretches, at random so that no period in the rows can bias it.
            int first = (int)((long)index * training.Count / count);
            int row = first + random.Next((int)((index + 1L) * training.Count / count) - first);
            voter.PredictHeldOut(row, ballots);
            heldOut.Add(training.Targets[row], training.Weights[row], ballots);
        }
    }

    private void CrossValidate(
        Samples samples, PredictorRows rows, FlagModel model, KernelTuning? kernel, HeldOutRows heldOut)
    {
        // Dealing the rows out in the order of their targets gives every fold the same mix.
        int[] order = [.. Enumerable.Range(0, rows.Count).OrderBy(row => rows.Targets[row])];
        int folds = Math.Min(Folds, rows.Count), enough = kernel is null ? MostHeldOut : EnoughHeldOut;
        for (int fold = 0; fold < folds && heldOut.Count < enough && !deadline.HasPassed; fold++)
        {
            int[] kept = [.. order.Where((_, rank) => rank % folds != fold).Order()];
            PredictorRows training = rows.Pick(kept), test = rows.Pick([.. order.Except(kept)]);
            (FlagModel? flag, KernelMetric? metric) =
                IsSupervised ? Refit(samples, training, Array.ConvertAll(kept, at => rows.Rows.Indices[at]), model)
                : (model, null);
            if (flag is null || deadline.HasPassed || kernel?.TryFold(training, test.Rows, metric) == false)
            {
                continue;
            }

            Voter[] voters = [.. CreateVoters(training.Embed(flag))];
            double[] ballots = new double[voters.Sum(voter => voter.Ballots) * rows.Outputs];

            // The kernel has already predicted the whole fold, which is then short.
            for (int row = 0; row < test.Count && (kernel is not null || !deadline.HasPassed); row++)
            {
                Ensemble.Poll(flag, voters, test.Rows.Row(row), ballots, rows.Outputs);
                heldOut.Add(test.Targets[row], test.Rows.Weight(row), ballots);
            }
        }
    }

    private (FlagModel?, KernelMetric?) Refit(Samples samples, PredictorRows training, int[] places, FlagModel model)
    {
        FitOptions draft = fit with { WarmStart = null, IsDraft = true, Solve = fit.Solve with { Observer = null } };
        double[] weights = new double[fit.Kernel == KernelKind.Precomputed ? samples.Rows.Rows : 0];
        for (int row = 0; row < places.Length && weights.Length > 0; row++)
        {
            weights[places[row]] = training.Rows.Weight(row);
        }

        try
        {
            // A precomputed kernel must stay square, so the other rows stay in it without weight.
            Samples rows = weights.Length > 0 ? samples with { Weights = weights } : training.Rows.Samples;
            return FitFlag(rows, training.Targets, model.Signature.Dimensions, draft);
        }
        catch (ArgumentException)
        {
            // All the rows were accepted, so this fold has too few rows or classes to hold the flag.
            return default;
        }
    }

    private double[] Weigh(HeldOutRows heldOut, double[]? kernelColumn, int ballots)
    {
        ballots += kernelColumn is null ? 0 : 1;
        return options.Blend == Blend.Uniform || heldOut.Count == 0 || ballots == 0
            ? [ballots == 0 ? 1 : 0, .. Enumerable.Repeat(1.0 / ballots, ballots)]
            : options.Blend == Blend.BestLevel ? heldOut.ToBlend(kernelColumn).BestAlone()
            : heldOut.ToBlend(kernelColumn).Solve(deadline);
    }

    private Ensemble Assemble(VoterContext context, List<Voter> voters, double[] weights)
    {
        (List<Voter> kept, List<double> keptWeights, int first) = ([], [weights[0]], 1);
        foreach (Voter voter in voters)
        {
            double[] own = weights[first..(first += voter.Ballots)];
            if (!options.HasDefaultVoters || own.Sum() >= LeastWeight)
            {
                kept.Add(voter);
                keptWeights.AddRange(own);
            }
        }

        // A file needs a voter, even when only the prior has weight or the kernel voter ran out of time.
        if (kept.Count == 0)
        {
            kept.Add(StudentVoter.Create(context));
            keptWeights = [1, .. new double[kept[0].Ballots]];
        }

        double total = options.HasDefaultVoters ? keptWeights.Sum() : 1;
        return new Ensemble(context, [.. kept], [.. keptWeights.Select(weight => weight / total)]);
    }
}
