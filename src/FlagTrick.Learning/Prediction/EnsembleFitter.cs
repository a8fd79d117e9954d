namespace FlagTrick;

/// <summary>Fits a predictor's flag, its voters and their weights (Szwagier and Pennec, Algorithm 2).</summary>
/// <remarks>
/// The weights come from rows that neither a voter nor the flag has seen. A flag that was fitted to the targets has
/// memorised its own rows, so it is fitted again in each fold.
/// </remarks>
internal sealed class EnsembleFitter
{
    private const int Folds = 5;

    /// <summary>A default voter with less weight than this is not worth its time, and is left out.</summary>
    private const double LeastWeight = 0.02;

    private readonly PredictorOptions options;
    private readonly FitOptions fit;
    private readonly int groups, classes;
    private readonly Deadline deadline;
    private readonly FlagMethod method;
    private readonly Voters kinds;

    /// <param name="options">The options.</param>
    /// <param name="groups">The number of the labels that the flag is to separate.</param>
    /// <param name="classes">The number of classes, or 0 for regression.</param>
    /// <param name="deadline">When to wind up.</param>
    public EnsembleFitter(PredictorOptions options, int groups, int classes, Deadline deadline)
    {
        (this.options, this.groups, this.classes, this.deadline) = (options, groups, classes, deadline);
        fit = options.Fit ?? FitOptions.Default;
        method = options.Validate(classes);
        kinds = options.ChooseVoters();
    }

    private bool IsSupervised => method.Has(MethodTraits.SeparatesClasses | MethodTraits.PredictsValues);

    /// <param name="samples">The rows, with the labels that the flag is to separate.</param>
    /// <param name="targets">Each row's class number or value.</param>
    /// <param name="dimensions">The levels.</param>
    public Ensemble Fit(Samples samples, double[] targets, ReadOnlySpan<int> dimensions)
    {
        dimensions = dimensions.IsEmpty ? DefaultLevels(samples) : dimensions;
        (FlagModel model, KernelMetric? metric) = FitFlag(samples, targets, dimensions, fit);
        bool keepsAllRows = !options.HasDefaultVoters && !kinds.HasFlag(Voters.Kernel);
        var rows = PredictorRows.Draw(
            samples, targets, classes, keepsAllRows ? Folds * SampleSizes.Blend : SampleSizes.Voters, fit.Solve.Seed);
        VoterContext context =
            keepsAllRows ? new(model, TrainingSet.Embed(model, samples, targets, classes)) : rows.Embed(model);
        Require.InRange(context.Training.Count, 2, int.MaxValue, "The number of rows with weight");
        List<Voter> voters = [.. CreateVoters(context)];
        using Workspace workspace = WorkspacePool.Shared.Rent(fit.Workspace);
        using Call call = Call.Begin(workspace);
        KernelTuning? kernel =
            kinds.HasFlag(Voters.Kernel) ? new(rows, options.MaxLandmarks, fit.Solve.Seed, deadline, call.Arena) : null;
        var heldOut = new HeldOutRows(context.Training, rows.Count, voters.Sum(voter => voter.Ballots), call.Arena);
        if (options.Blend != Blend.Uniform && voters is [{ LeaveOneOut: not null } only] && kernel is null
            && !IsSupervised)
        {
            LeaveOneOut(context.Training, only, heldOut);
        }
        else if (options.Blend != Blend.Uniform || kernel is not null)
        {
            CrossValidate(samples, targets, rows, model, kernel, heldOut);
        }

        double[]? column = heldOut.Count > 0 ? kernel?.Choose(heldOut) : null;
        double[] weights = Weigh(heldOut, column, voters.Sum(voter => voter.Ballots));
        if (column is not null)
        {
            KernelVoter? voter = options.HasDefaultVoters && weights[^1] < LeastWeight ? null : kernel!.Fit(metric);
            voters.AddRange(voter is null ? [] : [voter]);
            weights = voter is null ? Weigh(heldOut, null, weights.Length - 2) : weights;
        }

        (Voter[] kept, weights) = DropUnused(context, voters, weights);
        ModelContents contents = model.Contents
            .WithChoice(Choice.Voters, string.Join(',', kept.Select(voter => voter.Name)))
            .WithChoice(Choice.VoterRows, rows.IsPartial && !keepsAllRows ? rows.Count : null)
            .WithChoice(Choice.Landmarks, kernel?.Landmarks is > 0 and int count && count < rows.Count ? count : null);
        contents = deadline.HasPassed && model.Result.Converged ? contents.Interrupted(deadline) : contents;
        return new Ensemble(context with { Model = new FlagModel(contents) }, kept, weights);
    }

