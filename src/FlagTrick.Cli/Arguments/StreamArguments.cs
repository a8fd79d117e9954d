using System.CommandLine;
using FlagTrick.Cli.Monitoring;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Arguments;

/// <summary>The options that split a monitor's table into streams.</summary>
internal sealed class StreamArguments
{
    private readonly Option<string?> by =
        Declare.Text("--by", "COLUMN", "monitor: the column that names each row's stream, such as its machine.");

    private readonly Option<int?> most = Declare.Integer(
        "--max-streams", $"monitor: the most values of --by. Default: {StreamStates.DefaultMostStreams}.", 1);

    public Option[] All => [by, most];

    /// <summary>Refuses a monitor's options for any other method.</summary>
    public static void RequireMonitor(ParseResult parsed, Method method, IEnumerable<Option> options)
    {
        if (!FlagMethod.Of(method).Traits.HasFlag(MethodTraits.ReadsOrder)
            && options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new InputException($"{given.Name} does not apply to {Spelling.Of(method)}, only to monitor.");
        }
    }

    /// <summary>The limit on the streams, or null if the table is one stream.</summary>
    public int? MostStreams(ParseResult parsed) =>
        parsed.GetValue(by) is not null ? parsed.GetValue(most) ?? StreamStates.DefaultMostStreams
        : parsed.GetValue(most) is null ? null
        : throw new InputException($"{most.Name} applies only with {by.Name}.");

    /// <summary>Reads the streams' names as the labels. Any column of --label is then only left out.</summary>
    public ReadOptions Bind(ParseResult parsed, ReadOptions options) =>
        parsed.GetValue(by) is not { } column || column == options.Label ? options : options with
        {
            Label = column,
            LabelOption = by.Name,
            Ignore = options.Label is null ? options.Ignore : [.. options.Ignore ?? [], options.Label],
        };
}
