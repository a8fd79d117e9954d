namespace FlagTrick;

/// <summary>Shortens embeddings, so that at each level their neighbours by cosine stay nearly the same.</summary>
/// <remarks>
/// The flag is that of <see cref="NeighborProblem"/>, on a sample of the corpus. Some rows are held out, and the model
/// reports their <see cref="FlagModel.Recall"/>. A level that they show to be worse than PCA gives way to PCA.
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = EmbeddingShortener.Fit(rows, [2, 4]);
/// float[] stored = new float[4];
/// model.TransformUnit(Array.ConvertAll(row, value => (float)value), stored);
/// </code>
/// </example>
public static class EmbeddingShortener
{
    /// <summary>Fits a model.</summary>
    /// <param name="corpus">The vectors to be searched. Rows that share a label are drawn together.</param>
    /// <param name="dimensions">The sizes to store. By default 16, 32, 64 and 128, as far as they fit.</param>
    /// <param name="queries">Typical queries, which help if they differ from the rows.</param>
    /// <param name="options">Everything else.</param>
    /// <exception cref="ArgumentException">The rows or the options are not valid.</exception>
    public static FlagModel Fit(
        Samples corpus,
        ReadOnlySpan<int> dimensions = default,
        Samples queries = default,
        FitOptions? options = null) =>
        Fitter.Fit(Method.Shorten, corpus, queries, dimensions, options);
}

public sealed partial record FitOptions
{
    /// <summary>Shortening: for each query, the number of the corpus's row that is right for it.</summary>
    public IReadOnlyList<int>? Matches { get; set; }
}

internal sealed class ShortenMethod() : FlagMethod(
    Method.Shorten,
    MethodTraits.TakesQueries,
    new MethodOption("Queries", _ => false),
    new MethodOption(nameof(FitOptions.Matches), options => options.Matches is not null))
{
    private static readonly int[] Levels = [16, 32, 64, 128];

    internal override bool CanPredict => false;

    internal override PreprocessingRules Preprocessing { get; } = new() { Units = Units.Solved };

    private protected override IEnumerable<MethodOption> Unread { get; } =
    [
        new(nameof(FitOptions.Center), options => options.Center is not (Centering.Automatic or Centering.None)),
        new(nameof(FitOptions.Scale), options => options.Scale is not (Scaling.Automatic or Scaling.None)),
        new(nameof(SolveOptions.Solver), given => given.Solve.Solver is not (Solver.Automatic or Solver.Stochastic)),
        new(nameof(SolveOptions.Restarts), options => options.Solve.Restarts > 0),
    ];

    internal override int[] DefaultDimensions(Samples samples, FitOptions options)
    {
        int features = samples.Features;
        return Array.FindAll(Levels, level => level < features) is [_, ..] fitting ? fitting : UsualLevels;
    }

    internal override Fitter CreateFitter(FitPlan plan) => new ShortenFitter(plan);

    internal override ModelContents Read(ModelReader reader, StoredFlag flag, SolveResult result) =>
        base.Read(reader, flag, result).With(ShortVectors.Read(reader, flag.Signature));

    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        DefaultDimensions(samples, options);
}
