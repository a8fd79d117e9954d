namespace FlagTrick;

/// <summary>
/// Spectral clustering: on a graph chosen from the rows, on one that the options describe, or on theirs.
/// </summary>
internal sealed class ClusterFitter : Fitter
{
    private readonly int clusters;
    private readonly int[] labels;
    private int neighbors, components;
    private int? graphRows;
    private bool isChosen;
    private string algorithm = "";
    private Func<ReadOnlySpan<double>, int> nearest = AffinityMap.Nearest;
    private double[] explained = [];

    public ClusterFitter(FitPlan plan)
        : base(plan)
    {
        clusters = Options.Clusters ?? Math.Max(2, Signature.Dimension);
        Require.InRange(clusters, 1, Signature.Features, nameof(Options.Clusters));
        labels = new int[Signature.Features];
    }

    protected override int? SummaryRows =>
        isChosen && Options.Contamination is null ? SampleSizes.ClusterThreshold : null;

    private bool IsPrecomputed => Options.Kernel == KernelKind.Precomputed;

    /// <summary>The options, with the number of clusters at the widest gap in the spectrum.</summary>
    public static FitOptions CountClusters(Samples samples, FitOptions options)
    {
        var deadline = Deadline.After(options.Solve.TimeLimit, options.Solve.Cancellation);
        using Workspace workspace = WorkspacePool.Shared.Rent(options.Workspace);
        using Call call = Call.Begin(workspace);
        var preprocessor = new Preprocessor(PreprocessingRules.Usual, samples.Features, options);
        preprocessor.Learn(samples, options.Solve, call.Arena);
        Matrix points = UnitPoints(preprocessor, samples, call.Arena, out _);
        Graph? graph = options.Kernel == KernelKind.Precomputed ? Graph.FromAffinity(samples.Rows)
            : options.GraphNeighbors is int count
                ? Graph.NearestNeighbors(new MatrixView(points), count, NeighborFilter.Any, workspace, deadline)
            : null;
        GraphChoice choice = graph is null
            ? GraphChoice.Find(points, null, 1, options, deadline, call.Arena)
            : GraphChoice.Start(graph, GraphChoice.MostClusters + 1, options.Solve.Seed, call.Arena);
        choice.Settle(null, deadline);
        return options with { Clusters = choice.CountClusters(), CountedGraph = graph is null ? choice.Recipe : null };
    }

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        (neighbors, graphRows, isChosen) = (0, null, false);
        if (Options.GraphNeighbors is int count && !IsPrecomputed)
        {
            Graph graph =
                Graph.NearestNeighbors(
                    Preprocessor.Apply(samples, arena), count, NeighborFilter.Any, workspace, Deadline);
            (algorithm, neighbors, components) = ("neighbor-graph", count, graph.CountComponents());
            return SpectralProblem.Solve(graph, Options.Beta, Signature, Basis, workspace, SolveOptions);
        }

        double? width = Options.Width;
        MatrixView affinity = IsPrecomputed ? samples.Rows
            : width is null && !Options.MedianWidth && Options.Beta == 0 ? default
            : new MatrixView(Affinity.Gaussian(Preprocessor.Apply(samples, arena), ref width, arena, Deadline));

        // An affinity that the deadline cut short gives way to the sparse graph, which is then quick.
        if (affinity.Rows == 0)
        {
            return SolveChosenGraph(samples, workspace);
        }

        SolveResult result = SpectralProblem.Solve(affinity, Options.Beta, Signature, Basis, workspace, SolveOptions);
        algorithm = IsPrecomputed ? "given-affinity" : "gaussian-affinity";
        components = Affinity.CountComponents(affinity, workspace);
        return result;
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        int count = Signature.Features;
        if (!isChosen)
        {
            // As many dimensions as clusters is the usual embedding; later levels would only add noise.
            int level = Signature.Dimensions.ToArray().FirstOrDefault(each => each >= clusters, Signature.Dimension);
            Label(arena.Copy(Basis.AsSpan(0, level * count), level, count), arena);
        }

        Matrix points = UnitPoints(Preprocessor, samples, arena, out double unit);
        Matrix captured = arena.Take(Signature.Dimension, points.Columns);
        Product.Set(arena.Copy(Basis, Signature.Dimension, count), points, captured);
        double[] stored = new double[checked(count * points.Columns)];
        for (int row = 0; row < count; row++)
        {
            points[row].CopyTo(stored.AsSpan(row * points.Columns));
        }

