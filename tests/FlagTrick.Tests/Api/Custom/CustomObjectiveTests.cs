using FlagTrick.Tests.Api.Objectives;

namespace FlagTrick.Tests.Api.Custom;

public class CustomObjectiveTests
{
    private static readonly Signature Levels = new(7, [1, 2, 4]);
    private static readonly double[,] Rows = new Random(1).Rows(50, 7);
    private static readonly double[,] Scatter = Rows.Transposed().Times(Rows);

    public static TheoryData<Solver, BackendKind> Cases => Backends.Cross(Problem.GradientSolvers);

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void LiftingTheReconstructionErrorGivesNestedPca(Solver solver, BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        (double[] expected, double[] basis) = (new double[28], new double[28]);
        double cost = PcaProblem.Solve(Rows, Levels, expected, workspace).Objective;
        var options = new SolveOptions { Solver = solver, MaxIterations = 10000 };
        SolveResult result = CustomProblem.SolveProjector(
            new Reconstruction(Scatter), Levels, basis, workspace, options);
        Assert.True(result.Converged);
        Expect.Close(cost, result.Objective, 1e-9);
        Expect.Close(expected, basis, 1e-4);
        Expect.NoAllocation(() =>
            CustomProblem.SolveProjector(new Reconstruction(Scatter), Levels, basis, workspace, options));
    }

    [Fact]
    public void TheTrustRegionUsesAGivenHessian()
    {
        using Workspace workspace = Backends.Open();
        (double[] expected, double[] basis) = (new double[28], new double[28]);
        PcaProblem.Solve(Rows, Levels, expected, workspace);
        var counting = new Altered((cost, _, _) => cost);
        SolveResult result = CustomProblem.SolveWithHessian(counting, Levels, basis, workspace);
        Expect.Close(expected, basis, 1e-6);
        Assert.True(result.Solver == Solver.TrustRegion && counting.Calls < result.Evaluations / 2);
    }

    [Fact]
    public void TheCheckerTellsRightFromWrong()
    {
        using Workspace workspace = Backends.Open();
        Assert.True(Check((cost, _, _) => cost).Passed);
        Assert.True(CustomProblem.CheckProjector(new Reconstruction(Scatter), Levels, workspace).Passed);
        Expect.Close(0.5, Check((cost, _, _) => 2 * cost).GradientError, 1e-3);
        Assert.False(Check((cost, _, gradient) => cost + (0 * (gradient[9] += 0.1))).Passed);
        Assert.False(Check((_, _, _) => double.NaN).Passed);

        // A right gradient of a cost that tells the last block's two vectors apart.
        GradientCheck uneven = Check(
            (cost, basis, gradient) =>
            {
                gradient[21] += 2 * basis[21];
                return cost + (basis[21] * basis[21]);
            });
        Assert.True(uneven.GradientError < 1e-6 && uneven.InvarianceError > 1e-4 && !uneven.Passed, $"{uneven}");

        GradientCheck Check(Func<double, ReadOnlySpan<double>, Span<double>, double> alter) =>
            CustomProblem.Check(new Altered(alter), Levels, workspace);
    }

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void ACostThatTurnsNaNKeepsTheLastGoodFlag(Solver solver, BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        foreach (int goodCalls in new[] { 0, 1, 8 })
        {
            int calls = 0;
            double[] basis = new double[28];
            var objective = new Altered((cost, _, gradient) => calls++ < goodCalls ? cost : gradient[0] = double.NaN);
            SolveResult result = CustomProblem.Solve(objective, Levels, basis, workspace, new() { Solver = solver });
            Assert.Equal((StopReason.NonFiniteCost, false), (result.Stop, result.Converged));
            Expect.Orthonormal(basis, 7);
            Assert.Equal(
                goodCalls == 0 ? double.NaN : new Rayleigh(Scatter).Evaluate(Levels, basis, new double[28]),
                result.Objective,
                9);
            Expect.Below(calls, 200);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void AWrongGradientIsNotConvergence(Solver solver, BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        SolveResult result = CustomProblem.Solve(
            new Altered((cost, _, _) => -cost), Levels, new double[28], workspace, new() { Solver = solver });
        Assert.Equal(StopReason.NoDescent, result.Stop);
    }

    [Fact]
    public void RestartsEscapeALocalMinimum()
    {
        // Each axis is a local minimum of -sum a u^4, and the last is the lowest.
        using Workspace workspace = Backends.Open();
        double[] basis = [1, 0, 0];
        var options = new SolveOptions { WarmStart = true };
        Assert.Equal(
            -1,
            CustomProblem.Solve(new Quartic([1, 2, 3]), new Signature(3, [1]), basis, workspace, options).Objective);
        Expect.Close(
            -3,
            CustomProblem
                .Solve(new Quartic([1, 2, 3]), new Signature(3, [1]), basis, workspace, options with { Restarts = 10 })
                .Objective,
            1e-12);
        Expect.Close([0, 0, 1], basis, 1e-6);
    }

    private readonly ref struct Quartic(ReadOnlySpan<double> depths) : IFlagObjective
    {
        private readonly ReadOnlySpan<double> depths = depths;

        public double Evaluate(Signature signature, ReadOnlySpan<double> basis, Span<double> gradient)
        {
            double cost = 0;
            for (int index = 0; index < basis.Length; index++)
            {
                cost -= depths[index] * Math.Pow(basis[index], 4);
                gradient[index] = -4 * depths[index] * Math.Pow(basis[index], 3);
            }

            return cost;
        }
    }

    // |X - XP|^2 = tr((I - P) S (I - P)).
    private readonly struct Reconstruction(double[,] scatter) : IProjectorObjective
    {
        public double Evaluate(ReadOnlySpan<double> projector, Span<double> derivative)
        {
            double cost = 0;
            for (int index = 0; index < 49; index++)
            {
                (int row, int column) = Math.DivRem(index, 7);
                for (int k = 0; k < 7; k++)
                {
                    derivative[index] -= 2 * scatter[row, k] * ((k == column ? 1 : 0) - projector[(k * 7) + column]);
                }

                cost -= derivative[index] / 2 * ((row == column ? 1 : 0) - projector[index]);
            }

            return cost;
        }
    }

    private sealed class Altered(Func<double, ReadOnlySpan<double>, Span<double>, double> alter) : IHessianObjective
    {
        public int Calls { get; private set; }

        public double Evaluate(Signature signature, ReadOnlySpan<double> basis, Span<double> gradient)
        {
            Calls++;
            return alter(new Rayleigh(Scatter).Evaluate(signature, basis, gradient), basis, gradient);
        }

        public void ApplyHessian(
            Signature signature, ReadOnlySpan<double> basis, ReadOnlySpan<double> direction, Span<double> result) =>
            new Rayleigh(Scatter).ApplyHessian(signature, basis, direction, result);
    }
}
