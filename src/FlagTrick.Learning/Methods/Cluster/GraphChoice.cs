namespace FlagTrick;

/// <summary>What a search of the graphs decided, from which the winner can be built on all the rows.</summary>
/// <param name="Neighbors">The number of neighbours.</param>
/// <param name="Standardizes">Whether the features are divided by their deviations.</param>
/// <param name="SampledRows">The rows that were searched, if they were a sample.</param>
internal sealed record GraphRecipe(int Neighbors, bool Standardizes, int? SampledRows);

/// <summary>
/// A graph of the rows, and its Laplacian's lowest eigenvectors. The best graph for K clusters is the one whose
/// eigenvalue K + 1 is furthest above eigenvalue K. It borrows from the caller's arena scope.
/// </summary>
/// <param name="Graph">The graph.</param>
/// <param name="Spectrum">Its eigenvectors, so far.</param>
/// <param name="Neighbors">Its number of neighbours, or 0 if it was given.</param>
/// <param name="Pieces">Its connected components.</param>
/// <param name="Scales">What the features were divided by, or null.</param>
internal sealed record GraphChoice(
    Graph Graph, ChebyshevIteration Spectrum, int Neighbors, int Pieces, double[]? Scales)
{
    /// <summary>The most clusters that the eigengaps may find.</summary>
    public const int MostClusters = 40;

    /// <summary>A graph this small is settled and labelled so quickly that even a late fit does both.</summary>
    public const int QuickNodes = 512;

    /// <summary>Added to both eigenvalues of a ratio, since a smaller one already means a complete cut.</summary>
    private const double Negligible = 1e-4;

    /// <summary>For each neighbour, the eigenvalue of a group that only touches the others.</summary>
    private const double Touching = 5e-5;

    /// <summary>Values are known well enough to compare when a step changes them by less than this share.</summary>
    private const double Settled = 0.2;

    /// <summary>A gap this wide shows clusters that are plainly apart, and ends the search.</summary>
    private const double Decisive = 100;

    private const int MostSteps = 8;

    /// <summary>Scales within this ratio of each other give much the same neighbours as no scaling.</summary>
    private const double SameScales = 1.2;

    private static readonly int[] NeighborCounts = [10, 20, 5];

    /// <summary>The rows that the search compared graphs on, if they were a sample.</summary>
    public int? SampledRows { get; private init; }

    // The spectrum is too short to show so many. With few neighbours, pieces also form by chance.
    private bool HasManyPieces => Pieces > MostClusters && Neighbors >= NeighborCounts[0];

    /// <summary>A search's winner. Among more rows than its sample, it takes more neighbours to reach as far.</summary>
    public GraphRecipe Recipe => new(
        SampledRows is null ? Neighbors : Math.Min(2 * Neighbors, NeighborCounts.Max()), Scales is not null,
        SampledRows);

    /// <summary>Tries each number of neighbours, and if allowed, standardised features too.</summary>
    /// <param name="points">The rows, of order 1.</param>
    /// <param name="clusters">The number of clusters, or null to try each.</param>
    /// <param name="wanted">How many vectors the winner must have.</param>
    /// <param name="options">The scaling and the seed.</param>
    /// <param name="deadline">Ends the search with the best graph so far.</param>
    /// <param name="arena">Scratch.</param>
    public static GraphChoice Find(
        Matrix points, int? clusters, int wanted, FitOptions options, Deadline deadline, Arena arena)
    {
        int seed = options.Solve.Seed, most = clusters ?? MostClusters;

        // A sample is taken only if it saves a quarter of the rows.
        int room = SampleSizes.Graphs(Math.Max(wanted, clusters ?? MostClusters));
        bool isSampled = 3L * points.Rows > 4L * room;
        int[] rows = Sampler.Subset(points.Rows, isSampled ? room : points.Rows, seed);
        double[]? standard = options.Scale == Scaling.Automatic
            ? StandardScales(Scale(points, rows, null, arena), arena)
            : null;
        (GraphChoice? best, double widest) = (null, 0);
        foreach (double[]? scales in standard is null ? [null] : new[] { null, standard })
        {
            LocalGraphs? graphs = null;
            foreach (int neighbors in NeighborCounts.TakeWhile(
                _ => best is null || (widest < Decisive && !deadline.HasPassed)))
            {
                graphs ??= new LocalGraphs(Scale(points, rows, scales, arena), NeighborCounts.Max(), deadline, arena);
                Graph graph = graphs.Create(neighbors, most, out int pieces);
                var choice = Start(graph, Math.Max(wanted, most + 1), seed, arena) with
                {
                    Neighbors = neighbors,
                    Pieces = pieces,
                    Scales = scales,
                    SampledRows = isSampled ? room : null,
                };
                choice.Settle(clusters, deadline);
                double gap =
                    clusters is int given ? choice.Gap(given, Negligible) : choice.Evidence(choice.CountClusters());
                (best, widest) = best is null || gap > widest * (1 + Negligible) ? (choice, gap) : (best, widest);
            }
        }

        return isSampled && clusters is not null
            ? Build(points, best!.Recipe, best.Scales, most, wanted, seed, deadline, arena)
            : best!;
    }

    /// <summary>The graph of all the rows that an earlier search chose.</summary>
    public static GraphChoice Follow(
        GraphRecipe recipe, Matrix points, int clusters, int wanted, int seed, Deadline deadline, Arena arena)
    {
        double[]? scales = recipe.Standardizes ? StandardScales(points, arena) : null;
        return Build(points, recipe, scales, clusters, wanted, seed, deadline, arena);
    }

    public static GraphChoice Start(Graph graph, int wanted, int seed, Arena arena)
    {
        ChebyshevIteration spectrum = graph.StartSpectrum(Math.Min(wanted, graph.Nodes), seed, arena);
        spectrum.Step();
        return new(graph, spectrum, 0, 0, null);
    }

    /// <summary>The Laplacian's eigenvalue with this index from 0.</summary>
    public double Value(int index) => Math.Max(0, 1 - Spectrum.Values[Math.Min(index, Spectrum.Values.Length - 1)]);

    /// <summary>The number of clusters, from 2, at the widest gap. A cluster must average five rows.</summary>
    public int CountClusters() => HasManyPieces
        ? Pieces
        : Enumerable.Range(2, Math.Clamp(Graph.Nodes / 5, 2, MostClusters) - 1).MaxBy(Evidence);

    /// <summary>Steps until the eigenvalues around a number of clusters, or around any, are roughly known.</summary>
    public void Settle(int? clusters, Deadline deadline)
    {
        int[] watched = clusters is int count ? [count - 1, count] : [.. Enumerable.Range(1, MostClusters)];
        for (int step = 1; step < MostSteps && (Graph.Nodes <= QuickNodes || !deadline.HasPassed); step++)
        {
            double[] before = Array.ConvertAll(watched, Value);
            Spectrum.Step();
            if (watched.Zip(before)
                .All(pair => pair.Second - Value(pair.First) <= Settled * (pair.Second + Negligible)))
            {
                break;
            }
        }
    }

    private static GraphChoice Build(
        Matrix points,
        GraphRecipe recipe,
        double[]? scales,
        int clusters,
        int wanted,
        int seed,
        Deadline deadline,
        Arena arena)
    {
        Matrix all = Scale(points, [.. Enumerable.Range(0, points.Rows)], scales, arena);
        int width = recipe.SampledRows is null ? NeighborCounts.Max() : recipe.Neighbors;
        Graph graph = new LocalGraphs(all, width, deadline, arena).Create(recipe.Neighbors, clusters, out int pieces);
        return Start(graph, wanted, seed, arena) with
        {
            Neighbors = recipe.Neighbors,
            Pieces = pieces,
            Scales = scales,
            SampledRows = recipe.SampledRows,
        };
    }

    private static Matrix Scale(Matrix points, int[] rows, double[]? scales, Arena arena)
    {
        Matrix scaled = arena.Take(rows.Length, points.Columns);
        scales ??= [.. Enumerable.Repeat(1.0, points.Columns)];
        for (int row = 0; row < rows.Length; row++)
        {
            TensorPrimitives.Divide<double>(points[rows[row]], scales, scaled[row]);
        }

        return scaled;
    }

    // Null if they are all much the same. They are winsorized, so that one stray value cannot silence a feature.
    private static double[]? StandardScales(Matrix points, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        double[] scales = ColumnUnits.Robust(points, weights: default, Spread.Winsorized, arena).Scale.ToArray();
        double largest = scales.Max();
        return scales.Any(scale => scale > 0 && scale * SameScales < largest)
            ? Array.ConvertAll(scales, scale => scale > 0 ? scale : largest)
            : null;
    }

    private double Gap(int clusters, double floor) => (Value(clusters) + floor) / (Value(clusters - 1) + floor);

    // Groups that barely touch are as separate as those that do not touch at all. A higher floor says so, or a coarse
    // split into the latter would always win. More neighbours raise every eigenvalue.
    private double Evidence(int clusters) =>
        HasManyPieces ? Decisive : Gap(clusters, Touching * (Neighbors > 0 ? Neighbors : NeighborCounts[0]));
}
