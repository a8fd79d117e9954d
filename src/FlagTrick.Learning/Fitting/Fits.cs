namespace FlagTrick;

/// <summary>Principal components, nested by construction.</summary>
public static class NestedPca
{
    /// <summary>Fits a model.</summary>
    /// <param name="samples">The rows and their weights. The model centres and scales them itself.</param>
    /// <param name="dimensions">
    /// The levels. Empty gives 1, 2, 5, 10, as far as they fit; see also <see cref="SignatureChoice"/>.
    /// </param>
    /// <param name="options">Everything else.</param>
    /// <exception cref="ArgumentException">An argument is wrong; the message names it and the cause.</exception>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Pca, samples, dimensions, options);
}

/// <summary>Nested subspaces of least absolute deviation, which outliers do not tilt.</summary>
public static class RobustPca
{
    /// <inheritdoc cref="NestedPca.Fit"/>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Robust, samples, dimensions, options);
}

/// <summary>Nested subspaces nearest in angle to the rows' directions.</summary>
public static class AngularPca
{
    /// <inheritdoc cref="NestedPca.Fit"/>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Angular, samples, dimensions, options);
}

/// <summary>
/// Nested subspaces of rows whose missing cells are NaN. The model fills such rows in, and scores them.
/// </summary>
public static class MatrixCompletion
{
    /// <inheritdoc cref="NestedPca.Fit"/>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Complete, samples, dimensions, options);
}

/// <summary>Nested spectral embeddings of the rows, and clusters from them. Empty dimensions give 1, 2.</summary>
public static class SpectralClustering
{
    /// <inheritdoc cref="NestedPca.Fit"/>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Cluster, samples, dimensions, options);
}

/// <summary>Nested subspaces that separate classes. To predict the classes, use <see cref="FlagClassifier"/>.</summary>
public static class Lda
{
    /// <summary>Fits a model to rows with a label each, such as a string or an integer.</summary>
    public static FlagModel Fit<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> => Fitter.Fit(Method.Lda, samples, labels, dimensions, options);

    /// <summary>
    /// Fits a model to samples that carry their own <see cref="Samples.Labels"/>, as a source or a shard must.
    /// </summary>
    public static FlagModel Fit(
        Samples samples, int classes, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Lda, samples, dimensions, options, classes);
}

/// <summary>Nested nonlinear embeddings, in the feature space of a kernel.</summary>
public static class KernelEmbedding
{
    /// <summary>Fits kernel PCA.</summary>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Kernel, samples, dimensions, options);

    /// <summary>
    /// Fits kernel LDA. Like <see cref="Lda"/> it whitens by the within-class covariance, here in the kernel's space;
    /// <see cref="Scaling.None"/> or <see cref="Scaling.Standard"/> gives the paper's problem instead.
    /// </summary>
    public static FlagModel FitLda<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> => Fitter.Fit(Method.Kernel, samples, labels, dimensions, options);

    /// <summary>Fits the kernel form of <see cref="GraphEmbedding.Fit"/>.</summary>
    public static FlagModel FitGraphs(
        Samples samples,
        Graph similarity,
        Graph? penalty,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(similarity);
        return new KernelFitter(samples, dimensions, options ?? FitOptions.Default, 0)
        {
            Similarity = similarity,
            Penalty = penalty,
        }.Fit(samples);
    }
}

/// <summary>Nested subspaces on which two domains look alike.</summary>
public static class DomainAdaptation
{
    /// <summary>Fits a model. Its centre, scale and outlier threshold come from the source.</summary>
    public static FlagModel Fit(
        Samples source, Samples target, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Create(Method.Adapt, source, dimensions, options).Fit(source, target);
}

/// <summary>
/// Nested subspaces that keep some pairs of rows close and others apart. See <see cref="Scatters"/> for the criteria.
/// </summary>
public static class GraphEmbedding
{
    /// <summary>Fits a model to your own similarity graph, and optionally a penalty graph.</summary>
    public static FlagModel Fit(
        Samples samples,
        Graph similarity,
        Graph? penalty,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null) =>
        GraphFitter.Fit(samples, dimensions, options, (rows, a, b, workspace) =>
            Scatters.FromGraphs(rows, similarity, penalty, a, b, workspace));

    /// <summary>Fits marginal Fisher analysis.</summary>
    public static FlagModel FitMarginalFisher<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        int sameClassNeighbors = 5,
        int otherClassNeighbors = 10,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> =>
        GraphFitter.Fit(
            samples with
            {
                Labels = ClassLabels.Encode(samples, labels, out _),
            },
            dimensions,
            options,
            (rows, a, b, workspace) =>
                Scatters.MarginalFisher(rows, sameClassNeighbors, otherClassNeighbors, a, b, workspace));

    /// <summary>Fits locality preserving projections.</summary>
    public static FlagModel FitLocalityPreserving(
        Samples samples, ReadOnlySpan<int> dimensions = default, int neighbors = 10, FitOptions? options = null) =>
        GraphFitter.Fit(samples, dimensions, options, (rows, a, b, workspace) =>
            Scatters.LocalityPreserving(rows, neighbors, a, b, workspace));

    /// <summary>Fits slow feature analysis to rows in time order.</summary>
    public static FlagModel FitSlowFeatures(
        Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        GraphFitter.Fit(samples, dimensions, options, Scatters.SlowFeatures);
}
