namespace FlagTrick;

/// <summary>Writes the numerator and the denominator of a trace ratio for preprocessed rows.</summary>
internal delegate void ScatterBuilder(
    Samples rows, Span<double> numerator, Span<double> denominator, Workspace workspace);

/// <summary>A trace ratio of two scatter matrices, for the graph embeddings.</summary>
internal sealed class GraphFitter(int features, ReadOnlySpan<int> dimensions, FitOptions options, ScatterBuilder build)
    : Fitter(Method.Graph, features, features, dimensions, options)
{
    public static FlagModel Fit(
        Samples samples, ReadOnlySpan<int> dimensions, FitOptions? options, ScatterBuilder build)
    {
        samples.RequireInMemory("Graph embedding", allowWeights: false);
        return new GraphFitter(samples.Features, dimensions, options ?? FitOptions.Default, build).Fit(samples);
    }

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        int features = Signature.Features;
        Points.RequireRoom(features, features, 8, "Graph embedding", "Reduce the features with PCA first.", arena);
        Matrix numerator = arena.Take(features, features);
        Matrix denominator = arena.Take(features, features);
        Samples rows = Preprocessor.Apply(samples, arena);
        build(rows, numerator.Span, denominator.Span, workspace);
        SolveResult result = TraceRatioProblem.Solve(
            new MatrixView(numerator), new MatrixView(denominator), Signature, Basis, workspace, SolveOptions);
        RowData data = Points.Centered(rows, "Graph embedding", arena);
        int supported = LdaProblem.CountSupported(
            ScatterAxes.Form(ref data), arena.Copy(Basis, Signature.Dimension, features), arena);
        return result with { SupportedDimensions = supported };
    }
}
