namespace FlagTrick.Cli.Validation;

/// <summary>How a fold's classifiers are made.</summary>
internal enum Protocol
{
    /// <summary>The default recipe, in which nothing sees the test rows.</summary>
    Holdout,

    /// <summary>Raw features, no class prior, and weights fitted on the test rows.</summary>
    Paper,
}

/// <summary>The classifiers that are compared.</summary>
internal enum Classifier
{
    /// <summary>One subspace of the last dimension, solved alone.</summary>
    Grassmann,

    /// <summary>The flag's last level.</summary>
    Flag,

    /// <summary>The mean of the flag's levels.</summary>
    Uniform,

    /// <summary>The flag's levels, with fitted weights.</summary>
    Weighted,
}
