using System.Text.Json;
using FlagTrick.Benchmarks;
using FlagTrick.Comparison;

// Arguments choose peers, which are the keys below. The tables go to standard output, then the JSON.
var suites = new Dictionary<string, Func<IEnumerable<Outcome>>>
{
    ["numpy"] = NumPyPeer.Compare,
    ["oracle"] = PythonPeers.Oracle,
    ["sklearn"] = PythonPeers.ScikitLearn,
    ["forest"] = ForestPeer.Compare,
    ["defaults"] = DefaultsPeer.Compare,
    ["lowrank"] = CorruptedPeer.Compare,
    ["sparse"] = SparsePeer.Compare,
    ["shorten"] = ShortenerPeer.Compare,
    ["mlnet"] = MlNetPeer.Compare,
    ["numflat"] = NumFlatPeer.Compare,
    ["torch"] = TorchPeer.Compare,
};
if (args.Except(suites.Keys).Any())
{
    Console.Error.WriteLine($"Usage: perf/compare [{string.Join(" | ", suites.Keys)}]...");
    return 2;
}

FlagTrick.Backend backend = FlagTrick.Backend.Default;
Console.WriteLine(
    $"FlagTrick with {FlagTrick.Backend.VectorBits}-bit vectors; automatic back end: {backend.Kind}, {backend.Version}"
);
Timing.Header("task", "peer", "threads", "FlagTrick", "peer's time", "times faster", "results");
var outcomes = new List<Outcome>();
foreach (Outcome outcome in (args.Length > 0 ? args : [.. suites.Keys]).SelectMany(name => suites[name]()))
{
    outcomes.Add(outcome);
    Timing.Row(
        outcome.Task,
        outcome.Peer,
        $"{outcome.Threads}",
        Timing.Format(outcome.Seconds),
        Timing.Format(outcome.PeerSeconds),
        $"{outcome.Ratio:G3}",
        outcome.Agrees ? outcome.Results : $"DISAGREE: {outcome.Results}");
}

double[] logs = [.. outcomes.Where(outcome => outcome.IsLikeForLike).Select(outcome => Math.Log(outcome.Ratio))];
if (logs.Length > 0)
{
    Console.WriteLine($"\nGeometric mean against the oracle, without clustering: {Math.Exp(logs.Average()):F1}");
}

Console.WriteLine($"\n{JsonSerializer.Serialize(outcomes, JsonSerializerOptions.Web)}");
return outcomes.All(outcome => outcome.Agrees) ? 0 : 1;
