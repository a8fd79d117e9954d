using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>
/// An undirected graph with a node for each sample and non-negative weights, stored sparsely. Immutable.
/// </summary>
public sealed class Graph
{
    private readonly int[] starts;
    private readonly int[] targets;
    private readonly double[] weights;

    /// <summary>Makes a graph from its edges, each listed once. The weights of repeated edges add up.</summary>
    /// <param name="nodes">The number of nodes.</param>
    /// <param name="from">One end of each edge, numbered from 0.</param>
    /// <param name="to">The other end.</param>
    /// <param name="weights">Each edge's weight. Empty means ones.</param>
    public Graph(int nodes, ReadOnlySpan<int> from, ReadOnlySpan<int> to, ReadOnlySpan<double> weights = default)
    {
        Require.InRange(nodes, 1, Array.MaxLength - 1);
        Require.InRange(from.Length, 0, Array.MaxLength / 2, "The number of edges");
        Require.Length(to.Length, from.Length, nameof(to), "one for each edge");
        Require.Length(
            weights.IsEmpty ? from.Length : weights.Length, from.Length, nameof(weights), "one for each edge");
        starts = new int[nodes + 1];
        for (int edge = 0; edge < from.Length; edge++)
        {
            Require.InRange(from[edge], 0, nodes - 1, nameof(from));
            Require.InRange(to[edge], 0, nodes - 1, nameof(to));
            Require.NotNegative(weights.IsEmpty ? 1 : weights[edge], "An affinity in weights");
            starts[from[edge]]++;
            starts[to[edge]] += from[edge] == to[edge] ? 0 : 1;
        }

        // Each node's entries are filled backwards, so its end offset counts down to its start offset.
        for (int node = 0; node < nodes; node++)
        {
            starts[node + 1] += starts[node];
        }

        targets = new int[starts[nodes]];
        this.weights = new double[targets.Length];
        for (int edge = from.Length - 1; edge >= 0; edge--)
        {
            double weight = weights.IsEmpty ? 1 : weights[edge];
            Link(from[edge], to[edge], weight);
            if (from[edge] != to[edge])
            {
                Link(to[edge], from[edge], weight);
            }
        }
    }

    /// <summary>The number of nodes.</summary>
    public int Nodes => starts.Length - 1;

    /// <summary>Makes a graph from the non-zero entries of a symmetric, non-negative affinity matrix.</summary>
    public static Graph FromAffinity(MatrixView affinity)
    {
        Require.Symmetric(affinity, affinity.Rows, nameof(affinity), allowNegative: false);
        var edges = new Edges();
        for (int row = 0; row < affinity.Rows; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                edges.Add(row, column, affinity.Data[row, column]);
            }
        }

        return edges.ToGraph(affinity.Rows);
    }

    /// <summary>
    /// Joins each row to its nearest others, with weight 1 where the choice is mutual and 1/2 where it is not.
    /// The search is exact: its time grows as n^2 p, and its memory as n (p + neighbors).
    /// </summary>
    public static Graph NearestNeighbors(Samples samples, int neighbors, Workspace workspace) =>
        NearestNeighbors(samples, neighbors, NeighborFilter.Any, workspace);

    /// <summary>The number of connected components. An isolated node is one.</summary>
    public int CountComponents()
    {
        var components = new Components(new int[Nodes]);
        for (int node = 0; node < Nodes; node++)
        {
            for (int entry = starts[node]; entry < starts[node + 1]; entry++)
            {
                components.Join(node, weights[entry] > 0 ? targets[entry] : node);
            }
        }

        return components.Count;
    }

    internal static Graph NearestNeighbors(
        Samples samples, int neighbors, NeighborFilter filter, Workspace workspace, Deadline deadline = default)
    {
        using Call call = Call.Begin(workspace);
        samples = samples.ToDense(call.Arena);
        Require.InRange(neighbors, 1, int.MaxValue);
        Matrix points = Points.Centered(samples, "A neighbour graph", call.Arena).Cached;
        Integers labels = call.Arena.TakeIntegers(filter == NeighborFilter.Any ? 0 : points.Rows);
        if (filter != NeighborFilter.Any)
        {
            Require.Length(samples.Labels.Length, points.Rows, nameof(samples.Labels), "one for each row");
            samples.Labels.CopyTo(labels.Span);
        }

        neighbors = Math.Min(neighbors, points.Rows);
        Require.InRange((long)neighbors * points.Rows, 1, Array.MaxLength / 2, "The number of edges");
        Integers found = NeighborSearch.Find(points, neighbors, labels, filter, call.Arena, deadline);
        var edges = new Edges();
        for (int entry = 0; entry < found.Count; entry++)
        {
            (int node, int other) = (entry / neighbors, found[entry]);
            bool mutual = other >= 0 && found.Span.Slice(other * neighbors, neighbors).Contains(node);
            edges.Add(
                node,
                other,
                other < 0 ? 0
                    : !mutual ? 0.5
                    : node < other ? 1
                    : 0);
        }

        return edges.ToGraph(points.Rows);
    }

    internal ReadOnlySpan<int> Targets(int node) => targets.AsSpan(starts[node]..starts[node + 1]);

    internal ReadOnlySpan<double> Weights(int node) => weights.AsSpan(starts[node]..starts[node + 1]);

    /// <summary>Starts to find the leading eigenvectors of D^(-1/2) W D^(-1/2), the Laplacian's lowest.</summary>
    internal ChebyshevIteration StartSpectrum(int wanted, long seed, Arena arena)
    {
        double[] factors = new double[Nodes], entries = new double[weights.Length];
        for (int node = 0; node < Nodes; node++)
        {
            double degree = TensorPrimitives.Sum(Weights(node));
            factors[node] = degree > 0 ? 1 / Math.Sqrt(degree) : 0;
        }

        for (int node = 0; node < Nodes; node++)
        {
            for (int entry = starts[node]; entry < starts[node + 1]; entry++)
            {
                entries[entry] = weights[entry] * factors[node] * factors[targets[entry]];
            }
        }

        return new(starts, targets, entries, wanted, seed, arena);
    }

    /// <summary>Multiplies each row, of a value for each node, by the affinity matrix.</summary>
    internal void Apply(Matrix vectors, Matrix images) =>
        SparseProduct.Apply(starts, targets, weights, vectors, images);

    private void Link(int node, int target, double weight)
    {
        int entry = --starts[node];
        targets[entry] = target;
        weights[entry] = weight;
    }

    /// <summary>Gathers edges, each once.</summary>
    internal sealed class Edges
    {
        private readonly List<int> from = [];
        private readonly List<int> to = [];
        private readonly List<double> weights = [];

        public void Add(int node, int other, double weight)
        {
            if (weight > 0)
            {
                from.Add(node);
                to.Add(other);
                weights.Add(weight);
            }
        }

        public Graph ToGraph(int nodes) =>
            new(
                nodes,
                CollectionsMarshal.AsSpan(from),
                CollectionsMarshal.AsSpan(to),
                CollectionsMarshal.AsSpan(weights));
    }
}
