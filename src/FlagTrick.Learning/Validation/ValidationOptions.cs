using System.Text.Json.Serialization;

namespace FlagTrick;

/// <summary>How a fold's classifiers are made.</summary>
public enum ValidationProtocol
{
    /// <summary>As <see cref="FlagClassifier"/> fits them. Nothing sees the test rows.</summary>
    Holdout = 0,

    /// <summary>
    /// As Szwagier and Pennec do: raw features, no class prior, and weights fitted on the test rows. It serves only
    /// to compare with their figures.
    /// </summary>
    Paper = 1,
}

/// <summary>How to cross-validate. Every member has a default.</summary>
public sealed record ValidationOptions
{
    /// <summary>The number of folds, at least 2.</summary>
    public int Folds { get; set; } = 10;

    /// <summary>Whether rows go to folds at random, by the fit's seed. Otherwise neighbours stay together.</summary>
    public bool Shuffles { get; set; }

    /// <summary>How a fold's classifiers are made.</summary>
    public ValidationProtocol Protocol { get; set; }

    /// <summary>Whether each fold chooses its own levels, by <c>SignatureChoice.ForClassifier</c>.</summary>
    public bool ChoosesDimensions { get; set; }

    /// <summary>The options of each fold's fit.</summary>
    public PredictorOptions? Predictor { get; set; }

    /// <summary>Told the share of the folds that are done, on the calling thread.</summary>
    [JsonIgnore]
    public IProgress<double>? Progress { get; set; }
}
