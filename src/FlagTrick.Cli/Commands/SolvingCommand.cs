using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Commands;

/// <summary>A command of the form METHOD DATA.</summary>
internal abstract class SolvingCommand(string name, string description) : ToolCommand(name, description)
{
    private readonly Argument<string> data = Declare.Data();
    private readonly MethodArguments method = new();
    private readonly SolveArguments solving = new();
    private readonly StreamArguments streams = new();
    private readonly ReadArguments reading = new();

    protected void AddArgumentsAround(params Option[] own)
    {
        Arguments.Add(method.Name);
        Arguments.Add(data);
        AddOptions([.. own, .. solving.All, .. method.All, .. streams.All, .. reading.All]);
    }

    protected string?[] InputPaths(ParseResult parsed) =>
        [parsed.GetValue(data), SecondPath(parsed), parsed.GetValue(method.Matches)];

    protected bool HasLabel(ParseResult parsed) => parsed.GetValue(reading.Label) is not null;

    protected FitRequest Bind(ParseResult parsed, Terminal terminal, double? contamination = null)
    {
        FlagMethod chosen = parsed.GetValue(method.Name)!;
        // The detector fits around gaps too, but may also be told to drop or fill them.
        bool needsGaps = chosen.Traits.HasFlag(MethodTraits.AcceptsMissing)
            && !chosen.Traits.HasFlag(MethodTraits.ExpectsOutliers);
        if (needsGaps && parsed.GetValue(reading.Missing) is not null)
        {
            throw new InputException(
                $"--missing does not apply to {Spelling.Of(chosen.Method)}, which fits around the missing cells.");
        }

        if (chosen.Traits.HasFlag(MethodTraits.PredictsValues) && !HasLabel(parsed))
        {
            throw new InputException("regressor needs the column to predict: --label COLUMN.");
        }

        if (InputPaths(parsed).Count(path => path == "-") > 1)
        {
            string second = chosen.Traits.HasFlag(MethodTraits.TakesQueries) ? "--queries or --matches" : "--target";
            throw new InputException($"DATA and {second} cannot both be standard input.");
        }

        StreamArguments.RequireMonitor(parsed, chosen.Method, streams.All);
        FitRequest request = solving.Bind(parsed, chosen, reading.Bind(parsed), terminal.Cancellation);
        FitOptions common = request.Options with { Contamination = contamination };
        request =
            request with { Options = method.Bind(parsed, chosen, common), MostStreams = streams.MostStreams(parsed) };
        chosen.Check(request.Options, HasLabel(parsed));
        if (parsed.GetValue(method.Matches) is string matches)
        {
            return request with { Options = request.Options with { Matches = ReadMatches(matches, terminal) } };
        }
        return request;
    }

    protected Dataset Read(ParseResult parsed, FitRequest request, Terminal terminal)
    {
        bool keepsHoles =
            request.Has(MethodTraits.AcceptsMissing) || request.Has(MethodTraits.NeedsLabels) || request.Regresses;
        ReadOptions options = reading.Bind(parsed, keepsHoles);
        options = streams.Bind(parsed, options).For(request.Method) with
        {
            TargetColumns = parsed.GetValue(method.TargetColumns),
        };
        return request.Has(MethodTraits.PairsRows)
            ? Dataset.ReadViews(parsed.GetValue(data)!, options, terminal, parsed.GetValue(method.Target))
            : Dataset.Read(parsed.GetValue(data)!, options, terminal, SecondPath(parsed));
    }

    private static int[] ReadMatches(string path, Terminal terminal)
    {
        using Table table = Tables.Read(path, new ReadOptions(), terminal);
        double[] numbers = [.. Enumerable.Range(0, table.RowCount).Select(row => table[row, 0])];
        return table.FeatureNames.Length == 1 && Array.TrueForAll(numbers, double.IsInteger)
            ? Array.ConvertAll(numbers, int.CreateSaturating)
            : throw new InputException($"{Tables.SourceName(path)}: --matches needs one column of whole numbers.");
    }

    private string? SecondPath(ParseResult parsed) => parsed.GetValue(method.Target) ?? parsed.GetValue(method.Queries);
}
