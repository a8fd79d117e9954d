namespace FlagTrick.Tests.Api.Solvers;

public class StochasticTests
{
    private static readonly double[,] Rows = Generate.Sample("digits", out _).Pick(Enumerable.Range(0, 700));
    private static readonly Signature Levels = new(64, [3, 8]);

    [Fact]
    public void ASeedGivesTheSameBitsOnAnyThreads()
    {
        Assert.Equal(Solve(default).Basis, Solve(default, threads: 3).Basis);
        Assert.NotEqual(Solve(default).Basis, Solve(new() { Seed = 1 }).Basis);
    }

    [Fact]
    public void ItLowersTheCostOfItsStartAndEndsOrthonormal()
    {
        (double[] start, _) = Solve(new() { MaxIterations = 0 });
        (double[] basis, SolveResult result) = Solve(default);
        using var workspace = new Workspace();
        Expect.Below(Cost(basis), 0.98 * Cost(start));
        Expect.Orthonormal(basis, 64);
        Assert.Equal((Solver.Stochastic, StopReason.ToleranceReached), (result.Solver, result.Stop));

        double Cost(double[] flag) => NeighborProblem.Evaluate(Rows, default, [], Levels, flag, default, workspace);
    }

    [Fact]
    public void ItKeepsItsLimitsAndAWarmStart()
    {
        SolveResult capped = Solve(new() { MaxIterations = 7 }).Result;
        Assert.Equal((7, StopReason.IterationLimit), (capped.Iterations, capped.Stop));
        Assert.Equal(StopReason.TimeLimit, Solve(new() { TimeLimit = TimeSpan.Zero }).Result.Stop);
        Assert.Equal(StopReason.Cancelled, Solve(new() { Cancellation = new(canceled: true) }).Result.Stop);

        double[] start = new Random(2).Frame(8, 64).Flat(), basis = [.. start];
        using var workspace = new Workspace();
        NeighborProblem.Solve(
            Rows, default, [], Levels, basis, workspace, new() { WarmStart = true, MaxIterations = 0 });
        Expect.Close(Dense.Projector(Levels, start).Flat(), Dense.Projector(Levels, basis).Flat(), 1e-9);
    }

    [Fact]
    public void TheObserverSeesEachStep()
    {
        var observer = new Steps();
        Solve(new() { Observer = observer, MaxIterations = 5 });
        Assert.Equal([1, 2, 3, 4, 5], observer);
    }

    [Fact]
    public void AWarmWorkspaceAllocatesNothing()
    {
        using var workspace = new Workspace();
        double[] basis = new double[Levels.BasisLength];
        Expect.NoAllocation(() =>
            NeighborProblem.Solve(Rows, Rows, [], Levels, basis, workspace, new() { MaxIterations = 3 }));
    }

    private static (double[] Basis, SolveResult Result) Solve(SolveOptions options, int threads = 1)
    {
        using var workspace = new Workspace(new() { Threads = threads });
        double[] basis = new double[Levels.BasisLength];
        return (basis, NeighborProblem.Solve(Rows, default, [], Levels, basis, workspace, options));
    }

    private sealed class Steps : List<int>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Add(value.Iteration);
    }
}
