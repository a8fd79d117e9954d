using FlagTrick.Kernels;

namespace FlagTrick.Tests.Api.Solvers;

public class StoppingTests
{
    [Fact]
    public void AMedianSaysWhenItsStepsRanOut()
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = new Random(1).Rows(50, 4);
        double[] center = new double[4];
        Assert.Equal(
            StopReason.IterationLimit, Centers.GeometricMedian(rows, center, workspace, new() { MaxIterations = 2 }));
        Assert.Equal(StopReason.ToleranceReached, Centers.GeometricMedian(rows, center, workspace, default));
    }

    [Theory]
    [InlineData(1e-9, 1.1, StopReason.ToleranceReached)]
    [InlineData(1e-6, 1.1, StopReason.PrecisionReached)]
    [InlineData(0.5, 1 + 1e-13, StopReason.PrecisionReached)]
    [InlineData(0.5, 1.1, StopReason.NoDescent)]
    public void OnlyAShortOrLevelRejectedStepIsConvergence(double move, double cost, StopReason verdict) =>
        Assert.Equal(
            verdict, new MedianFlagStopping(1e-7, rowSize: 10, isSingle: false).AfterRejection(move, 1, cost));

    [Fact]
    public void AFailedLineSearchOnASteepCostIsNoConvergenceEvenWhereProgressIsTheGoal()
    {
        using var arena = new Arena();
        var signature = new Signature(3, [1]);
        Matrix basis = arena.Copy([1, 0, 0], 1, 3);
        var monitor = new SolveMonitor(default);
        GradientDriver.Descend(
            default(WrongSlope),
            Solver.Lbfgs,
            signature.Shape,
            basis,
            arena.TakeLike(basis),
            new Goal(1e-5, ByProgress: true),
            ref monitor,
            arena);
        Assert.Equal(StopReason.NoDescent, monitor.Stop);
    }

    private readonly struct WrongSlope : IObjective
    {
        public double Evaluate(Matrix basis, Matrix gradient)
        {
            gradient.Span.Fill(1);
            return 1;
        }

        public bool TryHessian(Matrix basis, Matrix direction, Matrix result) => false;
    }
}
