namespace FlagTrick.Learning.Tests.Methods;

public sealed class AngularTests
{
    [Theory]
    [InlineData(AngularLoss.Angle)]
    [InlineData(AngularLoss.Cosine)]
    [InlineData(AngularLoss.SquaredCosine)]
    public void AWideFlagConvergesInFewStepsToAtLeastAsLowACostAsLbfgs(AngularLoss loss) => Expect.ForAll(3, random =>
    {
        double[,] rows = random.Classes(400, 24, 5, out _);
        var options = new FitOptions { Loss = loss };
        SolveResult quick = AngularPca.Fit(rows, [3, 6, 12], options).Result;
        SolveResult slow =
            AngularPca.Fit(rows, [3, 6, 12], options with { Solve = new() { Solver = Solver.Lbfgs } }).Result;
        Assert.True(quick.Converged);
        Assert.InRange(quick.Evaluations, 1, slow.Evaluations);
        Expect.Below(quick.Objective - slow.Objective, 1e-6 * Math.Abs(slow.Objective));
    });
}
