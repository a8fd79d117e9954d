using System.CommandLine;
using System.Text.Json;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Validation;

namespace FlagTrick.Cli.Commands;

internal sealed class EvaluateCommand : ToolCommand
{
    private readonly Argument<string> data = Declare.Data();
    private readonly Option<int?> folds = Declare.Integer("--folds", "The number of folds. Default: 10.", 2);
    private readonly Option<int?> neighbors = SolveArguments.DeclareNeighbors();
    private readonly Option<bool> json = Declare.Json();
    private readonly SolveArguments solving = new();
    private readonly ReadArguments reading = new();

    private readonly Option<Protocol?> protocol = Declare.Choice<Protocol>(
        "--protocol", "holdout (the default) never looks at test rows; paper fits the weights on them.");

    public EvaluateCommand()
        : base("evaluate", "Cross-validate the multilevel classifier.")
    {
        Arguments.Add(data);
        AddOptions([folds, protocol, neighbors, json, .. solving.All, .. reading.All]);
    }

    public override string[] Examples =>
    [
        "evaluate wine.csv --label label",
        "evaluate iris.csv --label label --signature 1,2,3 --protocol paper --json",
    ];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        ReadOptions options = reading.Bind(parsed);
        FitRequest request = solving.Bind(parsed, Method.Lda, options, terminal.Cancellation);
        request = request with
        {
            Voting = request.Voting with { Neighbors = parsed.GetValue(neighbors) ?? request.Voting.Neighbors },
        };
        Protocol chosen = parsed.GetValue(protocol) ?? Protocol.Holdout;
        if (chosen == Protocol.Paper && request.Options.Scale is not (Scaling.Automatic or Scaling.None))
        {
            throw new InputException("--protocol paper works on the raw features, so --scale must be none.");
        }

        using var dataset = Dataset.Read(parsed.GetValue(data)!, options, terminal);
        int count = parsed.GetValue(folds) ?? CrossValidation.DefaultFolds;
        var result = CrossValidation.Run(dataset, request, chosen, count, terminal);
        if (parsed.GetValue(json))
        {
            JsonOutput.Write(terminal, writer => WriteFields(writer, result));
            return;
        }

        terminal.Text.WriteLine(
            $"{EnumNames.Of(chosen)} protocol: {Wording.Count(dataset.Table.RowCount, "row")}, "
            + $"{Wording.Number(dataset.Classes.Length)} classes, {Wording.Count(count, "fold")}");
        Classifier[] classifiers = Enum.GetValues<Classifier>();
        new TextTable("Means over the test folds", classifiers.Length)
            .Words("classifier", row => EnumNames.Of(classifiers[row]))
            .Numbers("cross-entropy", row => Numerals.Fixed(result.CrossEntropy[row]))
            .Numbers("accuracy", row => Numerals.Percent(result.Accuracy[row]))
            .Write(terminal.Text);
        new TextTable("Mean voting weights", result.Levels.Length)
            .Numbers("dimension", row => FitSummary.LevelName(result.Levels[row]))
            .Numbers("weight", row => Numerals.Fixed(result.Weights[row]))
            .Write(terminal.Text);
    }

    private static void WriteFields(Utf8JsonWriter writer, CrossValidation result)
    {
        WriteMeasure(writer, "crossEntropy", result.CrossEntropy);
        WriteMeasure(writer, "accuracy", result.Accuracy);
        writer.WriteReals("weights", result.Weights);
        writer.WriteIntegers("levels", result.Levels);
    }

    private static void WriteMeasure(Utf8JsonWriter writer, string name, double[] values)
    {
        writer.WriteStartObject(name);
        foreach (Classifier classifier in Enum.GetValues<Classifier>())
        {
            writer.WriteReal(EnumNames.Of(classifier), values[(int)classifier]);
        }

        writer.WriteEndObject();
    }
}
