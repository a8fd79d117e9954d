namespace FlagTrick;

/// <summary>
/// Builds the p x p numerator A and denominator B of a <see cref="TraceRatioProblem"/>. Each gets a ridge of 1e-5
/// of its trace and is scaled to unit trace, so the pair is always solvable.
/// </summary>
/// <remarks>
/// The graph form is eqs. 53 and 54 of Szwagier and Pennec. Marginal Fisher analysis is from Yan and others (2007),
/// locality preserving projections from He and Niyogi (2003), and slow features from Wiskott and Sejnowski (2002).
/// </remarks>
public static class Scatters
{
    /// <summary>LDA: the between-class scatter, weighted by class size, over the within-class scatter.</summary>
    /// <param name="samples">The rows, with <see cref="Samples.Labels"/>.</param>
    /// <param name="classes">The number of classes; every label is below it.</param>
    /// <param name="numerator">Receives A.</param>
    /// <param name="denominator">Receives B.</param>
    /// <param name="workspace">Scratch memory.</param>
    public static void Lda(
        Samples samples, int classes, Span<double> numerator, Span<double> denominator, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        samples = samples.ToDense(call.Arena);
        RequireSquare(samples.Features, numerator, denominator);
        var data = new RowData(samples, call.Arena, classes);
        ClassScatters scatters = ClassScatters.Of(ref data, classes, data.Features);
        call.Finish();
        Write(scatters.Between, scatters.Within, numerator, denominator);
    }

    /// <summary>
    /// Graph embedding: X'LX of a penalty graph, whose neighbours should be far apart, over X'LX of a similarity
    /// graph, whose neighbours should be close. With no penalty graph, A is the scatter of the rows, each weighted by
    /// its degree in the similarity graph.
    /// </summary>
    public static void FromGraphs(
        Samples samples,
        Graph similarity,
        Graph? penalty,
        Span<double> numerator,
        Span<double> denominator,
        Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        samples = samples.ToDense(call.Arena);
        RequireSquare(samples.Features, numerator, denominator);
        DensePencil pair = FromGraphs(
            Points.Centered(samples, "Graph embedding", call.Arena).Cached, similarity, penalty, call.Arena);
        Write(pair.Numerator, pair.Denominator, numerator, denominator);
    }

    /// <summary>
    /// Marginal Fisher analysis: each row's nearest rows of other classes over its nearest rows of its own.
    /// </summary>
    public static void MarginalFisher(
        Samples samples,
        int sameClassNeighbors,
        int otherClassNeighbors,
        Span<double> numerator,
        Span<double> denominator,
        Workspace workspace)
    {
        Graph similarity = Graph.NearestNeighbors(samples, sameClassNeighbors, NeighborFilter.SameClass, workspace);
        if (!samples.Labels.ContainsAnyExcept(samples.Labels[0]))
        {
            throw Require.Error(nameof(samples), $"The rows hold only one class, but at least two are needed.");
        }

        Graph penalty = Graph.NearestNeighbors(samples, otherClassNeighbors, NeighborFilter.OtherClass, workspace);
        FromGraphs(samples, similarity, penalty, numerator, denominator, workspace);
    }

    /// <summary>
    /// Locality preserving projections: the overall spread over the spread between nearest neighbours.
    /// </summary>
    public static void LocalityPreserving(
        Samples samples, int neighbors, Span<double> numerator, Span<double> denominator, Workspace workspace) =>
        FromGraphs(
            samples, Graph.NearestNeighbors(samples, neighbors, workspace), null, numerator, denominator, workspace);

    /// <summary>
    /// Slow feature analysis of rows in time order: their covariance over that of their successive differences.
    /// </summary>
    public static void SlowFeatures(
        Samples samples, Span<double> numerator, Span<double> denominator, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        samples = samples.ToDense(call.Arena);
        RequireSquare(samples.Features, numerator, denominator);
        Matrix points = Points.Centered(samples, "Slow feature analysis", call.Arena).Cached;
        Require.InRange(points.Rows, 2, int.MaxValue, "The number of rows");
        Matrix spread = ClassScatters.Outer(points, call.Arena);
        for (int row = 0; row + 1 < points.Rows; row++)
        {
            Vectors.AddScaled(points[row], -1, points[row + 1]);
        }

        Write(spread, ClassScatters.Outer(points.Slice(0, points.Rows - 1), call.Arena), numerator, denominator);
    }

    /// <summary>The raw pair of centred points, in the caller's arena scope.</summary>
    internal static DensePencil FromGraphs(Matrix points, Graph similarity, Graph? penalty, Arena arena)
    {
        ArgumentNullException.ThrowIfNull(similarity);
        foreach (Graph graph in (ReadOnlySpan<Graph>)[similarity, penalty ?? similarity])
        {
            if (graph.Nodes != points.Rows)
            {
                throw Require.Error(
                    nameof(similarity), $"A graph has {graph.Nodes} nodes, but there are {points.Rows} rows.");
            }
        }

        return new DensePencil(
            penalty is null ? DegreeScatter(points, similarity, arena) : LaplacianScatter(points, penalty, arena),
            LaplacianScatter(points, similarity, arena));
    }

    // Summing weight (x_i - x_j)(x_i - x_j)' over the edges stays semidefinite where X'DX - X'WX would cancel.
    private static Matrix LaplacianScatter(Matrix points, Graph graph, Arena arena)
    {
        Matrix result = arena.TakeZeroed(points.Columns, points.Columns);
        using Arena.Scope scope = arena.Open();
        Matrix differences = arena.Take(96, points.Columns);
        int count = 0;
        for (int node = 0; node < points.Rows; node++)
        {
            ReadOnlySpan<int> targets = graph.Targets(node);
            for (int edge = 0; edge < targets.Length; edge++)
            {
                if (targets[edge] < node)
                {
                    TensorPrimitives.Subtract<double>(points[node], points[targets[edge]], differences[count]);
                    Vectors.Scale(differences[count++], Math.Sqrt(graph.Weights(node)[edge]));
                }

                if (count == differences.Rows)
                {
                    Product.AddTransposed(differences, differences, result);
                    count = 0;
                }
            }
        }

        Product.AddTransposed(differences.Slice(0, count), differences.Slice(0, count), result);
        return result;
    }

    private static Matrix DegreeScatter(Matrix points, Graph graph, Arena arena)
    {
        Span<double> degrees = arena.Take(points.Rows);
        for (int node = 0; node < points.Rows; node++)
        {
            degrees[node] = TensorPrimitives.Sum(graph.Weights(node));
        }

        if (Vectors.MaxAbs(degrees) == 0)
        {
            throw Require.Error("similarity", $"The similarity graph has no edges.");
        }

        var data = new RowData(new Samples(new MatrixView(points)) { Weights = degrees }, arena);
        Centers.MoveToMean(ref data);
        return arena.Copy(ScatterAxes.Form(ref data));
    }

    private static void RequireSquare(long features, Span<double> numerator, Span<double> denominator)
    {
        Require.Length(numerator.Length, features * features, nameof(numerator), "the number of features, squared");
        Require.Length(denominator.Length, features * features, nameof(denominator), "the number of features, squared");
    }

    private static void Write(Matrix first, Matrix second, Span<double> numerator, Span<double> denominator)
    {
        ClassScatters.Regularize(first, second);
        for (int row = 0; row < first.Rows; row++)
        {
            first[row].CopyTo(numerator[(row * first.Rows)..]);
            second[row].CopyTo(denominator[(row * first.Rows)..]);
        }
    }
}
