using System.CommandLine;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Arguments;

/// <summary>The options of a classifier or a regressor.</summary>
internal sealed class VotingArguments
{
    private const string Balanced = "balanced";

    private readonly Option<int?> neighbors =
        Declare.Integer("--neighbors", "Let this many nearest rows vote; alone, unless --voters says otherwise.", 1);

    private readonly Option<Blend?> blend =
        Declare.Choice<Blend>("--blend", "How a predictor blends its levels. Default: optimal.");

    private readonly Option<Voters?> voters = Declare.Parsed<Voters?>(
        "--voters",
        "A,B",
        "Who votes: any of neighbors, gaussian and kernel. Default: those that earn it.",
        "one or more of neighbors, gaussian and kernel, between commas",
        text => text.Split(',')
            .Aggregate((Voters?)Voters.Automatic, (all, name) => all | Spelling.Parse<Voters>(name)));

    private readonly Option<string?> classWeights = Declare.Text(
        "--class-weights", "balanced|A=X,B=Y", "Give every class the same total weight, or weigh the named ones.");

    private readonly Option<int?> maxLandmarks =
        Declare.Integer("--max-landmarks", "The most that the kernel voter may grow to. Default: 2048.", 2);

    public Option[] All => [neighbors, blend, voters, classWeights, maxLandmarks];

    /// <summary>The options, apart from the classes' own weights. One that was not given stays unset.</summary>
    public PredictorOptions Bind(ParseResult parsed)
    {
        var options = new PredictorOptions
        {
            Blend = parsed.GetValue(blend) ?? Blend.Optimal,
            Voters = parsed.GetValue(voters) ?? Voters.Automatic,
            MaxLandmarks = parsed.GetValue(maxLandmarks),
            BalancesClasses = parsed.GetValue(classWeights) == Balanced,
        };
        if (parsed.GetValue(neighbors) is not int count)
        {
            return options;
        }

        return options.Voters == Voters.Automatic || options.Voters.HasFlag(Voters.Neighbors)
            ? options with { Neighbors = count }
            : throw new InputException("--neighbors does not apply, since --voters leaves the neighbours out.");
    }

    /// <summary>Adds the weights of named classes, which need the table's labels.</summary>
    public FitRequest Weigh(ParseResult parsed, FitRequest request, Dataset data)
    {
        if (parsed.GetValue(classWeights) is not (not Balanced and string text))
        {
            return request;
        }

        double[] weights = [.. data.Classes.Select(_ => 1.0)];
        foreach (string part in text.Split(','))
        {
            int equals = part.LastIndexOf('=');
            if (equals < 0 || Declare.ParseReal(part[(equals + 1)..]) is not (> 0 and double weight))
            {
                throw new InputException(
                    $"--class-weights holds {Wording.Quote(part)}, but must be balanced, or positive weights such as a=1,b=5.");
            }

            int label = Array.IndexOf(data.Classes, part[..equals]);
            weights[label >= 0 ? label : throw data.Error($"has no class {Wording.Quote(part.AsSpan(0, equals))}.")] =
                weight;
        }

        return request with { Voting = request.Voting with { ClassWeights = weights } };
    }
}
