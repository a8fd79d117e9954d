namespace FlagTrick;

/// <summary>
/// One method's fit, in two steps. <see cref="Solve"/> goes from rows to the flag in buffers that it reuses, so it
/// can be timed warm; <see cref="ToModel"/> then builds the immutable model.
/// </summary>
internal abstract class Fitter
{
    private StopReason? centerStop;
    private bool solvesOnce;

    /// <summary>The planning time, which counts toward the limit of the first solve only.</summary>
    private TimeSpan spent;

    protected Fitter(FitPlan plan)
    {
        (Plan, spent) = (plan, plan.Spent);
        Basis = new double[Signature.BasisLength];
        Preprocessor = new Preprocessor(plan.Method.Preprocessing, plan.Features, plan.Options);
    }

    public FitPlan Plan { get; }

    public Signature Signature => Plan.Signature;

    public double[] Basis { get; }

    public SolveResult Result { get; private set; }

    protected FitOptions Options => Plan.Options;

    protected Preprocessor Preprocessor { get; }

    /// <summary>The time limit, counted from the start of the fit, and the cancellation.</summary>
    protected Deadline Deadline { get; private set; }

    /// <summary>A cap on the rows that set the threshold. A fit that is already out of time spends few.</summary>
    protected virtual int? SummaryRows => Result.Stop is StopReason.Cancelled or StopReason.TimeLimit ? 128 : null;

    /// <summary>The options for the flag's solve, with the time that the earlier phases have left.</summary>
    protected SolveOptions SolveOptions =>
        Options.Solve with
        {
            WarmStart = Options.WarmStart is not null,
            TimeLimit = Deadline.Remaining,
        };

    public static Fitter Create(
        Method method,
        Samples samples,
        ReadOnlySpan<int> dimensions,
        FitOptions? options,
        int classes = 0,
        GraphCriterion? graphs = null)
    {
        samples.Peers.Begin();
        Fitter? fitter = null;
        try
        {
            var definition = FlagMethod.Of(method);
            samples = definition.Admit(samples, options);
            var plan = FitPlan.Create(definition, samples, dimensions, options ?? FitOptions.Default, classes);
            return fitter = definition.CreateFitter(plan with { Graphs = graphs });
        }
        finally
        {
            if (fitter is null)
            {
                samples.Peers.AnnounceFailure();
            }
        }
    }

    public static FlagModel Fit(
        Method method, Samples samples, ReadOnlySpan<int> dimensions, FitOptions? options, int classes = 0)
    {
        using var telemetry = new FitTelemetry(method, samples);
        samples = samples.Peers.Exist ? samples : FlagMethod.Of(method).Admit(samples, options);
        return telemetry.Finish(Create(method, samples, dimensions, options, classes).Fit(samples));
    }

    public static FlagModel Fit(
        Method method, Samples samples, Samples target, ReadOnlySpan<int> dimensions, FitOptions? options)
    {
        using var telemetry = new FitTelemetry(method, samples);
        var definition = FlagMethod.Of(method);
        samples = samples.Peers.Exist ? samples : definition.Admit(samples, options);
        dimensions =
            dimensions.IsEmpty ? definition.LevelsFor(samples, target, options ?? FitOptions.Default) : dimensions;
        return telemetry.Finish(Create(method, samples, dimensions, options).Fit(samples, target));
    }

    public static FlagModel Fit<TLabel>(
        Method method, Samples samples, ReadOnlySpan<TLabel> labels, ReadOnlySpan<int> dimensions, FitOptions? options)
        where TLabel : IComparable<TLabel>
    {
        int[] numbers = ClassLabels.Encode(samples, labels, out TLabel[] classes);
        return Fit(method, samples with { Labels = numbers }, dimensions, options, classes.Length);
    }

    public static void RequireUncentered(Samples samples)
    {
        if (!(samples.Center.IsEmpty && samples.Scale.IsEmpty))
        {
            throw Require.Error(
                nameof(samples),
                $"A model centres and scales its rows itself. Use {"FitOptions.Center":term} and {"FitOptions.Scale":term}."
            );
        }
    }

