namespace FlagTrick.Tests.Api.Data;

public class SourceTests
{
    private static readonly Signature Levels = new(6, [1, 2]);

    [Theory]
    [InlineData(Solver.FastMedianFlag)]
    [InlineData(Solver.Lbfgs)]
    public void ASourceWithNoCentreEqualsItsRowsInMemory(Solver solver)
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = new Random(1).Rows(90, 6);
        var options = new SolveOptions { Solver = solver };
        double[] expected = new double[12];
        double[] basis = new double[12];
        Expect.Close(
            RobustProblem.Solve(rows, Levels, expected, workspace, options).Objective,
            RobustProblem.Solve(new Samples(new Blocks(rows, [40])), Levels, basis, workspace, options).Objective,
            1e-10);
        Expect.SameFlag(Levels, expected, basis, 1e-5);
    }

    [Fact]
    public void ASourceThatChangesItsWidthIsRefused()
    {
        using Workspace workspace = Backends.Open();
        Expect.Refused("the source's 6 features", () =>
            RobustProblem.Solve(new Samples(new Widening()), Levels, new double[12], workspace));
    }

    [Fact]
    public void ALabelThatACallbackChangesIsRefused()
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = new Random(2).Classes(30, 6, 2, out int[] labels);
        Expect.Refused("label of row 4 is 2", () =>
            LdaProblem.Solve(
                new Samples(rows) { Labels = labels, AllReduce = _ => labels[4] = 2 },
                2,
                Levels,
                new double[12],
                workspace));
    }

    [Fact]
    public void ASourceAndAnObserverMayUseTheSolvesOwnWorkspace()
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = new Random(3).Rows(90, 6);
        double[,] other = new Random(4).Gaussian(3000, 6);
        double[] expected = new double[12];
        double[] basis = new double[12];
        RobustProblem.Solve(new Samples(new Blocks(rows, [40])), Levels, expected, workspace);
        RobustProblem.Solve(
            new Samples(new Busy(new Blocks(rows, [40]), Intrude)),
            Levels,
            basis,
            workspace,
            new() { Observer = new Observer(_ => Intrude()) });
        Assert.Equal(expected, basis);

        void Intrude() => PcaProblem.Solve(other, Levels, new double[12], workspace);
    }

    [Fact]
    public void RanksWithUnequalMemoryTakeTheSamePath()
    {
        var signature = new Signature(90, [1, 2]);
        double[,] rows = new Random(5).Rows(60, 90);
        double[] expected = new double[180];
        using (Workspace whole = Backends.Open())
        {
            PcaProblem.Solve(rows, signature, expected, whole);
        }

        Exception?[] errors = Ranks.Run(2, (rank, sum) =>
        {
            using var workspace = new Workspace(new WorkspaceOptions { MaxBytes = rank == 0 ? 190_000 : null });
            double[] basis = new double[180];
            var shard = new Samples(((MatrixView)rows).Slice(30 * rank, 30)) { AllReduce = sum };
            PcaProblem.Solve(shard, signature, basis, workspace);
            Expect.SameFlag(signature, expected, basis, 1e-5);
        });
        Assert.All(errors, Assert.Null);
    }

    private sealed class Widening : IRowSource
    {
        private bool done;

        public int Features { get; private set; } = 6;

        public void Rewind() => (Features, done) = (Features + 1, false);

        public bool TryRead(out Samples block)
        {
            block = new Random(1).Gaussian(10, Features);
            return done = !done;
        }
    }

    private sealed class Busy(IRowSource inner, Action work) : IRowSource
    {
        public int Features => inner.Features;

        public void Rewind() => inner.Rewind();

        public bool TryRead(out Samples block)
        {
            work();
            return inner.TryRead(out block);
        }
    }
}
