namespace FlagTrick;

/// <summary>The parts of a <see cref="FlagModel"/>, as a fitter or a file gathers them.</summary>
/// <param name="Method">How the flag was found.</param>
/// <param name="Embedding">The map from a row to its coordinates.</param>
/// <param name="Result">How the solve ended.</param>
internal sealed record ModelContents(Method Method, Embedding Embedding, SolveResult Result)
{
    /// <summary>The score that the flag gives by itself.</summary>
    public FlagDistance Distance { get; private init; } = Embedding.CreateDistance();

    /// <summary>A score that was fitted to the rows, and takes the distance's place.</summary>
    public RowScore? FittedScore { get; init; }

    /// <summary>What T2 is measured against; null unless the model is linear and its file has it.</summary>
    public LevelStatistics? Statistics { get; init; }

    /// <summary>For two views, the prediction of the second.</summary>
    public TargetPredictor? Target { get; init; }

    public double Threshold { get; init; }

    public double[] ExplainedVariance { get; init; } = [];

    public IReadOnlyList<string> FeatureNames { get; init; } = [];

    public IReadOnlyList<FitWarning> Warnings { get; init; } = [];

    public ModelContents WithEmbedding(LinearEmbedding other) =>
        this with { Embedding = other, Distance = other.CreateDistance(), Statistics = Statistics?.For(other) };

    public ModelContents WithWarning(FitWarningKind kind, string? subject, FormattableString text) =>
        this with { Warnings = [.. Warnings, new FitWarning(kind, subject, text)] };

    /// <summary>Records that the deadline cut short some work after the solve.</summary>
    public ModelContents Interrupted(Deadline deadline)
    {
        SolveResult result = Result with { Stop = SolveMonitor.Reason(deadline) };
        FitWarning warning = FitWarning.About(result, Embedding.Signature).First();
        return this with { Result = result, Warnings = [.. Warnings, warning] };
    }
}