    // Level weights, or a warm start of the usual size, were made for the usual levels.
    private int[] DefaultLevels(Samples samples)
    {
        if (!options.HasDefaultVoters || !method.Has(MethodTraits.NeedsLabels) || classes < 2 || samples.Features < 2)
        {
            return [];
        }

        int[] levels = SignatureChoice.ForClasses(samples.Features, classes);
        bool suits = (fit.LevelWeights?.Count ?? levels.Length) == levels.Length
            && (fit.WarmStart?.Signature.Dimension ?? levels[^1]) == levels[^1];
        return suits ? levels : [];
    }

    private (FlagModel, KernelMetric?) FitFlag(
        Samples samples, double[] targets, ReadOnlySpan<int> dimensions, FitOptions given)
    {
        given = given with { Solve = given.Solve with { TimeLimit = deadline.Remaining } };
        var fitter = Fitter.Create(method.Method, samples, dimensions, given, groups);
        FlagModel model = fitter.Fit(samples, new MatrixView(targets, targets.Length, 1));
        return (model, fitter.Metric);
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

    // The rows outside a fold, in rising order, and those in it.
    private static (int[] Kept, int[] Held) Deal(int[] order, int fold, int folds)
    {
        int[] held = Recycler.Scratch<int>((order.Length - fold + folds - 1) / folds);
        int[] kept = Recycler.Scratch<int>(order.Length - held.Length);
        for (int rank = 0, next = 0; rank < order.Length; rank++)
        {
            (rank % folds == fold ? ref held[rank / folds] : ref kept[next++]) = order[rank];
        }

        Array.Sort(kept);
        return (kept, held);
    }

    private void LeaveOneOut(TrainingSet training, Voter voter, HeldOutRows heldOut)
    {
        int[] rows = new int[Math.Min(training.Count, SampleSizes.Blend)];
        Sampler.Pick(training.Count, rows, ((long)fit.Solve.Seed << 32) + rows.Length);
        double[] ballots = new double[voter.Ballots * training.Outputs];
        Action<int, Span<double>> predict = voter.LeaveOneOut!;
        foreach (int row in rows.TakeWhile(_ => !deadline.HasPassed))
        {
            predict(row, ballots);
            heldOut.Add(training.Targets[row], training.Weights[row], ballots);
        }
    }

    private void CrossValidate(
        Samples samples,
        double[] targets,
        PredictorRows rows,
        FlagModel model,
        KernelTuning? kernel,
        HeldOutRows heldOut)
    {
        // Dealing the rows out in the order of their targets gives every fold the same mix.
        int[] order = Sampler.All(rows.Count);
        Array.Sort(order, (one, other) => (rows.Targets[one], one).CompareTo((rows.Targets[other], other)));
        int folds = Math.Min(Folds, rows.Count);
        int enough = kernel is null ? SampleSizes.Blend : SampleSizes.BlendWithKernel;
        int[] lastToSum = [];
        if (rows.IsPartial && kernel is not null)
        {
            // One fold is enough rows, and the kernel voter is tested as it will be: learned from all the others.
            (int[] kept, int[] held) = Deal(order, 0, folds);
            Array.Sort(lastToSum = Sampler.At<int>(rows.Rows.Indices, held));
            kernel.SumAllBut(samples, targets, rows.Pick(kept), lastToSum);
        }

        int tried = lastToSum.Length > 0 ? 1 : folds;
        for (int fold = 0; fold < tried && heldOut.Count < enough && !deadline.HasPassed; fold++)
        {
            using Recycler.Scope temporary = Recycler.OpenFold();
            (int[] kept, int[] held) = Deal(order, fold, folds);
            PredictorRows training = rows.Pick(kept), test = rows.Pick(held);
            (FlagModel? flag, KernelMetric? metric) =
                IsSupervised ? Refit(samples, training, Sampler.At<int>(rows.Rows.Indices, kept), model)
                : (model, null);
            if (flag is null || deadline.HasPassed || kernel?.TryFold(training, test.Rows, metric) == false)
            {
                continue;
            }

            Voter[] voters = [.. CreateVoters(training.Embed(flag))];
            double[] ballots = new double[voters.Sum(voter => voter.Ballots) * rows.Outputs];

            // With a kernel voter the deadline is ignored: it has predicted the whole fold, and such a fold is small.
            for (int row = 0; row < test.Count && (kernel is not null || !deadline.HasPassed); row++)
            {
                Ensemble.Poll(flag, voters, test.Rows.Row(row), ballots, rows.Outputs);
                heldOut.Add(test.Targets[row], test.Rows.Weight(row), ballots);
            }
        }

        if (lastToSum.Length > 0)
        {
            kernel!.SumHeld(samples, targets, lastToSum);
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

    private (Voter[], double[]) DropUnused(VoterContext context, List<Voter> voters, double[] weights)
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
        return ([.. kept], [.. keptWeights.Select(weight => weight / total)]);
    }
}