    /// <summary>Solves and builds the model, which takes over the basis. The fitter must not be used again.</summary>
    public FlagModel Fit(Samples samples, Samples target = default)
    {
        using var telemetry = new FitTelemetry(Plan.Method.Method, samples);
        using Workspace workspace = WorkspacePool.Shared.Rent(Options.Workspace, samples.Peers);
        solvesOnce = true;
        samples = samples.Peers.Exist ? samples : Admit(samples);
        Solve(samples, target, workspace);
        return telemetry.Finish(ToModel(samples, workspace));
    }

    public SolveResult Solve(Samples samples, Samples target, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        samples = Admit(samples);
        RequireUncentered(samples);
        RequireUncentered(target);
        Deadline = Deadline.After(Options.Solve.TimeLimit - spent, Options.Solve.Cancellation);
        spent = TimeSpan.Zero;
        centerStop = Prepare(samples, call.Arena);
        SolveResult result = FindFlag(samples, target, workspace);

        // A flag about an unfinished centre is no solution, however well it was solved.
        Result = result with { Stop = centerStop ?? result.Stop };
        call.Finish();
        return Result;
    }

    /// <summary>Builds the model from the samples that were solved.</summary>
    public FlagModel ToModel(Samples samples, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        samples = Admit(samples);
        var contents = new ModelContents(Plan.Method.Method, CreateEmbedding(samples, workspace), Result)
        {
            FeatureNames = [.. Options.FeatureNames ?? []],
            Warnings =
            [
                .. Plan.Method.WarnOfIgnored(Options),
                .. FitWarning.About(Result, Signature, centerIsUnfinished: centerStop == StopReason.IterationLimit),
            ],
        };
        var model = new FlagModel(Options.IsDraft ? contents : Summarize(contents, samples, workspace));

        // A filler of its own is fitted to dense rows, so a model of sparse ones fills from its last level.
        if (!Options.IsDraft && !samples.IsSparse && model.CanImpute
            && model.Embedding is LinearEmbedding { AcceptsMissing: false } linear)
        {
            linear.Filler = CreateFiller(model, samples, call.Arena);
        }

        call.Finish();
        return model;
    }

    /// <summary>Takes up the warm start, and learns the preprocessing.</summary>
    /// <returns>The limit that cut that short, if any did.</returns>
    protected virtual StopReason? Prepare(Samples samples, Arena arena)
    {
        Options.WarmStart?.Basis.CopyTo(Basis);
        return Preprocessor.Learn(samples, Options.Solve, arena);
    }

    /// <summary>
    /// Fills <see cref="Basis"/>. Anything taken from the workspace's arena is given back afterwards.
    /// </summary>
    protected abstract SolveResult FindFlag(Samples samples, Samples target, Workspace workspace);

    /// <summary>The flag and its preprocessing, which a later solve will not change.</summary>
    protected StoredFlag Snapshot() => new(Signature, Preprocessor.Snapshot(), solvesOnce ? Basis : [.. Basis]);

    protected virtual Embedding CreateEmbedding(Samples samples, Workspace workspace) =>
        new LinearEmbedding(Snapshot(), defersTables: samples.IsSparse);

    /// <summary>Adds what the training rows show of the new flag: its variances and its threshold.</summary>
    protected virtual ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
        Measure(contents, samples, workspace).AddTo(contents);

    protected TrainingSummary Measure(
        ModelContents contents, Samples samples, Workspace workspace, ReadOnlySpan<double> variances = default) =>
        TrainingSummary.Of(
            contents.Distance, samples, Options, workspace.Arena, SummaryRows, Preprocessor.Profile, variances);

    /// <summary>How a linear model fills missing cells.</summary>
    protected virtual CellFiller CreateFiller(FlagModel model, Samples samples, Arena arena) =>
        FlagFactors.Fit(
            model,
            samples,
            Plan.Method.Has(MethodTraits.ExpectsOutliers) ? model.Threshold : double.PositiveInfinity,
            Options.Solve.Seed,
            arena,
            Preprocessor.Profile);

    private Samples Admit(Samples samples) => Plan.Method.Admit(samples, Options);
}
