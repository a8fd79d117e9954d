namespace FlagTrick.ML;

internal enum StepKind
{
    Coordinates,
    Outliers,
    Classes,
}

/// <summary>What a transformer reads and writes. A pipeline's file holds it as JSON.</summary>
internal sealed record Step(StepKind Kind, string Input)
{
    /// <summary>The column of coordinates.</summary>
    public string? Output { get; init; }

    /// <summary>A classifier's labels.</summary>
    public Keys? Keys { get; init; }
}

/// <summary>A flag, and the classifier on it if there is one. Its classes are keys, counted from 0.</summary>
internal sealed record Fitted(FlagModel Model, FlagClassifier<int>? Classifier);
