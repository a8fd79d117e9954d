using Microsoft.ML.Data;

namespace FlagTrick.ML;

internal enum StepKind
{
    Coordinates,
    Outliers,
    Classes,
    Values,
}

/// <summary>What a transformer reads and writes. A pipeline's file holds it as JSON.</summary>
internal sealed record Step(StepKind Kind, string Input)
{
    /// <summary>The column of coordinates.</summary>
    public string? Output { get; init; }

    /// <summary>A classifier's labels.</summary>
    public Keys? Keys { get; init; }

    /// <summary>When the step applies. Only the file keeps it, since a chain holds its own.</summary>
    public TransformerScope Scope { get; init; } = TransformerScope.Everything;
}

/// <summary>A flag, and the predictor on it if there is one. Classes are keys, counted from 0.</summary>
internal sealed record Fitted(FlagModel Model, FlagClassifier<int>? Classifier = null, FlagRegressor? Regressor = null)
{
    public Action<Stream> Save =>
        Classifier is not null ? Classifier.Save : Regressor is not null ? Regressor.Save : Model.Save;
}
