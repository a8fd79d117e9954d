namespace FlagTrick.Tests.Api.Messages;

public class MessageTests
{
    [Fact]
    public void ANullObjectiveIsNamed()
    {
        using Workspace workspace = Backends.Open();
        var signature = new Signature(3, [1]);
        Expect.Refused("objective", () =>
            CustomProblem.Solve<IFlagObjective>(null!, signature, new double[3], workspace));
        Expect.Refused("objective", () =>
            CustomProblem.SolveWithHessian<IHessianObjective>(null!, signature, new double[3], workspace));
        Expect.Refused("objective", () =>
            CustomProblem.CheckProjector<IProjectorObjective>(null!, signature, workspace));
    }

    [Fact]
    public void AnEmptyOrOverflowingAsymmetricMatrixIsNamed()
    {
        Expect.Refused("affinity has no rows", () => Graph.FromAffinity(new double[0, 0]));
        double[,] skew = Dense.Create(2, 2, (i, j) => (i - j) * 1e308);
        Expect.Refused("not symmetric", () => Graph.FromAffinity(skew));
    }

    [Fact]
    public void MoreVectorsThanFeaturesAreRefusedBeforeTheirSquareIsFormed()
    {
        using var workspace = new Workspace(new WorkspaceOptions { MaxBytes = 1 << 20 });
        Expect.Refused("from 1 to 2 vectors", () =>
            FlagGeometry.SubspaceDistance(2, new double[4000], [1, 0], workspace));
        Expect.Refused("number of labels", () => SpectralProblem.Cluster([1, 0], 1, default, workspace));
    }

    [Fact]
    public void AValueAboveALargeBoundIsToldTheBound() =>
        Expect.Refused("from 2 to 4294967295", () => MatrixView.FromAddress<double>(8, 1, 2, long.MaxValue));
}
