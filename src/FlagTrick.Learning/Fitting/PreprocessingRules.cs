namespace FlagTrick;

/// <summary>Where a model's centre and scales come from.</summary>
internal enum Units
{
    /// <summary>The means and the standard deviations, or as the options say.</summary>
    Moments,

    /// <summary>
    /// The scales are median deviations, which corrupted cells cannot widen. The solver finds the centre.
    /// </summary>
    Medians,

    /// <summary>The solver finds both together with the flag, from the rows that it trusts.</summary>
    Solved,
}

/// <summary>How one method prepares its rows.</summary>
internal sealed record PreprocessingRules
{
    public static readonly PreprocessingRules Usual = new();

    /// <summary>What <see cref="Centering.Automatic"/> means.</summary>
    public Centering Center { get; init; } = Centering.Mean;

    /// <summary>What <see cref="Scaling.Automatic"/> means.</summary>
    public Scaling Scale { get; init; } = Scaling.None;

    public Units Units { get; init; }

    /// <summary>Whether NaN is a missing cell.</summary>
    public bool AllowsMissing { get; init; }

    /// <summary>Whether the fitter whitens by a scatter of its own, instead of the overall one.</summary>
    public bool LeavesWhiteningToFitter { get; init; }
}
