using FlagTrick.Tests.Api.Objectives;

namespace FlagTrick.Tests.Api.Solvers;

public class SolverConformance
{
    private static readonly Signature Levels = new(10, [1, 2, 4], [1, 2, 1]);

    public static TheoryData<string, Solver, BackendKind> Cases
    {
        get
        {
            var data = new TheoryData<string, Solver, BackendKind>();
            foreach (string name in Problem.Solvable)
            {
                foreach (Solver solver in Problem.GradientSolvers.Append(Solver.Automatic))
                {
                    Array.ForEach(Backends.Kinds, kind => data.Add(name, solver, kind));
                }
            }

            return data;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void ReachesAMinimumAndAllocatesNothingWhenWarm(string name, Solver solver, BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        var problem = Problem.Create(name, new Random(5), 60, 10);
        var options = new SolveOptions { Solver = solver, MaxIterations = 20000 };
        double[] basis = new double[Levels.BasisLength];
        SolveResult result = problem.Solve(Levels, basis, workspace, options);
        Assert.True(result.Converged, $"{result}");
        Assert.Equal(solver == Solver.Automatic ? problem.Own : solver, result.Solver);
        Expect.Orthonormal(basis, 10);
        Expect.Close(problem.Definition(Levels, basis), result.Objective, 1e-10);
        Assert.All(basis.Chunk(10), vector => Assert.True(vector.MaxBy(Math.Abs) > 0));

        long capacity = workspace.Capacity;
        double[] again = new double[basis.Length];
        Expect.NoAllocation(() => problem.Solve(Levels, again, workspace, options));
        Assert.Equal(capacity, workspace.Capacity);
        Assert.Equal(basis, again);

        // Another solver, started from the answer, must find no real improvement.
        SolveResult polished = problem.Solve(
            Levels, again, workspace, new SolveOptions { Solver = Solver.TrustRegion, WarmStart = true });
        Expect.Close(polished.Objective, result.Objective, name == "spectral" ? 1e-3 : 1e-8);
    }

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void StopsEarlyWithAValidFlagAndAUsableWorkspace(string name, Solver solver, BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        var problem = Problem.Create(name, new Random(6), 60, 10);
        double[] start = new Random(7).Frame(4, 10).Flat();
        var options = new SolveOptions { Solver = solver, WarmStart = true };
        bool isDirect = solver == Solver.Automatic && problem.Own == Solver.Eigen;

        Stopped(options with { MaxIterations = 2 }, StopReason.IterationLimit, 2);
        Stopped(options with { TimeLimit = TimeSpan.Zero }, StopReason.TimeLimit, 0);
        using var cancellation = new CancellationTokenSource();
        Stopped(
            options with
            {
                Cancellation = cancellation.Token,
                Observer = new Observer(_ => cancellation.Cancel()),
            },
            StopReason.Cancelled,
            1);

        double[] basis = [.. start];
        var failing = new Observer(_ => throw new FormatException());
        Assert.Throws<FormatException>(() =>
            problem.Solve(Levels, basis, workspace, options with { Observer = failing }));
        Assert.Equal(start, basis);

        var costs = new List<double>();
        SolveResult result = problem.Solve(
            Levels,
            basis,
            workspace,
            options with
            {
                MaxIterations = 30,
                Observer = new Observer(progress => costs.Add(problem.Sign * progress.Objective)),
            });
        Assert.Equal(result.Iterations, costs.Count);
        double first = problem.Sign * problem.Definition(Levels, start);
        Expect.Below(problem.Sign * result.Objective, first - (1e-3 * Math.Abs(first)));

        // The spectral costs are smoothed, by less in each stage, so they may rise only where a stage begins.
        Assert.Equal(isDirect, costs.Count == 1);
        double[] path = [name == "spectral" ? double.PositiveInfinity : first, .. costs];
        int rises = path.Zip(costs).Count(pair => pair.Second > pair.First + (1e-13 * Math.Abs(pair.First)));
        Assert.InRange(rises, 0, name == "spectral" ? 4 : 0);

        void Stopped(SolveOptions limited, StopReason reason, int iterations)
        {
            double[] flag = [.. start];
            SolveResult stopped = problem.Solve(Levels, flag, workspace, limited);

            // A dense eigendecomposition is one step, and finishes.
            Assert.Equal(
                isDirect ? (StopReason.ToleranceReached, 1) : (reason, iterations), (stopped.Stop, stopped.Iterations));
            Expect.Orthonormal(flag, 10);
            Expect.Close(problem.Definition(Levels, flag), stopped.Objective, 1e-10);
            Expect.Below(problem.Sign * stopped.Objective, (problem.Sign * problem.Definition(Levels, start)) + 1e-10);
        }
    }
}
