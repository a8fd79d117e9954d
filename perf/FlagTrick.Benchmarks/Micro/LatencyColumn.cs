using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace FlagTrick.Benchmarks.Micro;

/// <summary>
/// Shows one figure of <see cref="LatencyBenchmarks"/>. BenchmarkDotNet's own percentiles are of whole iterations, and
/// a benchmark runs in another process, so its figures come through a file.
/// </summary>
public sealed class LatencyColumn(string name, int line) : IColumn
{
    public string Id => name;

    public string ColumnName => name;

    public string Legend => name;

    public bool AlwaysShow => true;

    public bool IsNumeric => false;

    public int PriorityInCategory => line;

    public ColumnCategory Category => ColumnCategory.Custom;

    public UnitType UnitType => UnitType.Dimensionless;

    public static string FileOf(object scorer, object besideRefits) =>
        Path.Combine(Path.GetTempPath(), $"flagtrick-latency-{Environment.UserName}-{scorer}-{besideRefits}.txt");

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase)
    {
        string file = FileOf(benchmarkCase.Parameters["Scorer"], benchmarkCase.Parameters["BesideRefits"]);
        return summary[benchmarkCase]?.Success == true && File.Exists(file) ? File.ReadAllLines(file)[line] : "-";
    }

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) =>
        GetValue(summary, benchmarkCase);

    public bool IsAvailable(Summary summary) => true;

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;

    public sealed class Config : ManualConfig
    {
        public Config() => AddColumn(
            new LatencyColumn("p50", 0),
            new LatencyColumn("p99.9", 1),
            new LatencyColumn("Put to sleep", 2),
            new LatencyColumn("Refits", 3));
    }
}