        double total = Vectors.Dot(stored, stored);
        explained =
        [
            .. Signature
                .Dimensions.ToArray()
                .Select(level =>
                    total > 0 ? Vectors.Dot(captured.Slice(0, level), captured.Slice(0, level)) / total : 0),
        ];
        if (IsPrecomputed)
        {
            return new AffinityMap(Snapshot());
        }

        var map = new ClusterMap(Snapshot(), stored, 1 / unit);
        nearest = map.Nearest;
        return map;
    }

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace)
    {
        // The flag lives among the samples, so a level explains the variance of the features that lies in it.
        contents = (base.Summarize(contents, samples, workspace) with { ExplainedVariance = explained })
            .With(new Clustering([.. labels], components, neighbors, nearest))
            .WithChoice(Choice.Algorithm, algorithm)
            .WithChoice(Choice.GraphRows, graphRows);
        contents = Deadline.HasPassed && Result.Converged ? contents.Interrupted(Deadline) : contents;
        if (components == 1 || components == clusters || (isChosen && components < clusters))
        {
            return contents;
        }

        return isChosen || IsPrecomputed
            ? contents.WithWarning(
                FitWarningKind.DisconnectedGraph,
                nameof(Options.Clusters),
                $"The graph has {components} connected components, but {nameof(Options.Clusters)} is {clusters}.")
            : contents.WithWarning(
                FitWarningKind.DisconnectedGraph,
                neighbors == 0 ? nameof(Options.Width) : nameof(Options.GraphNeighbors),
                $"The graph has {components} connected components, which decide the first dimensions. A larger {nameof(Options.Width):term} or {nameof(Options.GraphNeighbors):term} joins them."
            );
    }

    // The preprocessed rows, times a unit that brings them near 1.
    private static Matrix UnitPoints(Preprocessor preprocessor, Samples samples, Arena arena, out double unit)
    {
        Matrix points = preprocessor.Copy(samples, arena);
        unit = Rounding.UnitScale(Vectors.MaxAbs(points));
        Vectors.Scale(points, unit);
        return points;
    }

    private SolveResult SolveChosenGraph(Samples samples, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        Solver solver = SolveOptions.Choose(Options.Beta > 0 ? Solver.Lbfgs : Solver.Eigen, "spectral clustering");
        int wanted = Math.Max(clusters, Signature.Dimension);
        Matrix points = UnitPoints(Preprocessor, samples, arena, out double unit);
        GraphChoice choice = Options.CountedGraph is { } recipe
            ? GraphChoice.Follow(recipe, points, clusters, wanted, Options.Solve.Seed, Deadline, arena)
            : GraphChoice.Find(points, clusters, wanted, Options, Deadline, arena);
        (algorithm, neighbors, components, graphRows) =
            ("chosen-graph", choice.Neighbors, choice.Pieces, choice.SampledRows);
        if (choice.Scales is { } scales)
        {
            Preprocessor.Rescale(Array.ConvertAll(scales, scale => scale / unit));
        }

        if (solver != Solver.Eigen)
        {
            return SpectralProblem.Solve(choice.Graph, Options.Beta, Signature, Basis, workspace, SolveOptions);
        }

        var monitor = new SolveMonitor(SolveOptions);
        (monitor.Cost, monitor.Residual) = Measure();
        while (!(monitor.Iterations > 0 && monitor.Residual <= monitor.EigenTolerance) && !monitor.ShouldStop())
        {
            choice.Spectrum.Step();
            (double cost, double residual) = Measure();
            monitor.Advance(cost, residual);
        }

        monitor.Evaluations = choice.Spectrum.Products;
        Matrix vectors = arena.Take(wanted, Signature.Features);
        choice.Spectrum.Vectors.Slice(0, vectors.Columns, 0, wanted).TransposeTo(vectors);
        GramSchmidt.Run(vectors, 0, arena);
        CanonicalBasis.FixSigns(vectors);
        vectors.Span[..Basis.Length].CopyTo(Basis);
        Label(vectors.Slice(0, clusters), arena);
        isChosen = true;
        return monitor.Result(solver, Signature.Dimension);

        (double, double) Measure() => (
            Enumerable.Range(0, Signature.Dimension).Sum(axis => Signature.VectorWeights[axis] * choice.Value(axis)),
            choice.Spectrum.Residuals[..wanted].Max());
    }

    private void Label(Matrix vectors, Arena arena)
    {
        Deadline deadline = labels.Length <= GraphChoice.QuickNodes ? default : Deadline;
        SpectralProblem.Cluster(vectors, clusters, labels, Options.Solve.Seed, deadline, arena);
    }
}
