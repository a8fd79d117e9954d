using System.Text.Json.Serialization;

namespace FlagTrick;

/// <summary>Where a model puts its origin.</summary>
public enum Centering
{
    /// <summary>The geometric median for <see cref="RobustPca"/>, and the mean otherwise.</summary>
    Automatic = 0,

    /// <summary>The rows' own origin.</summary>
    None = 1,

    /// <summary>The mean.</summary>
    Mean = 2,

    /// <summary>The geometric median, which outliers cannot drag away.</summary>
    Median = 3,
}

/// <summary>How a model scales the features.</summary>
public enum Scaling
{
    /// <summary>
    /// The method's own choice. LDA whitens, and kernel LDA does so in the kernel's space. A regressor standardises.
    /// The detector scales each feature by a robust spread. Clustering on a graph of its own choice standardises if
    /// that shows the clusters more clearly. Every other method leaves the features as they are.
    /// </summary>
    Automatic = 0,

    /// <summary>Not at all.</summary>
    None = 1,

    /// <summary>
    /// Each feature by its standard deviation; for the detector and for corrupted cells, by a robust one. A constant
    /// feature stays constant.
    /// </summary>
    Standard = 2,

    /// <summary>
    /// As standard, and then by the covariance shrunk 10% toward a multiple of the identity: the within-class
    /// covariance for <see cref="Lda"/>, and the overall one otherwise.
    /// </summary>
    Whiten = 3,
}

/// <summary>How to fit a model. Every member has a default.</summary>
/// <remarks>
/// A method ignores the options of other methods, and lists any that were set in <see cref="FlagModel.Warnings"/>.
/// </remarks>
/// <example>
/// <code>
/// var options = new FitOptions
/// {
///     Scale = Scaling.Standard,
///     Solve = new() { TimeLimit = TimeSpan.FromMilliseconds(50) },
///     Workspace = new() { Threads = 2 },
/// };
/// FlagModel model = RobustPca.Fit(rows, [1, 2, 5], options);
/// </code>
/// </example>
public sealed partial record FitOptions
{
    internal static readonly FitOptions Default = new();

    /// <summary>The origin.</summary>
    public Centering Center { get; set; }

    /// <summary>
    /// The scaling of the features. Each method has its own default, <see cref="Scaling.Automatic"/>.
    /// </summary>
    public Scaling Scale { get; set; }

    /// <summary>A positive weight for each level; equal by default.</summary>
    public IReadOnlyList<double>? LevelWeights { get; set; }

    /// <summary>A name for each feature, kept in the model so that the tool can match columns.</summary>
    public IReadOnlyList<string>? FeatureNames { get; set; }

    /// <summary>
    /// The share of training rows to call outliers, from 0 to below 1. Rows that tie at the cut are all flagged, unless
    /// they are most of the rows. By default a detector uses <see cref="FalseAlarmRate"/>, and other models the median
    /// score plus 3 times 1.4826 median absolute deviations.
    /// </summary>
    public double? Contamination { get; set; }

    /// <summary>
    /// An earlier model of the same shape to start from, which makes most refits on similar rows faster. It never
    /// changes which algorithm runs.
    /// </summary>
    [JsonIgnore]
    public FlagModel? WarmStart { get; set; }

    /// <summary>
    /// The solver and its limits. A fit that stops early still gives a model; see <see cref="FlagModel.Result"/>.
    /// Its own warm start is not read: use <see cref="WarmStart"/>.
    /// </summary>
    public SolveOptions Solve { get; set; }

    /// <summary>Threads, a memory cap and the back end.</summary>
    public WorkspaceOptions Workspace { get; set; }

    /// <summary>
    /// Clustering, kernels and adaptation: the length scale, after scaling. By default the median distance.
    /// </summary>
    public double? Width { get; set; }

    /// <summary>Whether the model will only transform rows, and so needs no threshold or other summary.</summary>
    internal bool IsDraft { get; init; }

    /// <summary>
    /// Whether the rows are synthetic and only match some moments, so they give no ranges and no test rows.
    /// </summary>
    internal bool RowsAreStandIns { get; init; }

    internal void Validate()
    {
        Require.Defined(Center);
        Require.Defined(Scale);
        Require.Positive(Width ?? 1, nameof(Width));
        if (FeatureNames?.Any(name => name is null) == true)
        {
            throw Require.Error(nameof(FeatureNames), $"{nameof(FeatureNames)} holds a null.");
        }

        if (Contamination is double share and not (>= 0 and < 1))
        {
            Require.OutOfRange(nameof(Contamination), share, $"at least 0 and below 1");
        }

        Solve.Validate();
    }
}
