namespace FlagTrick;

/// <summary>
/// Orthonormal directions of one table, as much as possible of whose variance a second table explains.
/// </summary>
/// <remarks>
/// The flag is that of <see cref="CcaProblem"/>. With the single level 1 it is the first canonical direction. The model
/// predicts the second table from the first, at any level. Features that determine one another need a
/// <see cref="FitOptions.Ridge"/>.
/// </remarks>
public static class CanonicalCorrelation
{
    /// <inheritdoc cref="PartialLeastSquares.Fit"/>
    public static FlagModel Fit(
        Samples samples, Samples target, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Cca, samples, target, dimensions, options);
}

internal sealed class CcaMethod() : TwoViewMethod(Method.Cca, MethodOption.Ridge)
{
    public override SolveResult Solve(
        Samples samples, Samples target, Fitter fitter, in SolveOptions options, Workspace workspace) =>
        CcaProblem.Solve(
            samples, target, fitter.Signature, fitter.Basis, workspace, fitter.Plan.Options.Ridge ?? 0, options);
}
