// Serves perf/track. It prints the calls' names, and then answers each line "NAME SECONDS" on its input: it repeats
// that call for so long, and prints the median time and the fewest bytes that one call allocated.
using System.Diagnostics;
using System.Globalization;
using FlagTrick.Calls;

Dictionary<string, Lazy<Action>> calls = PublicCalls.All();
Console.WriteLine(string.Join(' ', calls.Keys));
while (Console.ReadLine()?.Split(' ') is [string name, string seconds])
{
    Action call = calls[name].Value;
    List<long> ticks = [];
    double end = Stopwatch.GetTimestamp() + (double.Parse(seconds, CultureInfo.InvariantCulture) * Stopwatch.Frequency);
    long bytes = long.MaxValue;
    do
    {
        (long allocated, long start) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
        call();
        long elapsed = Stopwatch.GetTimestamp() - start;
        bytes = Math.Min(bytes, GC.GetAllocatedBytesForCurrentThread() - allocated);
        ticks.Add(elapsed);
    }
    while (Stopwatch.GetTimestamp() < end);

    ticks.Sort();
    Console.WriteLine($"{(double)ticks[ticks.Count / 2] / Stopwatch.Frequency} {bytes}");
}
