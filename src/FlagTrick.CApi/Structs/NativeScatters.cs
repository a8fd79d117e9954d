namespace FlagTrick.CApi;

/// <summary>flagtrick_scatters_kind.</summary>
internal enum ScattersKind
{
    Lda = 0,
    FromGraphs = 1,
    MarginalFisher = 2,
    LocalityPreserving = 3,
    SlowFeatures = 4,
}

/// <summary>flagtrick_scatters.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct NativeScatters
{
    private readonly nuint size;
    private readonly ScattersKind kind;
    private readonly int classes;
    private readonly int neighbors;
    private readonly int sameClassNeighbors;
    private readonly int otherClassNeighbors;
    private readonly nint similarity;
    private readonly nint penalty;

    private int Neighbors => Arguments.Optional(neighbors) ?? 10;

    private int SameClass => Arguments.Optional(sameClassNeighbors) ?? 5;

    private int OtherClass => Arguments.Optional(otherClassNeighbors) ?? 10;

    private Graph Similarity => Handles.Get<Graph>(similarity, "similarity");

    private Graph? Penalty => Handles.GetOrNull<Graph>(penalty, "penalty");

    public void Build(Samples samples, Span<double> numerator, Span<double> denominator, Workspace workspace)
    {
        Require.Defined(kind);
        switch (kind)
        {
            case ScattersKind.Lda:
                Scatters.Lda(samples, classes, numerator, denominator, workspace);
                break;
            case ScattersKind.FromGraphs:
                Scatters.FromGraphs(samples, Similarity, Penalty, numerator, denominator, workspace);
                break;
            case ScattersKind.MarginalFisher:
                Scatters.MarginalFisher(samples, SameClass, OtherClass, numerator, denominator, workspace);
                break;
            case ScattersKind.LocalityPreserving:
                Scatters.LocalityPreserving(samples, Neighbors, numerator, denominator, workspace);
                break;
            default:
                Scatters.SlowFeatures(samples, numerator, denominator, workspace);
                break;
        }
    }

    public FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions, FitOptions options)
    {
        Require.Defined(kind);
        return kind switch
        {
            ScattersKind.FromGraphs => GraphEmbedding.Fit(samples, Similarity, Penalty, dimensions, options),
            ScattersKind.MarginalFisher =>
                GraphEmbedding.FitMarginalFisher(samples, samples.Labels, dimensions, SameClass, OtherClass, options),
            ScattersKind.LocalityPreserving =>
                GraphEmbedding.FitLocalityPreserving(samples, dimensions, Neighbors, options),
            ScattersKind.SlowFeatures => GraphEmbedding.FitSlowFeatures(samples, dimensions, options),
            _ => throw Require.Error("scatters", $"To fit the scatters of LDA, use FLAGTRICK_METHOD_LDA."),
        };
    }

    public FlagModel FitKernel(Samples samples, ReadOnlySpan<int> dimensions, FitOptions options) =>
        kind == ScattersKind.FromGraphs
            ? KernelEmbedding.FitGraphs(samples, Similarity, Penalty, dimensions, options)
            : throw Require.Error("scatters", $"The scatters of a kernel fit are {kind}, but must be from graphs.");
}
