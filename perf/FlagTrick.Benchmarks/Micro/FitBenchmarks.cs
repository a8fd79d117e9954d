using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;

namespace FlagTrick.Benchmarks.Micro;

[MemoryDiagnoser]
[SuppressMessage("Design", "CA1001", Justification = "GlobalCleanup disposes it.")]
public class FitBenchmarks
{
    private WarmFit? fit;

    public static IEnumerable<string> Names =>
        Workload.Select("robust", "lda", "cluster").Select(workload => workload.Name);

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Prepare() => fit = new WarmFit(Workload.Select(Name)[0]);

    [GlobalCleanup]
    public void Release() => fit?.Dispose();

    [Benchmark]
    public void Fit() => fit!.Run();
}
