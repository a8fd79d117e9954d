using System.Collections.ObjectModel;
using System.Globalization;

namespace FlagTrick;

/// <summary>
/// The parts of a <see cref="FlagModel"/>, as a fitter or a file gathers them. A row passes through the input steps,
/// the affine map and the embedding, and then reaches the score, the filler, the statistics or another output.
/// </summary>
/// <param name="Method">How the flag was found.</param>
/// <param name="Embedding">The map from a row to its coordinates, which starts with the affine map.</param>
/// <param name="Result">How the solve ended.</param>
internal sealed record ModelContents(Method Method, Embedding Embedding, SolveResult Result)
{
    public InputSteps? Steps { get; init; }

    /// <summary>The score that the flag gives by itself.</summary>
    public FlagDistance Distance { get; private init; } = Embedding.CreateDistance();

    /// <summary>A score that was fitted to the rows, and takes the distance's place.</summary>
    public RowScore? FittedScore { get; init; }

    public RowScore Score => FittedScore ?? Distance;

    /// <summary>How missing cells are filled; null unless the model is linear.</summary>
    public CellFiller? Filler { get; init; } = Embedding.Filler;

    /// <summary>Bounds on filled and repaired cells, if the filler has none of its own.</summary>
    public FillRange? FillRange { get; init; }

    /// <summary>What T2 is measured against; null unless the model is linear and its file has it.</summary>
    public LevelStatistics? Statistics { get; init; }

    public ModelOutput[] Outputs { get; private init; } = [];

    public double Threshold { get; init; }

    public double[] ExplainedVariance { get; init; } = [];

    public IReadOnlyList<string> FeatureNames { get; init; } = [];

    /// <summary>The encoder that the fit was given, if any.</summary>
    public RecordEncoder? Encoder { get; init; }

    public IReadOnlyList<FitWarning> Warnings { get; init; } = [];

    public IReadOnlyDictionary<string, string> Choices { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The output of a type, if the model has one. Only that type's own file should ask.</summary>
    public T? Output<T>()
        where T : ModelOutput
    {
        foreach (ModelOutput output in Outputs)
        {
            if (output is T found)
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>Adds an output, in place of any other of its type.</summary>
    public ModelContents With(ModelOutput output) =>
        this with { Outputs = [.. Outputs.Where(other => other.GetType() != output.GetType()), output] };

    public ModelContents WithEmbedding(Embedding embedding) =>
        this with { Embedding = embedding, Distance = embedding.CreateDistance() };

    /// <summary>Another filler. If the model serves rows with holes, their coordinates and scores follow it.</summary>
    public ModelContents WithFiller(CellFiller filler) =>
        (filler.ServesHoles ? WithEmbedding(new LinearEmbedding(Embedding.Flag, filler)) : this) with
        {
            Filler = filler,
        };

    public ModelContents WithWarning(FitWarningKind kind, string? subject, FormattableString text) =>
        this with { Warnings = [.. Warnings, new FitWarning(kind, subject, text)] };

    /// <summary>Records one of the <see cref="Choice"/>s, unless its value is null.</summary>
    public ModelContents WithChoice(string name, string? value) => value is null
        ? this
        : this with { Choices = new Dictionary<string, string>(Choices) { [name] = value }.AsReadOnly() };

    /// <inheritdoc cref="WithChoice(string, string?)"/>
    public ModelContents WithChoice(string name, long? count) =>
        WithChoice(name, count?.ToString(CultureInfo.InvariantCulture));

    /// <summary>Records that the deadline left time for only some of the rows.</summary>
    public ModelContents Sampled(int rows, int total, StopReason stop)
    {
        (string? limit, FormattableString cause) = FitWarning.Cause(stop);
        FitWarning[] others = [.. Warnings.Where(warning => warning.Kind != FitWarningKind.NotConverged)];
        return (this with { Result = Result with { Stop = stop }, Warnings = others })
            .WithWarning(
                FitWarningKind.NotConverged, limit, $"The fit used only {rows} of the {total} rows: {cause}.")
            .WithChoice(Choice.TimedRows, rows);
    }

    /// <summary>Records that the deadline cut short some work after the solve.</summary>
    public ModelContents Interrupted(Deadline deadline)
    {
        SolveResult result = Result with { Stop = SolveMonitor.Reason(deadline) };
        FitWarning warning = FitWarning.About(result, Embedding.Signature).First();
        return this with { Result = result, Warnings = [.. Warnings, warning] };
    }
}
