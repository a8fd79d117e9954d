using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>
/// Neighbour graphs from one search, in which each row has a length scale of its own (Zelnik-Manor and Perona, 2004).
/// </summary>
internal sealed class LocalGraphs
{
    /// <summary>A row's scale is its distance to this neighbour.</summary>
    private const int ScaleNeighbor = 5;

    /// <summary>The least weight of a neighbour, so that a stray row still follows the rows nearest to it.</summary>
    private const double LeastWeight = 1e-3;

    /// <summary>
    /// The factor on an edge that only one of its ends chose. Those are the edges that cross borders.
    /// </summary>
    private const double OneSided = 0.03;

    /// <summary>More pieces than this are left apart.</summary>
    private const int MostJoinedPieces = 64;

    private readonly Matrix points;
    private readonly int[] firstCopies, distinct, neighbors, returnRanks;
    private readonly double[] weights;
    private readonly int width;

    /// <param name="points">The rows, which must outlive this.</param>
    /// <param name="most">The most neighbours of any graph.</param>
    /// <param name="deadline">Cuts the search short.</param>
    /// <param name="arena">Scratch.</param>
    public LocalGraphs(Matrix points, int most, Deadline deadline, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        this.points = points;

        // Duplicate rows would be each other's only neighbours, and so a cluster. They are joined to the first copy.
        firstCopies = FindCopies(points);
        distinct = [.. Enumerable.Range(0, points.Rows).Where(row => firstCopies[row] == row)];
        if (distinct.Length <= most)
        {
            firstCopies = distinct = [.. Enumerable.Range(0, points.Rows)];
        }

        Matrix searched = arena.Take(distinct.Length, points.Columns);
        for (int node = 0; node < distinct.Length; node++)
        {
            points[distinct[node]].CopyTo(searched[node]);
        }

        width = Math.Min(most, distinct.Length - 1);
        neighbors = NeighborSearch.Find(searched, width, default, NeighborFilter.Any, arena, deadline).Span.ToArray();
        (weights, returnRanks) = (new double[neighbors.Length], new int[neighbors.Length]);
        double[] scales = new double[distinct.Length];
        for (int entry = 0; entry < neighbors.Length; entry++)
        {
            Cutoff.Check(points.Columns);
            (int node, int rank) = Math.DivRem(entry, width);
            weights[entry] = TensorPrimitives.Distance<double>(searched[node], searched[neighbors[entry]]);
            scales[node] = rank < ScaleNeighbor ? weights[entry] : scales[node];
            int back = neighbors.AsSpan(neighbors[entry] * width, width).IndexOf(node);
            returnRanks[entry] = back < 0 ? int.MaxValue : back;
        }

        for (int entry = 0; entry < neighbors.Length; entry++)
        {
            double distance = weights[entry];
            double exponent = distance / scales[entry / width] * (distance / scales[neighbors[entry]]);
            weights[entry] = distance == 0 ? 1 : Math.Max(Math.Exp(-exponent), LeastWeight);
        }
    }

    /// <summary>The graph with a given number of neighbours.</summary>
    /// <param name="count">The neighbours.</param>
    /// <param name="clusters">About how many clusters are sought, which says what is too small to be one.</param>
    /// <param name="pieces">Receives the number of its connected components, before faint edges join them.</param>
    [MethodImpl(Hot.Kernel)]
    public Graph Create(int count, int clusters, out int pieces)
    {
        count = Math.Min(count, width);
        var edges = new Graph.Edges();
        Components linked = new(new int[distinct.Length]), tight = new(new int[distinct.Length]);
        for (int node = 0; node < distinct.Length; node++)
        {
            for (int entry = node * width; entry < (node * width) + count; entry++)
            {
                (int other, bool isMutual) = (neighbors[entry], returnRanks[entry] < count);
                double weight = weights[entry] * (!isMutual ? OneSided : node < other ? 1 : 0);
                edges.Add(distinct[node], distinct[other], weight);
                linked.Join(node, other);
                tight.Join(node, weight > OneSided ? other : node);
            }
        }

        for (int row = 0; row < firstCopies.Length; row++)
        {
            edges.Add(row, firstCopies[row], firstCopies[row] == row ? 0 : LeastWeight);
        }

        AttachStrays(tight, Math.Min(ScaleNeighbor, distinct.Length / (4 * clusters)), edges);
        pieces = linked.Count;
        JoinPieces(linked, edges);
        return edges.ToGraph(points.Rows);
    }

    private static int[] FindCopies(Matrix points)
    {
        Dictionary<int, int> seen = new(points.Rows, EqualityComparer<int>.Create(
            (one, other) => points[one].SequenceEqual(points[other]),
            row =>
            {
                var hash = default(HashCode);
                hash.AddBytes(MemoryMarshal.AsBytes(points[row]));
                return hash.ToHashCode();
            }));
        return [.. Enumerable.Range(0, points.Rows).Select(row => seen.TryAdd(row, row) ? row : seen[row])];
    }

    // A few stray rows near each other would form a cluster of their own, so they get edges to a larger group.
    private void AttachStrays(Components tight, int largest, Graph.Edges edges)
    {
        int[] sizes = new int[distinct.Length];
        for (int node = 0; node < sizes.Length; node++)
        {
            sizes[tight.Root(node)]++;
        }

        for (int node = 0; node < sizes.Length; node++)
        {
            int size = sizes[tight.Root(node)];
            for (int rank = 0; size > 1 && size <= largest && rank < width; rank++)
            {
                int other = neighbors[(node * width) + rank];
                if (sizes[tight.Root(other)] > largest)
                {
                    edges.Add(distinct[node], distinct[other], 1.0 / size);
                    break;
                }
            }
        }
    }

    // Without these edges, the coarse levels would group the pieces arbitrarily instead of by nearness.
    private void JoinPieces(Components linked, Graph.Edges edges)
    {
        if (linked.Count is 1 or > MostJoinedPieces)
        {
            return;
        }

        int[] roots = new int[distinct.Length];
        for (int node = 0; node < roots.Length; node++)
        {
            roots[node] = linked.Root(node);
        }

        (int Node, double[] Mean)[] means =
            [.. Enumerable.Range(0, roots.Length).GroupBy(node => roots[node]).Select(Middle)];
        (int From, int To, double Distance)[] pairs =
        [
            .. means.SelectMany(one => means.Where(other => other.Node < one.Node).Select(other =>
                (one.Node, other.Node, TensorPrimitives.Distance<double>(one.Mean, other.Mean)))),
        ];
        double usual = pairs.Average(pair => pair.Distance);
        foreach ((int from, int to, double distance) in pairs)
        {
            edges.Add(distinct[from], distinct[to], LeastWeight * Math.Exp(usual > 0 ? -4 * distance / usual : 0));
        }
    }

    // A piece's mean, and its node that is nearest to it.
    private (int Node, double[] Mean) Middle(IEnumerable<int> piece)
    {
        double[] mean = new double[points.Columns];
        foreach (int node in piece)
        {
            Vectors.AddScaled(mean, 1.0 / piece.Count(), points[distinct[node]]);
        }

        return (piece.MinBy(node => TensorPrimitives.Distance<double>(points[distinct[node]], mean)), mean);
    }
}
