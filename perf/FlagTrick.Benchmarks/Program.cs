using BenchmarkDotNet.Running;
using FlagTrick.Benchmarks;
using FlagTrick.Benchmarks.Comparisons;

Action? run = args.FirstOrDefault() switch
{
    "kernels" => KernelLimits.Run,
    "backends" => () => BackendChoice.Run(Workload.Select(args[1..])),
    "threads" => ThreadScaling.Run,
    "scaling" => DataScaling.Run,
    "graphs" => GraphScaling.Run,
    "first-call" => () => FirstCall.Run(args.ElementAtOrDefault(1)),
    "csv" => () => CsvReading.Run(Console.Out),
    "micro" => () => BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly).Run(args[1..]),
    _ => null,
};
if (run is null)
{
    Console.Error.WriteLine(
        "Usage: kernels | backends [WORKLOAD...] | threads | scaling | graphs | first-call | csv | micro [OPTIONS]");
    return 2;
}

run();
return 0;
