namespace FlagTrick.Learning.Tests.Methods.Completion;

public class RatingsTests
{
    private const int Users = 1500, Films = 800;

    [Fact]
    public void OnlyASolverOrARidgeAsksForLeastSquares()
    {
        var random = new Random(1);
        double[,] truth = random.Gaussian(Users, 3).Times(random.Gaussian(3, Films)).Map(value => 3 + (0.5 * value));
        var ratings = new Csr(truth.Map(value =>
            random.NextDouble() < 0.02 ? Math.Clamp(Math.Round(value + (0.4 * random.Normal())), 1, 5) : 0));
        FlagModel Fit(FitOptions options) => MatrixCompletion.Fit(ratings.View, options: options);
        double Error(FlagModel model)
        {
            double[] filled = new double[Users * Films];
            model.Impute(ratings.View, filled);
            return Math.Sqrt(filled.Zip(truth.Flat(), (fill, value) => Math.Pow(fill - value, 2)).Average());
        }

        FlagModel usual = Fit(new());
        FitOptions[] harmless =
        [
            new() { Solve = new() { MaxIterations = 1000 } },
            new() { Solve = new() { Tolerance = 1e-9, Restarts = 1 } },
            new() { WarmStart = usual },
        ];

        Expect.Below(Error(usual), 0.5);
        Assert.All(harmless.Select(Fit), model =>
        {
            Assert.Equal("factors", model.Choices["algorithm"]);
            Expect.Below(Error(model), 1.01 * Error(usual));
        });
        var brief = new SolveOptions { MaxIterations = 3 };
        SolveResult capped = Fit(new() { Solve = brief }).Result;
        Assert.Equal((3, StopReason.IterationLimit), (capped.Iterations, capped.Stop));
        Assert.Equal("least-squares", Fit(new() { Ridge = 0.1, Solve = brief }).Choices["algorithm"]);
        Assert.Equal("least-squares", Fit(new() { Solve = brief with { Solver = Solver.Lbfgs } }).Choices["algorithm"]);
    }
}
