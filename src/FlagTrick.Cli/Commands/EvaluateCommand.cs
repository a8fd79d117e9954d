using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Commands;

internal sealed class EvaluateCommand : ToolCommand
{
    private readonly Argument<string> data = Declare.Data();
    private readonly Option<int?> folds = Declare.Integer("--folds", "The number of folds. Default: 10.", 2);
    private readonly Option<bool> shuffle = Declare.Flag("--shuffle", "Put rows in folds at random, by --seed.");
    private readonly VotingArguments voting = new();
    private readonly Option<bool> json = Declare.Json();
    private readonly SolveArguments solving = new();
    private readonly ReadArguments reading = new();

    // With the word regressor in front, the file comes second.
    private readonly Argument<string> second = Declare.File("FILE", "");

    private readonly Option<ValidationProtocol?> protocol = Declare.Choice<ValidationProtocol>(
        "--protocol", "holdout (the default) never looks at test rows; paper fits the weights on them.");

    public EvaluateCommand()
        : base("evaluate", "Cross-validate the classifier; or after the word regressor, that.")
    {
        Arguments.Add(data);
        (second.Arity, second.Hidden) = (ArgumentArity.ZeroOrOne, true);
        Arguments.Add(second);
        AddOptions([folds, shuffle, protocol, json, .. voting.All, .. solving.All, .. reading.All]);
    }

    public override string[] Examples =>
    [
        "evaluate wine.csv --label label",
        "evaluate regressor houses.csv --label price --shuffle",
        "evaluate iris.csv --label label --signature 1,2,3 --protocol paper --json",
    ];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        (Method method, string path) = parsed.GetValue(second) is { } later
            ? (Kind(parsed.GetValue(data)!), later)
            : (new PredictorOptions().Method, parsed.GetValue(data)!);
        ReadOptions read = reading.Bind(parsed, keepsHoles: true);
        FitRequest request = solving.Bind(parsed, FlagMethod.Of(method), read, terminal.Cancellation);
        if (read.Label is null)
        {
            throw new InputException("regressor needs the column to predict: --label COLUMN.");
        }

        request = request with { Voting = voting.Bind(parsed) };
        using var dataset = Dataset.Read(path, read, terminal);
        using ProgressBar progress = terminal.StartProgress("Cross-validating");
        var options = new ValidationOptions
        {
            Folds = parsed.GetValue(folds) ?? new ValidationOptions().Folds,
            Shuffles = parsed.GetValue(shuffle),
            Protocol = parsed.GetValue(protocol) ?? ValidationProtocol.Holdout,
            ChoosesDimensions = request.ChoosesSignature,
            Predictor = voting.Weigh(parsed, request, dataset).Predictor,
            Progress = progress,
        };
        var summary = new ValidationSummary(terminal, dataset, options, parsed.GetValue(json));
        if (request.Regresses)
        {
            summary.Write(dataset.Use(() =>
                CrossValidation.OfRegressor(dataset.Table.View(), dataset.Values, request.Dimensions, options)));
        }
        else
        {
            summary.Write(dataset.Use(() =>
                CrossValidation.OfClassifier<string>(
                    dataset.Table.View(), dataset.Labels, request.Dimensions, options)));
        }
    }

    private static Method Kind(string name) =>
        Spelling.Parse<Method>(name) is { } method
        && (FlagMethod.Of(method).Traits & (MethodTraits.PredictsValues | MethodTraits.NeedsLabels)) != 0
            ? method
            : throw new InputException(
                $"evaluate takes one DATA file, after lda or regressor, not {Wording.Quote(name)}.");
}
