namespace FlagTrick.Tests.Api.Solvers;

public class ResultTests
{
    [Fact]
    public void TheOrderOfAWarmBlockDoesNotChangeTheSupportedDimensions()
    {
        using Workspace workspace = Backends.Open();
        double[] basis = [0, 1, 0, 1, 0, 0];
        SolveResult result = PcaProblem.Solve(
            Dense.Diagonal(3, 2, 1),
            new Signature(3, [2]),
            basis,
            workspace,
            new() { Solver = Solver.Lbfgs, WarmStart = true });
        Assert.Equal(2, result.SupportedDimensions);
        Expect.Close([1, 0, 0, 0, 1, 0], basis, 1e-12);
    }

    [Theory]
    [InlineData(Solver.FastMedianFlag)]
    [InlineData(Solver.Lbfgs)]
    public void ARowOnTheFirstLevelDoesNotHideTheOthersFromAWarmStart(Solver solver)
    {
        using Workspace workspace = Backends.Open();
        SolveResult result = RobustProblem.Solve(
            Dense.Diagonal(1000, 2, 1),
            new Signature(3, [1, 2]),
            [1, 0, 0, 0, 1, 0],
            workspace,
            new() { Solver = solver, WarmStart = true });
        Assert.Equal(2, result.SupportedDimensions);
    }

    [Fact]
    public void AWarmCompletionReportsTooLittleRank()
    {
        using Workspace workspace = Backends.Open();
        var random = new Random(1);
        double[,] rows = random.Gaussian(30, 2).Times(random.Gaussian(2, 8));
        var signature = new Signature(8, [1, 4]);
        double[] basis = new double[32];
        foreach (bool warm in new[] { false, true })
        {
            SolveResult result = CompletionProblem.Solve(
                rows, signature, basis, default, workspace, options: new() { WarmStart = warm });
            Assert.Equal(2, result.SupportedDimensions);
        }
    }

    [Fact]
    public void AConvergedCompletionHasASettledCentre() =>
        Expect.ForAll(6, random =>
        {
            using Workspace workspace = Backends.Open();

            // Holes that depend on the values bias the observed means, so the centre has far to go.
            double[,] rows = random
                .Gaussian(80, 2)
                .Times(random.Gaussian(2, 10))
                .Plus(random.Gaussian(80, 10), 0.01);
            rows = Dense.Create(80, 10, (i, j) => rows[i, j] > 0 && (i + j) % 5 > 0 ? double.NaN : rows[i, j]);
            var signature = new Signature(10, [2]);
            double[] basis = new double[20];
            double[] center = new double[10];
            SolveResult first = CompletionProblem.Solve(rows, signature, basis, center, workspace);
            SolveResult again = CompletionProblem.Solve(
                rows, signature, basis, center, workspace, options: new() { WarmStart = true });
            Assert.True(!first.Converged || again.Objective > first.Objective * (1 - 1e-5), $"{first} {again}");
        });

    [Theory]
    [InlineData(AngularLoss.Angle, 0)]
    [InlineData(AngularLoss.Cosine, -3)]
    [InlineData(AngularLoss.SquaredCosine, -3)]
    public void DirectionsOnTheFlagAndARowAtTheCentreConverge(AngularLoss loss, double cost)
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = Dense.Create(4, 3, (i, j) => (i - 1) * (j + 1));
        double[] basis = new double[6];
        SolveResult result = AngularProblem.Solve(rows, loss, new Signature(3, [1, 2]), basis, workspace);
        Assert.True(result.Converged, $"{result}");
        Expect.Close([cost], [result.Objective], 1e-9);
        Expect.Close([1 / Math.Sqrt(14), 2 / Math.Sqrt(14), 3 / Math.Sqrt(14)], basis.AsSpan(0, 3), 1e-9);
    }

    [Fact]
    public void IncompleteRowsOnTheFlagAndAtTheCentreConverge()
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = Dense.Create(8, 4, (i, j) => i == j ? double.NaN : (i - 1) * (j + 1));
        double[] basis = new double[4];
        SolveResult result = CompletionProblem.Solve(rows, new Signature(4, [1]), basis, default, workspace, ridge: 0);
        Assert.True(result.Converged, $"{result}");
        Expect.Close([.. Enumerable.Range(1, 4).Select(entry => entry / Math.Sqrt(30))], basis, 1e-8);
    }
}
