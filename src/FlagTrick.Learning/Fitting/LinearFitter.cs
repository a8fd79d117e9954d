namespace FlagTrick;

/// <summary>The methods that hand their preprocessed rows straight to one problem.</summary>
internal sealed class LinearFitter(Method method, int features, ReadOnlySpan<int> dimensions, FitOptions options)
    : Fitter(method, features, features, dimensions, options)
{
    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Samples rows = Preprocessor.Apply(samples, workspace.Arena);
        return Method switch
        {
            Method.Pca => PcaProblem.Solve(rows, Signature, Basis, workspace, SolveOptions),
            Method.Robust => RobustProblem.Solve(rows, Signature, Basis, workspace, SolveOptions),
            Method.Angular => AngularProblem.Solve(rows, Options.Loss, Signature, Basis, workspace, SolveOptions),
            Method.Complete => CompletionProblem.Solve(
                rows,
                Signature,
                Basis,
                Preprocessor.Centers ? Preprocessor.Center : default,
                workspace,
                Options.Ridge,
                SolveOptions),
            _ => Adapt(rows, target, workspace),
        };
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace) =>
        new LinearEmbedding(
            Signature,
            Preprocessor.Snapshot(),
            [.. Basis],
            Method == Method.Complete ? Options.Ridge ?? CompletionProblem.DefaultRidge : null);

    private SolveResult Adapt(Samples source, Samples target, Workspace workspace)
    {
        var settings = new AdaptationSettings
        {
            Width = Options.Width,
            SearchDimension = Options.SearchDimension,
            Compactness = Options.Compactness,
        };

        // A target of another width goes through as it is, for the problem to refuse by name.
        target =
            target.Features == source.Features ? Preprocessor.Apply(target, workspace.Arena, nameof(target)) : target;
        return AdaptationProblem.Solve(source, target, Signature, Basis, workspace, settings, SolveOptions);
    }
}
