namespace FlagTrick;

/// <summary>Nested spectral embeddings of the rows, and clusters from them.</summary>
/// <remarks>
/// The flag lives among the rows: it minimises eq. 23 of Szwagier and Pennec, and k-means on its unit rows gives the
/// clusters, as Ng, Jordan and Weiss do. Unless a width, a neighbour count or a beta is given, it chooses a sparse
/// graph and the features' scaling from the rows. Empty dimensions give 1, 2, 5, 10 and so on, up to the number of
/// clusters. The model stores the training rows.
/// <para>
/// In the chosen graph an edge weighs exp(-d^2 / (s_i s_j)), where s_i is the distance to the fifth neighbour, and 3%
/// of that if only one of its two rows is among the other's neighbours. For K clusters, the graph wins whose Laplacian
/// has the greatest ratio of eigenvalue K + 1 to eigenvalue K, each raised by 1e-4. With many rows the graphs are
/// compared on a sample, and the winner then gets twice the neighbours. If a graph falls into pieces, faint edges join
/// the nearest ones. The eigenvectors come from Chebyshev-filtered subspace iteration.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = SpectralClustering.Fit(rows, options: new FitOptions { Clusters = 3 });
/// int first = model.ClusterLabels[0];
/// int nearest = model.AssignCluster(row);
/// </code>
/// </example>
public static class SpectralClustering
{
    /// <inheritdoc cref="NestedPca.Fit"/>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Cluster, samples, dimensions, options);
}

public sealed partial record FitOptions
{
    /// <summary>Clustering: the weight of sparsity. 0, the default, is plain spectral clustering.</summary>
    public double Beta { get; set; }

    /// <summary>Clustering: how many clusters. By default the signature's last dimension, and at least 2.</summary>
    public int? Clusters { get; set; }

    /// <summary>
    /// Clustering: take the number of clusters from the widest gap among the graph's first 41 eigenvalues, or from its
    /// pieces if they are more. If groups lie within groups, it tends to find the large ones.
    /// </summary>
    public bool CountsClusters { get; set; }

    /// <summary>Clustering: use the plain graph of this many nearest neighbours.</summary>
    public int? GraphNeighbors { get; set; }

    /// <summary>Clustering: use the paper's dense Gaussian affinity, whose width is the median distance.</summary>
    public bool MedianWidth { get; set; }

    /// <summary>The graph on which the clusters were counted, so that the fit need not search again.</summary>
    internal GraphRecipe? CountedGraph { get; init; }
}

internal sealed class ClusterMethod() : FlagMethod(
    Method.Cluster,
    MethodTraits.None,
    new MethodOption(nameof(FitOptions.Beta), options => options.Beta != 0),
    new MethodOption(nameof(FitOptions.Clusters), options => options.Clusters is not null),
    new MethodOption(nameof(FitOptions.CountsClusters), options => options.CountsClusters),
    new MethodOption(nameof(FitOptions.GraphNeighbors), options => options.GraphNeighbors is not null)
    {
        Unless = options => MethodOption.WhyNotWithMatrix(nameof(options.GraphNeighbors), options),
    },
    new MethodOption(nameof(FitOptions.MedianWidth), options => options.MedianWidth) { Unless = WidthIsUnused },
    MethodOption.Kernel with { Unless = KernelIsUnused },
    MethodOption.Width with { Unless = WidthIsUnused })
{
    private static readonly int[] Levels = [1, 2, 5, 10, 20, 50];

    internal override bool CanPredict => false;

    internal override double SampleShare => 0.5;

    internal override string[] Parts { get; } = [PrecomputedEmbedding.Part];

    internal override FlagSpace SpaceOf(Samples samples, FitOptions options)
    {
        samples.RequireInMemory("Spectral clustering", allowWeights: false);
        return new(samples.Count, "rows");
    }

    internal override FitOptions Settle(Samples samples, FitOptions options)
    {
        Require.InRange(SpaceOf(samples, options).Size, 2, int.MaxValue, "The number of rows");
        options = options.Kernel == KernelKind.Precomputed ? PrecomputedEmbedding.Settle(samples, options) : options;
        return options.CountsClusters && options.Clusters is null
            ? ClusterFitter.CountClusters(Admit(samples, options), options)
            : options;
    }

    // Two level weights, or a warm start in two dimensions, mean the two levels that they were made for.
    internal override int[] DefaultDimensions(Samples samples, FitOptions options) =>
        options is { Clusters: > 2 and int count, LevelWeights: not [_, _], WarmStart: not { Signature.Dimension: 2 } }
            ? [.. Levels.Where(level => level < count), count]
            : [1, 2];

    internal override Fitter CreateFitter(FitPlan plan) => new ClusterFitter(plan);

    internal override ModelContents Extend(ModelContents contents, in FitRequest request, ReadOnlySpan<int> chosen) =>
        ClusterExtension.Run(contents, request, chosen);

    internal override int ReadSpace(ModelReader reader, int features) =>
        reader.Parts.Contains(PrecomputedEmbedding.Part) ? features : reader.Rows("landmarks");

    internal override ModelContents Read(ModelReader reader, StoredFlag flag, SolveResult result)
    {
        ClusterMap? map = reader.Parts.Contains(PrecomputedEmbedding.Part) ? null : ClusterMap.Read(reader, flag);
        return new ModelContents(Method, map ?? (Embedding)new AffinityMap(flag), result)
            .With(Clustering.Read(reader, flag.Signature.Features, map is null ? AffinityMap.Nearest : map.Nearest));
    }

    private protected override void CheckOwnOptions(FitOptions options, bool hasLabels) =>
        Require.InRange(options.GraphNeighbors ?? 1, 1, int.MaxValue, nameof(options.GraphNeighbors));

    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        throw SignatureChoice.NoRule($"{Method}");

    private static FormattableString? KernelIsUnused(FitOptions options) => options.Kernel == KernelKind.Precomputed
        ? null
        : (FormattableString)$"{nameof(options.Kernel)} does not apply to clustering, unless it is {KernelKind.Precomputed}.";

    private static FormattableString? WidthIsUnused(FitOptions options) => options.GraphNeighbors is null
        ? MethodOption.WhyNotWithMatrix(nameof(options.Width), options)
        : (FormattableString)$"{nameof(options.Width)} does not apply with {nameof(options.GraphNeighbors):term}.";
}
