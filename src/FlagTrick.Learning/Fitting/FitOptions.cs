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
    /// <summary>Whitening for <see cref="Lda"/>, and in the kernel's space for kernel LDA; otherwise nothing.</summary>
    Automatic = 0,

    /// <summary>Not at all.</summary>
    None = 1,

    /// <summary>Each feature by its standard deviation. A constant feature stays constant.</summary>
    Standard = 2,

    /// <summary>
    /// As standard, and then by the covariance shrunk 10% toward a multiple of the identity: the within-class
    /// covariance for <see cref="Lda"/>, and the overall one otherwise.
    /// </summary>
    Whiten = 3,
}

/// <summary>How to fit a model. Every member has a default, and a method ignores those of other methods.</summary>
public sealed record FitOptions
{
    internal static readonly FitOptions Default = new();

    /// <summary>The origin.</summary>
    public Centering Center { get; init; }

    /// <summary>The scaling of the features.</summary>
    public Scaling Scale { get; init; }

    /// <summary>A positive weight for each level; equal by default.</summary>
    public IReadOnlyList<double>? LevelWeights { get; init; }

    /// <summary>A name for each feature, kept in the model so that the tool can match columns.</summary>
    public IReadOnlyList<string>? FeatureNames { get; init; }

    /// <summary>
    /// The share of training rows to call outliers, from 0 to below 1. By default the threshold is the median score
    /// plus 3 times 1.4826 median absolute deviations.
    /// </summary>
    public double? Contamination { get; init; }

    /// <summary>An earlier model of the same shape to start from, which makes a refit on similar rows faster.</summary>
    public FlagModel? WarmStart { get; init; }

    /// <summary>
    /// The solver and its limits. A fit that stops early still gives a model; see <see cref="FlagModel.Result"/>.
    /// Its own warm start is not read: use <see cref="WarmStart"/>.
    /// </summary>
    public SolveOptions Solve { get; init; }

    /// <summary>Threads, a memory cap and the back end.</summary>
    public WorkspaceOptions Workspace { get; init; }

    /// <summary>Clustering: the weight of sparsity. 0, the default, is plain spectral clustering.</summary>
    public double Beta { get; init; }

    /// <summary>Clustering: how many clusters. By default the signature's last dimension, and at least 2.</summary>
    public int? Clusters { get; init; }

    /// <summary>
    /// Clustering: use a sparse graph of this many nearest neighbours instead of a dense Gaussian affinity.
    /// </summary>
    public int? GraphNeighbors { get; init; }

    /// <summary>
    /// Clustering, kernels and adaptation: the length scale, after scaling. By default the median distance.
    /// </summary>
    public double? Width { get; init; }

    /// <summary>Kernels: which one.</summary>
    public KernelKind Kernel { get; init; }

    /// <summary>Kernels: the polynomial's degree, from 1 to 20.</summary>
    public int Degree { get; init; } = 3;

    /// <summary>Kernels: how many rows to draw as Nystrom landmarks. By default all, which is exact.</summary>
    public int? Landmarks { get; init; }

    /// <summary>Adaptation: see <see cref="AdaptationSettings.SearchDimension"/>.</summary>
    public int? SearchDimension { get; init; }

    /// <summary>Adaptation: see <see cref="AdaptationSettings.Compactness"/>.</summary>
    public double Compactness { get; init; }

    /// <summary>Angular fits: the loss.</summary>
    public AngularLoss Loss { get; init; }

    /// <summary>Completion: the penalty on a row's coordinates; see <see cref="CompletionProblem"/>.</summary>
    public double? Ridge { get; init; }

    internal void Validate(int features)
    {
        Require.Defined(Center);
        Require.Defined(Scale);
        Require.Defined(Kernel);
        Require.InRange(Degree, 1, KernelFunction.MaxDegree);
        Require.Positive(Width ?? 1, nameof(Width));
        Require.Length(FeatureNames?.Count ?? features, features, nameof(FeatureNames), "one for each feature");
        if (FeatureNames?.Any(name => name is null) == true)
        {
            throw Require.Error(nameof(FeatureNames), $"FeatureNames holds a null.");
        }

        if (Contamination is double share and not (>= 0 and < 1))
        {
            Require.OutOfRange(nameof(Contamination), share, $"at least 0 and below 1");
        }

        Solve.Validate();
    }
}
