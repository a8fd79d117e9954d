using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

internal sealed class PredictCommand : ServingCommand
{
    private readonly Option<int?> dimension =
        Declare.Integer("--dimension", "For a second view, how many coordinates to predict from. Default: all.", 1);

    public PredictCommand()
        : base("predict", "Write each row's class, cluster, estimate or second view.") => AddOptions(dimension);

    public override string[] Examples => ["predict classifier.flag new.csv"];

    protected override Func<RecordStream, Service> Prepare(ParseResult parsed, ModelFile saved)
    {
        Service service = saved switch
        {
            { Model.Targets: > 0 } => SecondView(saved.Model, parsed.GetValue(dimension)),
            _ when parsed.GetValue(dimension) is not null =>
                throw new InputException("--dimension applies only to a model of two views, from pls or cca."),
            { Classifier: { } classifier } => Classify(classifier),
            { Regressor: { } regressor } => Single(new("prediction"), row => regressor.Predict(row)),
            { Model.ClusterLabels.IsEmpty: false } =>
                Single(new("label", ResultKind.Whole), row => saved.Model.AssignCluster(row)),
            _ => throw new InputException(
                $"This {Spelling.Of(saved.Model.Method)} model holds no classifier, so it cannot predict. "
                + "Use transform or score, or fit lda, regressor, cluster, pls, cca, or kernel with --label."),
        };
        return _ => service;
    }

    private static Service SecondView(FlagModel model, int? dimension)
    {
        int count = TransformCommand.Coordinates(dimension, model.Signature);
        return Service.OfNumbers(
            model.TargetNames.Count > 0 ? model.TargetNames : Enumerable.Range(1, model.Targets).Select(at => $"y{at}"),
            (row, results) => model.PredictTarget(row, results, count));
    }

    private static Service Single(ResultColumn column, Func<ReadOnlySpan<double>, double> predict) =>
        new([column], Width: 1, (row, results) => results[0] = predict(row), (writer, results) =>
            writer.Numbers(results));

    // A row's results are the index of its label, and then the probabilities.
    private static Service Classify(FlagClassifier<string> classifier)
    {
        string[] classes = [.. classifier.Classes];
        bool areNumbers = classes.All(name => NumberSyntax.TryParseInvariant(name, out _));
        return new(
            [new("label", areNumbers ? ResultKind.Numeral : ResultKind.Text),
                .. classes.Select(name => new ResultColumn(name))],
            1 + classes.Length,
            (row, results) => results[0] = Array.IndexOf(classes, classifier.Predict(row, results[1..])),
            (writer, results) =>
            {
                writer.Text(classes[(int)results[0]]);
                writer.Numbers(results[1..]);
            });
    }
}
