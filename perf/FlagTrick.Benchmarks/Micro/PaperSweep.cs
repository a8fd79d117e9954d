using BenchmarkDotNet.Attributes;

namespace FlagTrick.Benchmarks.Micro;

/// <summary>The sizes over which Szwagier and Pennec time their solvers, with the signature 1,2,5.</summary>
[MemoryDiagnoser]
public class PaperSweep
{
    private const int Classes = 5;
    private const double Beta = 1e-3;

    private Workspace workspace;
    private DataSet? data;
    private Signature? signature, nodes;
    private double[] basis = [], affinity = [], embedding = [];

    /// <summary>100 rows of 10 to 90 features, then 20 to 80 rows of 10; the first is also the last of those.</summary>
    public static IEnumerable<(int Rows, int Features)> Shapes =>
    [
        .. Enumerable.Range(0, 5).Select(step => (100, 10 + (20 * step))),
        .. Enumerable.Range(1, 4).Select(step => (20 * step, 10)),
    ];

    [ParamsSource(nameof(Shapes))]
    public (int Rows, int Features) Shape { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        data = DataSet.Planted(Shape.Rows, Shape.Features) with
        {
            Labels = [.. Enumerable.Range(0, Shape.Rows).Select(row => row % Classes)],
        };
        signature = new Signature(Shape.Features, [1, 2, 5]);
        basis = new double[signature.BasisLength];
        nodes = new Signature(Shape.Rows, [1, 2, 5]);
        (affinity, embedding) = (new double[Shape.Rows * Shape.Rows], new double[nodes.BasisLength]);
        workspace = new Workspace();
    }

    [GlobalCleanup]
    public void Release() => workspace.Dispose();

    [Benchmark]
    public SolveResult FastMedianFlag() => RobustProblem.Solve(data!.Rows, signature!, basis, workspace);

    [Benchmark]
    public SolveResult RobustDescent() =>
        RobustProblem.Solve(data!.Rows, signature!, basis, workspace, new() { Solver = Solver.Descent });

    [Benchmark]
    public SolveResult NewtonLanczos() => LdaProblem.Solve(data!.Samples, Classes, signature!, basis, workspace);

    [Benchmark]
    public SolveResult SparseClustering()
    {
        Affinity.Gaussian(data!.Rows, affinity, workspace);
        return SpectralProblem.Solve(
            new MatrixView(affinity, Shape.Rows, Shape.Rows), Beta, nodes!, embedding, workspace);
    }

    [Benchmark]
    public SolveResult LdaDescent() =>
        LdaProblem.Solve(data!.Samples, Classes, signature!, basis, workspace, new() { Solver = Solver.Descent });
}
