using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

internal sealed class ScoreCommand : ServingCommand
{
    private readonly Option<bool> pValues = Declare.Flag("--p-values", "Add each row's p-value. Detectors only.");
    private readonly Option<bool> statistics = Declare.Flag("--statistics", "Add each level's T2 and Q.");

    private readonly Option<double?> rate =
        Declare.Fraction("--false-alarm-rate", "Flag at this rate instead of the detector's own.");

    private readonly Option<int?> explain =
        Declare.Integer("--explain", "Add the N features with the largest shares of each score.", 1);

    public ScoreCommand()
        : base("score", "Write each row's score, and whether it is an outlier.") =>
        AddOptions([explain, pValues, statistics, rate]);

    public override string[] Examples =>
    [
        "score model.flag data.csv --output scores.csv",
        "score model.flag orders.xlsx --keep id --explain 3",
    ];

    protected override Func<RecordStream, Service> Prepare(ParseResult parsed, ModelFile saved)
    {
        FlagModel model = parsed.GetValue(rate) is { } given ? saved.Model.WithFalseAlarmRate(given) : saved.Model;
        var scoring = new Scoring(
            model, parsed.GetValue(pValues), parsed.GetValue(statistics), parsed.GetValue(explain) ?? 0);
        return stream => scoring.ToService(stream.FeatureNames);
    }
}
