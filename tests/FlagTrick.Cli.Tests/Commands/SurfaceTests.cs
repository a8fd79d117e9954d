using System.CommandLine;
using System.Text.Json;
using FlagTrick.Cli.Arguments;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

/// <summary>
/// Scripts depend on these names, so lines may be added to Surface.txt but never changed or removed.
/// FLAGTRICK_RECORD_SURFACE=1 writes the file anew.
/// </summary>
public sealed class SurfaceTests
{
    private static readonly string Recorded =
        Path.Combine(Repository.Root, "tests", "FlagTrick.Cli.Tests", "Commands", "Surface.txt");

    [Fact]
    public void TheSurfaceIsTheRecordedOne()
    {
        string[] lines = [.. Syntax().Concat(Outputs()).Distinct().Order(StringComparer.Ordinal)];
        if (Environment.GetEnvironmentVariable("FLAGTRICK_RECORD_SURFACE") == "1")
        {
            File.WriteAllLines(Recorded, lines);
        }

        Assert.Equal(File.ReadAllLines(Recorded), lines);
    }

    [Fact]
    public void TheReferenceNamesEveryCommandOptionAndField()
    {
        string reference = File.ReadAllText(Path.Combine(Repository.Root, "docs", "tool.md"));
        foreach (string[] words in File.ReadLines(Recorded).Select(ToolRun.Words))
        {
            Assert.Contains($"flagtrick {words[0]}", reference);
            if (words[1] is "option" or "json")
            {
                Assert.Contains($"`{words[2].Split('.')[^1]}", reference);
            }
        }
    }

    private static IEnumerable<string> Syntax()
    {
        foreach (Command command in Tool.CreateRoot().Subcommands)
        {
            yield return string.Join(' ', [command.Name, "arguments", .. command.Arguments.Select(each => each.Name)]);
            foreach (Option option in command.Options)
            {
                yield return $"{command.Name} option {option.Name} {option.HelpName}".Trim();
            }
        }
    }

    private static IEnumerable<string> Outputs() =>
    [
        .. Fields("fit json ", ToolRun.Of($"fit cluster {Moons} --json").Json),
        .. Fields("bench json ", ToolRun.Of($"bench cluster {Moons} --duration 0 --json").Json),
        .. Fields("evaluate json ", ToolRun.Of($"evaluate {Iris} --label label --folds 2 --json").Json),
        .. Fields("info json ", ToolRun.Of($"info --json").Json),
        .. Declare.Choices(Method.Graph).Select(method => $"fit value method {method}"),
        .. Declare.Choices(StopReason.Cancelled).Select(stop => $"fit value stop {stop}"),
    ];

    private static IEnumerable<string> Fields(string prefix, JsonElement json) => json.EnumerateObject().SelectMany(
        field => field.Value.ValueKind == JsonValueKind.Object
            ? Fields($"{prefix}{field.Name}.", field.Value)
            : [prefix + field.Name]);
}
