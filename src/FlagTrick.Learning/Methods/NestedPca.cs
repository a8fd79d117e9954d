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

internal sealed class PcaMethod() : FlagMethod(Method.Pca, MethodTraits.LiesNearRows)
{
    internal override bool IsGlobal => true;

    internal override bool FitsFromMoments => true;

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        NestedPca.Fit(rows, dimensions, options);

    internal override Fitter CreateFitter(FitPlan plan) => new PcaFitter(plan);

    private sealed class PcaFitter(FitPlan plan) : Fitter(plan)
    {
        /// <summary>The mean square of each coordinate, or NaN unless the flag is made of eigenvectors.</summary>
        private readonly double[] variances = new double[plan.Signature.Dimension];

        private ReadOnlySpan<double> Variances => double.IsNaN(variances[0]) ? default : variances;

        protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
        {
            variances[0] = double.NaN;
            bool whitens = !Preprocessor.Whitening.IsIdentity;
            return PcaProblem.Solve(
                Preprocessor.Apply(samples, workspace.Arena),
                Signature,
                Basis,
                workspace,
                SolveOptions,
                whitens ? null : Preprocessor.Squares,
                whitens ? default : variances);
        }

        protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
            Measure(contents, samples, workspace, Variances).AddTo(contents);

        protected override CellFiller CreateFiller(FlagModel model, Samples samples, Arena arena) =>
            (Result.Converged && Preprocessor is { IsAboutMean: true, Profile: { } profile } && !Variances.IsEmpty
                ? PrincipalFactors.TryFit(model.Embedding, samples.Rows, profile, Variances, Options.Solve.Seed, arena)
                : null)
            ?? base.CreateFiller(model, samples, arena);
    }
}
