using BenchmarkDotNet.Attributes;
using FlagTrick.Kernels;

namespace FlagTrick.Benchmarks.Micro;

[MemoryDiagnoser]
public class KernelBenchmarks
{
    private Workspace workspace;
    private Matrix matrix;
    private Matrix values;
    private Matrix vectors;

    [Params(13, 64, 256, 784)]
    public int Order { get; set; }

    [Params(BackendKind.Managed, BackendKind.OpenBlas)]
    public BackendKind Kind { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        var backend = Backend.Load(Kind);
        backend.ClaimProcessThreads(1);
        workspace = new Workspace(new WorkspaceOptions { Backend = backend });
        matrix = workspace.Arena.Take(Order, Order);
        values = workspace.Arena.Take(1, Order);
        vectors = workspace.Arena.Take(Order, Order);
        new SplitMix(1).FillUniform(matrix.Span);
        matrix.MirrorLower();
    }

    [GlobalCleanup]
    public void Release() => workspace.Dispose();

    [Benchmark]
    public void FiveEigenvectors() =>
        SymmetricEigen.Leading(matrix, values.Span[..5], vectors.Slice(0, 5), workspace.Arena);

    [Benchmark]
    public void AllEigenvectors() => SymmetricEigen.Leading(matrix, values.Span, vectors, workspace.Arena);
}
