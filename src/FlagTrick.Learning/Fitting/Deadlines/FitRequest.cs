namespace FlagTrick;

/// <summary>What a caller asked to have fitted.</summary>
internal readonly ref struct FitRequest(
    FlagMethod method, Samples samples, ReadOnlySpan<int> dimensions, FitOptions? options)
{
    public FlagMethod Method { get; } = method;

    public Samples Samples { get; init; } = samples;

    public ReadOnlySpan<int> Dimensions { get; } = dimensions;

    public FitOptions Options { get; init; } = options ?? FitOptions.Default;

    /// <summary>The second set of rows, if there is one.</summary>
    public Samples Target { get; init; }

    /// <summary>The bound on the labels, or 0 if nothing is fitted to classes.</summary>
    public int Classes { get; init; }

    public GraphCriterion? Graphs { get; init; }

    /// <summary>Whether the fit is a predictor's, which fills gaps.</summary>
    public bool Predicts { get; init; }

    /// <summary>If the rows are a sample, their numbers among the caller's.</summary>
    public ReadOnlySpan<int> Places { get; init; }

    /// <summary>The time that has gone by since the call began, which counts toward its limit.</summary>
    public TimeSpan Spent { get; init; }

    /// <summary>The time limit that is left, from now, and the cancellation.</summary>
    public Deadline Deadline => Deadline.After(Options.Solve.TimeLimit - Spent, Options.Solve.Cancellation);

    /// <summary>The options, with the time that is left as their limit.</summary>
    public FitOptions RemainingOptions => Options.Solve.TimeLimit > TimeSpan.Zero && Spent > TimeSpan.Zero
        ? Options with { Solve = Options.Solve with { TimeLimit = Deadline.Remaining } }
        : Options;
}
