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
        // A GraphCriterion allocates a closure, so the kinds that build no graph call Scatters directly.
        switch (kind)
        {
            case ScattersKind.Lda:
                Scatters.Lda(samples, classes, numerator, denominator, workspace);
                break;
            case ScattersKind.FromGraphs:
                Scatters.FromGraphs(samples, Similarity, Penalty, numerator, denominator, workspace);
                break;
            default:
                ToCriterion().Build(samples, numerator, denominator, workspace);
                break;
        }
    }

    public GraphCriterion ToCriterion()
    {
        Require.Defined(kind);
        return kind switch
        {
            ScattersKind.FromGraphs => GraphCriterion.Of(Similarity, Penalty),
            ScattersKind.MarginalFisher => GraphCriterion.MarginalFisher(SameClass, OtherClass),
            ScattersKind.LocalityPreserving => GraphCriterion.LocalityPreserving(Neighbors),
            ScattersKind.SlowFeatures => GraphCriterion.SlowFeatures,
            _ => throw Require.Error(
                "scatters", $"A fit takes scatters from graphs. For those of LDA, use FLAGTRICK_METHOD_LDA."),
        };
    }
}
