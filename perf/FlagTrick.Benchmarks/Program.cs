using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using FlagTrick.Benchmarks;
using FlagTrick.Benchmarks.Comparisons;

int status = 0;
Action? run = args.FirstOrDefault() switch
{
    "kernels" => KernelLimits.Run,
    "backends" => () => BackendChoice.Run(Workload.Select(args[1..])),
    "threads" => ThreadScaling.Run,
    "scaling" => DataScaling.Run,
    "sparse" => SparseScaling.Run,
    "graphs" => GraphScaling.Run,
    "first-call" => () => FirstCall.Run(args[1..]),
    "fit-cost" => FitCost.Run,
    "monitor" => MonitorCost.Run,
    "deadlines" => () => Deadlines.Run(args[1..]),
    "csv" => () => CsvReading.Run(Console.Out),
    "micro" => () => status = Micro(args[1..]),
    _ => null,
};
if (run is null)
{
    Console.Error.WriteLine(
        "Usage: kernels | backends [WORKLOAD...] | threads | scaling | sparse | graphs | first-call | fit-cost "
        + "| monitor | deadlines [ROWS FEATURES MILLISECONDS] [FIT...] | csv | micro [OPTIONS]");
    return 2;
}

run();
return status;

// BenchmarkDotNet reports a benchmark that throws, but does not fail.
static int Micro(string[] options)
{
    Summary[] summaries = [.. BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly).Run(options)];
    BenchmarkReport[] reports = [.. summaries.SelectMany(summary => summary.Reports)];
    int failed = reports.Count(report => !report.Success || report.AllMeasurements.Count == 0)
        + summaries.Count(summary => summary.HasCriticalValidationErrors);
    Console.WriteLine($"{reports.Length} benchmarks, of which {failed} did not run.");
    return failed > 0 || (reports.Length == 0 && options.Contains("--filter")) ? 1 : 0;
}
