namespace FlagTrick;

public sealed partial class FlagModel
{
    /// <summary>For a cluster model, each training row's cluster; otherwise empty.</summary>
    public ReadOnlySpan<int> ClusterLabels => Contents.Output<Clustering>()?.Labels;

    /// <summary>For a cluster model, the number of connected components of its graph; otherwise 0.</summary>
    public int GraphComponents => Contents.Output<Clustering>()?.Components ?? 0;

    /// <summary>For a cluster model on a neighbour graph, the neighbours given or chosen; otherwise 0.</summary>
    public int GraphNeighbors => Contents.Output<Clustering>()?.Neighbors ?? 0;

    private Clustering Clusters =>
        Contents.Output<Clustering>() ?? throw Require.Unsupported($"A {Method} model has no clusters.");

    /// <summary>The cluster of the training row nearest to this one. Cluster models only.</summary>
    public int AssignCluster(ReadOnlySpan<double> row)
    {
        using SteppedRow input = Admit(row);
        return Clusters.Assign(input.Cells);
    }

    /// <summary>
    /// Each training row's cluster in a coarser or finer view: as many clusters as the dimension, from that many
    /// leading coordinates. It runs k-means. Cluster models only.
    /// </summary>
    /// <param name="dimension">From 1 to the signature's last.</param>
    public int[] ClusterLabelsAt(int dimension)
    {
        int[] labels = [.. Clusters.Labels];
        Require.InRange(dimension, 1, Signature.Dimension);
        if (dimension != labels.Max() + 1)
        {
            using Workspace workspace = WorkspacePool.Shared.Rent();
            SpectralProblem.Cluster(Basis[..(dimension * labels.Length)], dimension, labels, workspace);
        }

        return labels;
    }
}

/// <summary>The training rows' clusters, and the graph that they came from.</summary>
/// <param name="labels">Each row's cluster.</param>
/// <param name="components">The graph's connected components.</param>
/// <param name="neighbors">The graph's number of neighbours, or 0 if it is dense or was given.</param>
/// <param name="nearest">Finds the training row that is nearest to a new one.</param>
internal sealed class Clustering(int[] labels, int components, int neighbors, Func<ReadOnlySpan<double>, int> nearest)
    : ModelOutput
{
    /// <summary>Why no part of a cluster model has a graph.</summary>
    public const string WhyNoGraph = "it places each row by a search among its training rows";

    public int[] Labels => labels;

    public int Components => components;

    public int Neighbors => neighbors;

    public static Clustering Of(ModelContents contents) => contents.Output<Clustering>()!;

    public static Clustering Read(ModelReader reader, int count, Func<ReadOnlySpan<double>, int> nearest) => new(
        reader.Indices("cluster_labels", count, count),
        reader.Integer("graphComponents", 1, count),
        reader.Has("graphNeighbors") ? reader.Integer("graphNeighbors", 1, int.MaxValue) : 0,
        nearest);

    public int Assign(ReadOnlySpan<double> row) => labels[nearest(row)];

    public override void Describe(ServingGraph graph) => throw graph.Refusal(WhyNoGraph);

    public override void Write(ModelWriter writer)
    {
        writer.Number("graphComponents", components);
        writer.Indices("cluster_labels", labels);
        if (neighbors > 0)
        {
            writer.Number("graphNeighbors", neighbors);
        }
    }
}
