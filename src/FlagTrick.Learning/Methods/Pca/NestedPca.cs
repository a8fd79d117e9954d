namespace FlagTrick;

/// <summary>Principal components, nested by construction.</summary>
/// <remarks>
/// The flag is the covariance's leading eigenvectors, so it equals ordinary PCA at every level (Szwagier and Pennec,
/// Theorem 8). The rows are centred on their mean, and not scaled unless the options ask.
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = NestedPca.Fit(rows, [1, 2, 5], new FitOptions { Scale = Scaling.Standard });
/// double[] plane = new double[2];
/// model.Transform(row, plane);
/// </code>
/// </example>
public static class NestedPca
{
    /// <summary>For other fits that use this one as a part.</summary>
    internal const Method Kind = Method.Pca;
    /// <summary>Fits a model.</summary>
    /// <param name="samples">The rows and their weights. The model centres and scales them itself.</param>
    /// <param name="dimensions">
    /// The levels. Empty gives 1, 2, 5, 10, as far as they fit; see also <see cref="SignatureChoice"/>.
    /// </param>
    /// <param name="options">Everything else.</param>
    /// <exception cref="ArgumentException">An argument is wrong; the message names it and the cause.</exception>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Pca, samples, dimensions, options);
}

public sealed partial class ScatterAccumulator
{
    /// <summary>
    /// Fits the model that <see cref="NestedPca.Fit"/> would. Its threshold is 3 times the rows' root mean square
    /// score.
    /// </summary>
    public FlagModel FitPca(ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fit(Method.Pca, dimensions, options);
}

internal sealed class PcaMethod() : FlagMethod(Method.Pca, MethodTraits.LiesNearRows | MethodTraits.KeepsSparse)
{
    internal override bool IsGlobal => true;

    internal override bool FitsFromMoments => true;

    internal override bool IsCommon => true;

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        NestedPca.Fit(rows, dimensions, options);

    internal override Fitter CreateFitter(FitPlan plan) => new PcaFitter(plan);
}
