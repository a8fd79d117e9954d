namespace FlagTrick;

/// <summary>Why a solve ended. Whatever the reason, the basis holds the best flag found.</summary>
public enum StopReason
{
    /// <summary>The residual fell to the tolerance.</summary>
    ToleranceReached = 0,

    /// <summary>The objective can improve no further in double precision. This counts as converged.</summary>
    PrecisionReached = 1,

    /// <summary>The cap on iterations was reached.</summary>
    IterationLimit = 2,

    /// <summary>The time limit passed.</summary>
    TimeLimit = 3,

    /// <summary>Cancellation was requested.</summary>
    Cancelled = 4,

    /// <summary>No step lowers the cost although the gradient is large: a kink, or a wrong gradient.</summary>
    NoDescent = 5,

    /// <summary>The cost or its gradient became NaN or infinite.</summary>
    NonFiniteCost = 6,
}
