namespace FlagTrick.Tests.Api.Workspaces;

public class WorkspaceTests
{
    private static readonly double[,] Rows = new Random(1).Rows(300, 20);
    private static readonly Signature Levels = new(20, [1, 3]);

    [Fact]
    public void AStaleHandleCannotReachTheNextRenter()
    {
        var pool = new WorkspacePool(1 << 24);
        Workspace first = pool.Rent();
        Solve(first);
        long capacity = first.Capacity;
        first.Dispose();
        using Workspace second = pool.Rent();
        Assert.Equal(capacity, second.Capacity);
        first.Dispose();
        Expect.Refused<ObjectDisposedException>("disposed", () => Solve(first));
        Expect.Refused<ObjectDisposedException>("never created", () => Solve(default));
        Assert.True(Solve(second).Converged);
    }

    [Fact]
    public void RentingAndSolvingAllocateNothingAndAFullPoolKeepsNothing()
    {
        double[] basis = new double[60];
        var pool = new WorkspacePool(1 << 24);
        Expect.NoAllocation(() =>
        {
            using Workspace workspace = pool.Rent();
            Centers.GeometricMedian(Rows, basis.AsSpan(0, 20), workspace);
            RobustProblem.Solve(Rows, Levels, basis, workspace);
        });

        pool = new WorkspacePool(0);
        using (Workspace used = pool.Rent())
        {
            Solve(used);
        }

        using Workspace next = pool.Rent();
        Assert.Equal(0, next.Capacity);
    }

    [Fact]
    public void UseFromASecondThreadOrDisposalDuringACallIsRefused()
    {
        using Workspace workspace = Backends.Open();
        SolveResult result = Solve(
            workspace,
            new Observer(_ =>
            {
                Exception? error = null;
                var intruder = new Thread(() => error = Record.Exception(() => Solve(workspace)));
                intruder.Start();
                intruder.Join();
                Assert.Contains("in use by another thread", error!.Message, StringComparison.Ordinal);
                Expect.Refused<InvalidOperationException>("has not returned", workspace.Dispose);
                Expect.Refused<InvalidOperationException>("has not returned", () => workspace.Reserve(1 << 24));
            }));
        Assert.True(result.Converged && result.Iterations > 0);
    }

    [Fact]
    public void ACapRefusesALargeProblemAndLeavesTheWorkspaceUsable()
    {
        using var workspace = new Workspace(new WorkspaceOptions { MaxBytes = 200_000 });
        double[,] wide = new Random(2).Gaussian(5, 3000);
        Expect.Refused<InsufficientMemoryException>("cap is 200,000", () =>
            RobustProblem.Solve(wide, new Signature(3000, [2]), new double[6000], workspace));
        Expect.Refused<InsufficientMemoryException>("cap", () => workspace.Reserve(200_001));
        Assert.True(Solve(workspace).Converged);
        Expect.Below(workspace.Capacity, 200_000);
    }

    [Fact]
    public void AReservationServesTheFirstSolve()
    {
        using Workspace workspace = Backends.Open();
        workspace.Reserve(1 << 20);
        Solve(workspace);
        Assert.Equal(1 << 20, workspace.Capacity);
        Expect.Refused("Threads is 0", () => _ = new Workspace(new WorkspaceOptions { Threads = 0 }));
    }

    [Fact]
    public void AnyThreadCountGivesTheSameBitsAndNoAllocation()
    {
        double[,] rows = new Random(3).Classes(20000, 40, 4, out int[] labels);
        var signature = new Signature(40, [1, 2, 5]);
        double[][] results =
        [
            .. new[] { 1, 2, 5 }.Select(threads =>
            {
                using Workspace workspace = Backends.Open(threads: threads);
                double[] bases = new double[400];
                Expect.NoAllocation(() =>
                {
                    RobustProblem.Solve(rows, signature, bases.AsSpan(0, 200), workspace);
                    LdaProblem.Solve(new Samples(rows) { Labels = labels }, 4, signature, bases.AsSpan(200), workspace);
                });
                return bases;
            }),
        ];
        Assert.All(results, bases => Assert.Equal(results[0], bases));
    }

    private static SolveResult Solve(Workspace workspace, Observer? observer = null) =>
        RobustProblem.Solve(Rows, Levels, new double[60], workspace, new SolveOptions { Observer = observer });
}
