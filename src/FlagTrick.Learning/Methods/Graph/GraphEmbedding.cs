using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Nested subspaces that keep some pairs of rows close and others apart. See <see cref="Scatters"/> for the criteria.
/// </summary>
/// <remarks>
/// Each criterion is a trace ratio (Szwagier and Pennec, eqs. 53 and 54), which is solved globally. The rows must be in
/// memory, without weights.
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = GraphEmbedding.FitLocalityPreserving(rows, [1, 2], neighbors: 10);
/// </code>
/// </example>
public static class GraphEmbedding
{
    /// <summary>Fits a model to your own similarity graph, and optionally a penalty graph.</summary>
    public static FlagModel Fit(
        Samples samples,
        Graph similarity,
        Graph? penalty,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null) =>
        FitTo(samples, GraphCriterion.Of(similarity, penalty), dimensions, options);

    /// <summary>Fits marginal Fisher analysis.</summary>
    public static FlagModel FitMarginalFisher<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        int sameClassNeighbors = 5,
        int otherClassNeighbors = 10,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> =>
        Fitter.Fit(
            Method.Graph,
            samples,
            labels,
            dimensions,
            options,
            GraphCriterion.MarginalFisher(sameClassNeighbors, otherClassNeighbors));

    /// <inheritdoc cref="FitMarginalFisher{TLabel}(Samples, ReadOnlySpan{TLabel}, ReadOnlySpan{int}, int, int,
    /// FitOptions?)"/>
    [OverloadResolutionPriority(-1)]
    public static FlagModel FitMarginalFisher<TLabel>(
        Samples samples,
        IEnumerable<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        int sameClassNeighbors = 5,
        int otherClassNeighbors = 10,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> =>
        FitMarginalFisher(samples, Lists.Copy(labels), dimensions, sameClassNeighbors, otherClassNeighbors, options);

    /// <summary>Fits locality preserving projections.</summary>
    public static FlagModel FitLocalityPreserving(
        Samples samples, ReadOnlySpan<int> dimensions = default, int neighbors = 10, FitOptions? options = null) =>
        FitTo(samples, GraphCriterion.LocalityPreserving(neighbors), dimensions, options);

    /// <summary>Fits slow feature analysis to rows in time order.</summary>
    public static FlagModel FitSlowFeatures(
        Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        FitTo(samples, GraphCriterion.SlowFeatures, dimensions, options);

    private static FlagModel FitTo(
        Samples samples, GraphCriterion graphs, ReadOnlySpan<int> dimensions, FitOptions? options) =>
        Fitter.Fit(Method.Graph, samples, graphs, dimensions, options);
}

internal sealed class GraphMethod() : FlagMethod(Method.Graph, MethodTraits.NeedsGraph, MethodOption.Graphs)
{
    internal override bool IsGlobal => true;

    internal override bool CanPredict => false;

    internal override FlagSpace SpaceOf(Samples samples, FitOptions options)
    {
        samples.RequireInMemory("Graph embedding", allowWeights: false);
        return base.SpaceOf(samples, options);
    }

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        GraphEmbedding.FitLocalityPreserving(rows, dimensions, options: options);

    internal override Fitter CreateFitter(FitPlan plan) => new GraphFitter(
        plan, plan.Graphs ?? throw Require.Error("method", $"The method {Method} cannot be fitted from rows alone."));
}
