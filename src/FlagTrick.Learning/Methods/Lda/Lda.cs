using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Nested subspaces that separate classes. To predict the classes, use <see cref="FlagClassifier"/>.</summary>
/// <remarks>
/// By default the rows are whitened by the within-class covariance, and the flag follows total variance beyond the
/// classes' own directions. Without whitening it solves the paper's trace ratio (Szwagier and Pennec, eq. 18).
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = Lda.Fit&lt;string&gt;(rows, labels, [1, 2]);
/// </code>
/// </example>
public static class Lda
{
    /// <summary>Fits a model to rows with a label each, such as a string or an integer.</summary>
    public static FlagModel Fit<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> => Fitter.Fit(Method.Lda, samples, labels, dimensions, options);

    /// <inheritdoc cref="Fit{TLabel}(Samples, ReadOnlySpan{TLabel}, ReadOnlySpan{int}, FitOptions?)"/>
    [OverloadResolutionPriority(-1)]
    public static FlagModel Fit<TLabel>(
        Samples samples,
        IEnumerable<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> =>
        Fit(samples, Lists.Copy(labels), dimensions, options);

    /// <summary>
    /// Fits a model to samples that carry their own <see cref="Samples.Labels"/>, as a source or a shard must.
    /// </summary>
    public static FlagModel Fit(
        Samples samples, int classes, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Lda, samples, dimensions, options, classes);
}

public sealed partial class ScatterAccumulator
{
    /// <summary>
    /// Fits the model that <see cref="Lda"/> would from more rows than features, with the same threshold as
    /// <see cref="FitPca"/>.
    /// </summary>
    public FlagModel FitLda(ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fit(Method.Lda, dimensions, options);
}

internal sealed class LdaMethod() : FlagMethod(Method.Lda, MethodTraits.SeparatesClasses | MethodTraits.NeedsLabels)
{
    internal override PreprocessingRules Preprocessing { get; } =
        new() { Scale = Scaling.Whiten, LeavesWhiteningToFitter = true };

    internal override bool IsGlobal => true;

    internal override bool FitsFromMoments => true;

    internal override bool IsCommon => true;

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        Lda.Fit(rows, labels, dimensions, options);

    internal override Fitter CreateFitter(FitPlan plan) => new LdaFitter(plan);
}
