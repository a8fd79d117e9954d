using System.CommandLine;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Commands;

internal sealed class PredictCommand() : ServingCommand("predict", "Write each row's class, cluster or estimate.")
{
    public override string[] Examples => ["predict classifier.flag new.csv"];

    protected override Func<Table, Service> Prepare(ParseResult parsed, SavedModel saved)
    {
        Service service = saved switch
        {
            { Classifier: { } classifier } => Classify(classifier),
            { Regressor: { } regressor } => Single("prediction", row => regressor.Predict(row)),
            { Flag.Method: Method.Cluster } => Single("label", row => saved.Flag.AssignCluster(row)),
            _ => throw new InputException(
                $"This {EnumNames.Of(saved.Flag.Method)} model holds no classifier, so it cannot predict. "
                + "Use transform or score, or fit lda, cluster, or kernel with --label."),
        };
        return _ => service;
    }

    private static Service Single(string name, Func<ReadOnlySpan<double>, double> predict) =>
        new([name], Width: 1, (row, results) => results[0] = predict(row), (csv, _, results) => csv.Numbers(results));

    private static Service Classify(FlagClassifier<string> classifier) => new(
        ["label", .. classifier.Classes],
        classifier.Classes.Length,
        (row, probabilities) => classifier.Predict(row, probabilities),
        (csv, _, probabilities) =>
        {
            csv.Text(classifier.Classes[FlagClassifier<string>.Winner(probabilities)]);
            csv.Numbers(probabilities);
        });
}
