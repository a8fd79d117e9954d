namespace FlagTrick;

/// <summary>What a method needs, and what its models are good for.</summary>
[Flags]
public enum MethodTraits
{
    /// <summary>It needs only rows.</summary>
    None = 0,

    /// <summary>Given labels, it fits its flag to tell their classes apart.</summary>
    SeparatesClasses = 1,

    /// <summary>It cannot be fitted without labels.</summary>
    NeedsLabels = 2,

    /// <summary>It needs a second set of rows.</summary>
    NeedsTarget = 4,

    /// <summary>It needs a graph over the rows, or a rule that builds one.</summary>
    NeedsGraph = 8,

    /// <summary>Its fit reads NaN as a missing cell.</summary>
    AcceptsMissing = 16,

    /// <summary>Its flag aims to lie near the rows, so a high score marks an unusual row.</summary>
    LiesNearRows = 32,

    /// <summary>Its fit is meant for rows among which there are outliers.</summary>
    ExpectsOutliers = 64,

    /// <summary>It is fitted to a value for each row, which comes as a target of one column.</summary>
    PredictsValues = 128,

    /// <summary>Its target is a second view: other columns of the same rows, which its model predicts.</summary>
    PairsRows = 256,

    /// <summary>Its fit takes a <see cref="SparseView"/> as it is, unless it whitens.</summary>
    KeepsSparse = 512,

    /// <summary>
    /// To it and its models, a cell that a <see cref="SparseView"/> lacks is unobserved instead of 0.
    /// </summary>
    AbsentIsMissing = 1024,

    /// <summary>
    /// Its rows are in time order, and their labels tell streams apart. Its model serves through a
    /// <see cref="MonitorState"/>.
    /// </summary>
    ReadsOrder = 2048,

    /// <summary>It keeps neighbours. It may be given labels, and queries as a second set of rows.</summary>
    TakesQueries = 4096,
}
