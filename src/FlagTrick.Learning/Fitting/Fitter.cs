using System.Diagnostics;

namespace FlagTrick;

/// <summary>
/// One method's fit, in two steps. <see cref="Solve"/> goes from rows to the flag in buffers that it reuses, so it
/// can be timed warm; <see cref="ToModel"/> then builds the immutable model.
/// </summary>
internal abstract class Fitter
{
    private StopReason? centerStop;
    private bool solvesOnce, tookSingles;
    private InputSteps? steps;

    /// <summary>The dense copy that the last solve made of sparse rows, which its model needs too.</summary>
    private double[]? denseCells;

    /// <summary>The planning time, which counts toward the limit of the first solve only.</summary>
    private TimeSpan spent;

    protected Fitter(FitPlan plan)
    {
        (Plan, spent) = (plan, plan.Spent);
        Basis = Recycler.New<double>(Signature.BasisLength);
        Preprocessor = new Preprocessor(plan.Method.Preprocessing, plan.Features, plan.Options);
    }

    public FitPlan Plan { get; }

    public Signature Signature => Plan.Signature;

    public double[] Basis { get; }

    public SolveResult Result { get; private set; }

    /// <summary>A metric that the fit learned on its way, which the kernel voter can share.</summary>
    public KernelMetric? Metric { get; protected set; }

    protected FitOptions Options => Plan.Options;

    protected Preprocessor Preprocessor { get; }

    /// <summary>The time limit, counted from the start of the fit, and the cancellation.</summary>
    protected Deadline Deadline { get; private set; }

    /// <summary>The method's own cap on the rows that set the threshold.</summary>
    protected virtual int? SummaryRows => null;

    /// <summary>Whether the threshold may come from fewer rows when time is short.</summary>
    protected virtual bool MayHurry => true;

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
        Method method, Samples samples, ReadOnlySpan<int> dimensions, FitOptions? options, int classes = 0) =>
        ModelFit.Run(new(FlagMethod.Of(method), samples, dimensions, options) { Classes = classes });

    public static FlagModel Fit(
        Method method, Samples samples, Samples target, ReadOnlySpan<int> dimensions, FitOptions? options) =>
        ModelFit.Run(new(FlagMethod.Of(method), samples, dimensions, options) { Target = target });

    public static FlagModel Fit(
        Method method, Samples samples, GraphCriterion graphs, ReadOnlySpan<int> dimensions, FitOptions? options) =>
        ModelFit.Run(new(FlagMethod.Of(method), samples, dimensions, options) { Graphs = graphs });

    public static FlagModel Fit<TLabel>(
        Method method,
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions,
        FitOptions? options,
        GraphCriterion? graphs = null)
        where TLabel : IComparable<TLabel>
    {
        long started = Stopwatch.GetTimestamp();
        int[] numbers = ClassLabels.Encode(samples, labels, out TLabel[] classes);
        return ModelFit.Run(
            new(FlagMethod.Of(method), samples with { Labels = numbers }, dimensions, options)
            {
                Classes = classes.Length,
                Graphs = graphs,
                Spent = Stopwatch.GetElapsedTime(started),
            });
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
        using Workspace workspace = WorkspacePool.Shared.Rent(Options.Workspace, samples.Peers);
        solvesOnce = true;
        Solve(samples, target, workspace);
        return ToModel(samples, workspace);
    }

    public SolveResult Solve(Samples samples, Samples target, Workspace workspace, TimeSpan elapsed = default)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        denseCells = Plan.Method.CopyIfNeeded(samples, Options);
        samples = denseCells is null ? samples : samples.WithCells(denseCells);
        RequireUncentered(samples);
        RequireUncentered(target);
        Deadline = Deadline.After(Options.Solve.TimeLimit - spent - elapsed, Options.Solve.Cancellation);
        spent = TimeSpan.Zero;
        steps = InputSteps.Of(LearnSteps(samples, call.Arena));
        samples = steps is null ? samples : steps.Apply(samples, call.Arena);
        if (Options.WarmStart?.Basis.Length == Basis.Length)
        {
            Options.WarmStart.Basis.CopyTo(Basis);
        }

        centerStop = Preprocessor.Learn(samples, Options.Solve, call.Arena);
        call.Arena.TookSingles = false;
        SolveResult result = FindFlag(samples, target, workspace);
        tookSingles = call.Arena.TookSingles;

        // If a limit cut the centre's solve short, the fit reports that, even if the flag converged.
        Result = result with { Stop = centerStop ?? result.Stop };
        call.Finish();
        return Result;
    }

    /// <summary>Builds the model from the samples that were solved.</summary>
    public FlagModel ToModel(Samples samples, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        samples = denseCells is null ? samples : samples.WithCells(denseCells);
        samples = steps is null ? samples : steps.Apply(samples, call.Arena);
        var contents = new ModelContents(Plan.Method.Method, CreateEmbedding(samples, workspace), Result)
        {
            FeatureNames = [.. Options.FeatureNames ?? Options.Encoder?.FeatureNames ?? []],
            Encoder = Options.Encoder,
            Warnings =
            [
                .. Plan.Method.WarnOfIgnored(Options),
                .. FitWarning.About(Result, Signature, centerIsUnfinished: centerStop == StopReason.IterationLimit)
                    .Where(warning => Plan.Method.Heeds(warning.Kind)),
            ],
        };
        contents = contents.WithChoice(Choice.Precision, tookSingles ? "single" : null);
        if (!Options.IsDraft)
        {
            contents = Summarize(contents, samples, workspace);

            // Fitting a filler needs dense rows, so a model of sparse rows fills from its last level.
            bool needsFiller = Plan.Features > 1
                && contents.Embedding is { IsLinear: true, AcceptsMissing: false, Preprocessing.Whitens: false };
            contents = needsFiller && !samples.IsSparse ? AddFiller(contents, samples, call.Arena) : contents;
        }

        call.Finish();
        return new FlagModel(steps is null ? contents : contents with { Steps = steps });
    }

    /// <summary>The model's input steps. Every later phase sees the rows after them.</summary>
    protected virtual InputStep[] LearnSteps(Samples samples, Arena arena) => [];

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
            contents.Distance,
            samples,
            Options,
            workspace.Arena,
            ThresholdRows(contents.Embedding.FlopsPerRow),
            Preprocessor.Profile,
            variances);

    /// <summary>Adds the way in which a linear model fills missing cells.</summary>
    protected virtual ModelContents AddFiller(ModelContents contents, Samples samples, Arena arena)
    {
        if (Options.RowsAreStandIns)
        {
            return contents.WithFiller(FlagFactors.FromStandIns(contents.Embedding, samples, arena));
        }

        double limit = Plan.Method.Has(MethodTraits.ExpectsOutliers) ? contents.Threshold : double.PositiveInfinity;
        (CellFiller filler, long? sampled) =
            FlagFactors.Fit(new FlagModel(contents), samples, limit, Options.Solve.Seed, arena, Preprocessor.Profile);
        return contents.WithFiller(filler).WithChoice(Choice.FillRows, sampled);
    }

    // A fit that is short of time sets its threshold from fewer rows.
    private int? ThresholdRows(double flopsPerRow)
    {
        TimeSpan? left = Result.WasInterrupted || Deadline.HasPassed ? TimeSpan.Zero : Deadline.Remaining;
        int rows = left is TimeSpan time ? SampleSizes.HurriedThreshold(flopsPerRow, time) : int.MaxValue;
        return MayHurry && rows < (SummaryRows ?? SampleSizes.Threshold(flopsPerRow)) ? rows : SummaryRows;
    }
}
