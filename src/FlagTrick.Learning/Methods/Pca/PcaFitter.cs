namespace FlagTrick;

/// <summary>PCA, whose eigenvalues spare the model a pass for its variances and a regression for its fills.</summary>
internal sealed class PcaFitter(FitPlan plan) : Fitter(plan)
{
    /// <summary>From this many values in the basis, building a model's tables is worth a second thread.</summary>
    private const int LargeBasis = 1 << 15;

    /// <summary>The mean square of each coordinate, or NaN unless the flag is made of eigenvectors.</summary>
    private readonly double[] variances = new double[plan.Signature.Dimension];

    private CellFiller? filler;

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

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        (Arena arena, StoredFlag flag) = (workspace.Arena, Snapshot());
        filler = null;
        bool hasLoadings = Result.Converged && !Options.IsDraft && !Variances.IsEmpty && Preprocessor.IsAboutMean
            && !samples.IsSparse;
        Matrix test = hasLoadings ? PrincipalFactors.DrawTest(samples.Rows, Options.Solve.Seed, arena) : default;
        if (test.IsEmpty || Preprocessor.Profile is not { } profile)
        {
            return new LinearEmbedding(flag, defersTables: samples.IsSparse);
        }

        LinearEmbedding? embedding = null;
        bool isDirect = Result.Residual == 0 && !arena.TookSingles;
        arena.RunBoth(
            () => filler = PrincipalFactors.TryFit(flag, variances, isDirect, profile, test, arena),
            () => (embedding = new LinearEmbedding(flag)).CreateDistance(),
            isWorthAThread: Basis.Length >= LargeBasis);
        return embedding!;
    }

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
        Measure(contents, samples, workspace, Variances).AddTo(contents);

    protected override ModelContents AddFiller(ModelContents contents, Samples samples, Arena arena) =>
        filler is null ? base.AddFiller(contents, samples, arena) : contents.WithFiller(filler);
}
