namespace FlagTrick;

/// <summary>What a <see cref="FitWarning"/> is about. Later versions may add kinds.</summary>
public enum FitWarningKind
{
    /// <summary>An option was set that the method does not read.</summary>
    IgnoredOption = 0,

    /// <summary>The solve stopped before it had converged.</summary>
    NotConverged = 1,

    /// <summary>The data fixes fewer directions than the signature asks for.</summary>
    UnsupportedDimensions = 2,

    /// <summary>The clustering's graph is in pieces, which decide its first dimensions.</summary>
    DisconnectedGraph = 3,

    /// <summary>A class has too few rows.</summary>
    RareClass = 4,

    /// <summary>On these rows, the model's score does not show which are outliers.</summary>
    MisleadingScores = 5,

    /// <summary>The detector set aside a large share of its training rows, and will flag rows like them.</summary>
    ManyOutliers = 6,

    /// <summary>The detector's rows are a time series, which is the monitor's job.</summary>
    SerialRows = 7,

    /// <summary>The monitor's history is too short for it to keep to its false-alarm rate.</summary>
    ShortHistory = 8,

    /// <summary>A predictor met cells or targets far beyond all the others, and did not learn from them.</summary>
    WildCells = 9,
}

/// <summary>Something to know about a fit that succeeded.</summary>
public sealed class FitWarning
{
    internal FitWarning(FitWarningKind kind, FlagMessage message) => (Kind, Message) = (kind, message);

    internal FitWarning(FitWarningKind kind, string? subject, FormattableString text)
        : this(kind, FlagMessage.Create(subject, text))
    {
    }

    /// <summary>What it is about.</summary>
    public FitWarningKind Kind { get; }

    /// <summary>Its text, and the option to change.</summary>
    public FlagMessage Message { get; }

    /// <summary>The text as C# spells it.</summary>
    public override string ToString() => Message.ToString();

    /// <summary>The warnings that follow from how a solve ended.</summary>
    internal static IEnumerable<FitWarning> About(
        SolveResult result, Signature signature, bool centerIsUnfinished = false)
    {
        if (centerIsUnfinished)
        {
            yield return new(
                FitWarningKind.NotConverged,
                nameof(FitOptions.Center),
                $"The geometric median did not converge in {Weiszfeld.DefaultSteps} steps. The best {nameof(FitOptions.Center)} found is used."
            );
        }
        else if (!result.Converged)
        {
            (string? limit, FormattableString cause) = Cause(result.Stop);
            yield return new(
                FitWarningKind.NotConverged,
                limit,
                $"The solve did not converge: {cause}. The best flag found is used.");
        }

        if (result.SupportedDimensions < signature.Dimension)
        {
            yield return new(
                FitWarningKind.UnsupportedDimensions,
                "dimensions",
                $"The data supports only {result.SupportedDimensions} of the {signature.Dimension} dimensions; the other directions are arbitrary. Lower the last level in {"dimensions"}."
            );
        }
    }

    internal static (string? Limit, FormattableString Cause) Cause(StopReason stop) => stop switch
    {
        StopReason.IterationLimit => Reached(nameof(SolveOptions.MaxIterations)),
        StopReason.TimeLimit => Reached(nameof(SolveOptions.TimeLimit)),
        StopReason.NoDescent => (null, $"no step lowers the cost, as happens at a kink"),
        StopReason.NonFiniteCost => (null, $"the cost stopped being finite"),
        _ => (null, $"it was stopped"),
    };

    private static (string?, FormattableString) Reached(string limit) => (limit, $"it reached {limit}");
}
