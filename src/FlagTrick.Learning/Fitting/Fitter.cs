using System.Diagnostics;

namespace FlagTrick;

/// <summary>
/// One method's fit, in two steps. <see cref="Solve"/> goes from rows to the flag in buffers that it reuses, so it
/// can be timed warm; <see cref="ToModel"/> then builds the immutable model.
/// </summary>
internal abstract class Fitter
{
    private long started;

    protected Fitter(Method method, int features, int flagFeatures, ReadOnlySpan<int> dimensions, FitOptions options)
    {
        options.Validate(features);
        Require.InRange(
            flagFeatures,
            2,
            int.MaxValue,
            method is Method.Cluster or Method.Kernel ? "The number of rows" : "The number of features");
        Method = method;
        Options = options;
        Signature = new Signature(
            flagFeatures,
            dimensions.IsEmpty ? SignatureChoice.Default(method, flagFeatures) : dimensions,
            options.LevelWeights?.ToArray());
        Basis = new double[Signature.BasisLength];
        Preprocessor = new Preprocessor(method, features, options);
        if (options.WarmStart is { } start
            && (start.Signature.Features != flagFeatures || start.Signature.Dimension != Signature.Dimension))
        {
            throw Require.Error(
                nameof(options.WarmStart),
                $"WarmStart has {start.Signature.Dimension} vectors of length {start.Signature.Features}, but this fit has {Signature.Dimension} of length {flagFeatures}."
            );
        }
    }

    public Method Method { get; }

    public Signature Signature { get; }

    public double[] Basis { get; }

    public SolveResult Result { get; private set; }

    protected FitOptions Options { get; }

    protected Preprocessor Preprocessor { get; }

    /// <summary>The options for the flag's solve, with the time that the earlier phases have left.</summary>
    protected SolveOptions SolveOptions =>
        Options.Solve with
        {
            WarmStart = Options.WarmStart is not null,
            TimeLimit = Options.Solve.TimeLimit is TimeSpan limit
                ? TimeSpan.FromTicks(Math.Max(0, (limit - Stopwatch.GetElapsedTime(started)).Ticks))
                : null,
        };

    public static Fitter Create(
        Method method, Samples samples, ReadOnlySpan<int> dimensions, FitOptions? options, int classes = 0)
    {
        options ??= FitOptions.Default;
        samples.Peers.Begin();
        Fitter? fitter = null;
        try
        {
            return fitter = method switch
            {
                Method.Lda => new LdaFitter(samples.Features, dimensions, options, classes),
                Method.Cluster => new ClusterFitter(samples, dimensions, options),
                Method.Kernel => new KernelFitter(samples, dimensions, options, classes),
                Method.Pca or Method.Robust or Method.Angular or Method.Adapt or Method.Complete => new LinearFitter(
                    method, samples.Features, dimensions, options),
                _ => throw Require.Error(nameof(method), $"The method {method} cannot be fitted from rows alone."),
            };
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
        Create(method, samples, dimensions, options, classes).Fit(samples);

    public static FlagModel Fit<TLabel>(
        Method method, Samples samples, ReadOnlySpan<TLabel> labels, ReadOnlySpan<int> dimensions, FitOptions? options)
        where TLabel : IComparable<TLabel>
    {
        int[] numbers = ClassLabels.Encode(samples, labels, out TLabel[] classes);
        return Fit(method, samples with { Labels = numbers }, dimensions, options, classes.Length);
    }

    public FlagModel Fit(Samples samples, Samples target = default)
    {
        using Workspace workspace = WorkspacePool.Shared.Rent(Options.Workspace, samples.Peers);
        Solve(samples, target, workspace);
        return ToModel(samples, workspace);
    }

    public SolveResult Solve(Samples samples, Samples target, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        if (!(samples.Center.IsEmpty && samples.Scale.IsEmpty && target.Center.IsEmpty && target.Scale.IsEmpty))
        {
            throw Require.Error(
                nameof(samples),
                $"A model centres and scales its rows itself. Use FitOptions.Center and FitOptions.Scale.");
        }

        Options.WarmStart?.Basis.CopyTo(Basis);
        started = Stopwatch.GetTimestamp();
        StopReason? interruption = Preprocessor.Learn(samples, Options.Solve, call.Arena);
        SolveResult result = FindFlag(samples, target, workspace);

        // A flag about an unfinished centre is no solution, however well it was solved.
        Result = result with { Stop = interruption ?? result.Stop };
        call.Finish();
        return Result;
    }

    /// <summary>Builds the model from the samples that were solved.</summary>
    public FlagModel ToModel(Samples samples, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Embedding embedding = CreateEmbedding(samples, workspace);
        var summary = TrainingSummary.Of(embedding, samples);
        var model = new FlagModel(
            Method,
            embedding,
            Result,
            ExplainedVariance(summary),
            summary.Scores.Threshold(Options.Contamination),
            Options.FeatureNames);
        call.Finish();
        return model;
    }

    /// <summary>
    /// Fills <see cref="Basis"/>. Anything taken from the workspace's arena is given back afterwards.
    /// </summary>
    protected abstract SolveResult FindFlag(Samples samples, Samples target, Workspace workspace);

    protected virtual Embedding CreateEmbedding(Samples samples, Workspace workspace) =>
        new LinearEmbedding(Signature, Preprocessor.Snapshot(), [.. Basis]);

    protected virtual double[] ExplainedVariance(TrainingSummary summary) => summary.ExplainedVariance;
}
