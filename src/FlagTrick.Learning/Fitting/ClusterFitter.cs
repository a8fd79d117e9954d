namespace FlagTrick;

/// <summary>Spectral clustering, on a dense Gaussian affinity or a sparse neighbour graph.</summary>
internal sealed class ClusterFitter : Fitter
{
    private readonly int clusters;
    private Graph? graph;
    private double[] explained = [];

    public ClusterFitter(Samples samples, ReadOnlySpan<int> dimensions, FitOptions options)
        : base(Method.Cluster, samples.Features, RowCount(samples), dimensions, options)
    {
        clusters = options.Clusters ?? Math.Max(2, Signature.Dimension);
        Require.InRange(clusters, 1, Signature.Features, nameof(options.Clusters));
        Require.InRange(options.GraphNeighbors ?? 1, 1, int.MaxValue, nameof(options.GraphNeighbors));
    }

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Samples rows = Preprocessor.Apply(samples, workspace.Arena);
        if (Options.GraphNeighbors is int neighbors)
        {
            graph = Graph.NearestNeighbors(rows, neighbors, workspace);
            return SpectralProblem.Solve(graph, Options.Beta, Signature, Basis, workspace, SolveOptions);
        }

        return SpectralProblem.Solve(
            DenseAffinity(rows, workspace.Arena), Options.Beta, Signature, Basis, workspace, SolveOptions);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        int count = Signature.Features;
        int components = graph?.CountComponents()
            ?? Affinity.CountComponents(DenseAffinity(Preprocessor.Apply(samples, arena), arena), workspace);

        // As many dimensions as clusters is the usual embedding; later levels would only add noise.
        int dimension = Signature.Dimensions.ToArray().FirstOrDefault(level => level >= clusters, Signature.Dimension);
        int[] labels = new int[count];
        SpectralProblem.Cluster(Basis.AsSpan(0, dimension * count), clusters, labels, workspace, Options.Solve.Seed);

        Matrix points = arena.Copy(Preprocessor.Copy(samples, arena));
        double unit = Rounding.UnitScale(Vectors.MaxAbs(points));
        Vectors.Scale(points, unit);
        Matrix captured = arena.Take(Signature.Dimension, points.Columns);
        Product.Set(arena.Copy(Basis, Signature.Dimension, count), points, captured);
        double total = Vectors.Dot(points, points);
        explained =
        [
            .. Signature
                .Dimensions.ToArray()
                .Select(level =>
                    total > 0 ? Vectors.Dot(captured.Slice(0, level), captured.Slice(0, level)) / total : 0),
        ];
        return new ClusterMap(
            Signature, Preprocessor.Snapshot(), [.. Basis], points.Span.ToArray(), 1 / unit, labels, components);
    }

    // The flag lives among the samples, so a level explains the variance of the features that lies in it.
    protected override double[] ExplainedVariance(TrainingSummary summary) => explained;

    private static int RowCount(Samples samples)
    {
        samples.RequireInMemory("Spectral clustering", allowWeights: false);
        return samples.Rows.Rows;
    }

    private MatrixView DenseAffinity(Samples rows, Arena arena)
    {
        double? width = Options.Width;
        return new MatrixView(Affinity.Gaussian(rows, ref width, arena));
    }
}
