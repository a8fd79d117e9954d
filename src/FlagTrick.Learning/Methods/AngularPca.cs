namespace FlagTrick;

/// <summary>Nested subspaces nearest in angle to the rows' directions.</summary>
/// <remarks>
/// Only a centred row's direction counts, so a long row pulls no harder than a short one (Szwagier and Pennec, section
/// 4.2.3).
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = AngularPca.Fit(rows, [1, 2], new FitOptions { Loss = AngularLoss.Cosine });
/// </code>
/// </example>
public static class AngularPca
{
    /// <inheritdoc cref="NestedPca.Fit"/>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Angular, samples, dimensions, options);
}

public sealed partial record FitOptions
{
    /// <summary>Angular fits: the loss.</summary>
    public AngularLoss Loss { get; set; }
}

internal sealed class AngularMethod() : FlagMethod(
    Method.Angular,
    MethodTraits.LiesNearRows | MethodTraits.KeepsSparse,
    new MethodOption(nameof(FitOptions.Loss), options => options.Loss != AngularLoss.Angle))
{
    internal override Fitter CreateFitter(FitPlan plan) => new AngularFitter(plan);

    private sealed class AngularFitter(FitPlan plan) : Fitter(plan)
    {
        protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace) =>
            AngularProblem.Solve(
                Preprocessor.Apply(samples, workspace.Arena), Options.Loss, Signature, Basis, workspace, SolveOptions);
    }
}
