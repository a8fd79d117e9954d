using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Monitoring;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

internal sealed class ScoreCommand : ServingCommand
{
    private readonly Option<bool> pValues =
        Declare.Flag("--p-values", "Add each row's p-value. Detectors and monitors only.");

    private readonly Option<bool> statistics = Declare.Flag("--statistics", "Add each level's T2 and Q.");

    private readonly Option<double?> rate =
        Declare.Fraction("--false-alarm-rate", "Flag at this rate instead of the detector's or the monitor's own.");

    private readonly Option<int?> explain = Declare.Integer(
        "--explain", "Add the N features with the largest shares of each score, and a monitor's kind of alarm.", 1);

    private readonly StreamArguments streams = new();

    private readonly Option<string?> state =
        Declare.Text("--state", "FILE", "monitor: resume from this file if it exists, and keep the state in it.");

    private readonly Option<bool> accept =
        Declare.Flag("--accept", "monitor: take the level of the next rows for the new normal.");

    private readonly Option<string?> report =
        Declare.Text("--report", "FILE.html", "monitor: draw the score over time, above the features to blame.");

    public ScoreCommand()
        : base("score", "Write each row's score, and whether it is an outlier.") =>
        AddOptions([explain, pValues, statistics, rate, .. MonitorOptions]);

    public override string[] Examples =>
    [
        "score model.flag data.csv --output scores.csv",
        "score model.flag orders.xlsx --keep id --explain 3",
        "score monitor.flag - --by machine --state pumps.state",
    ];

    private Option[] MonitorOptions => [.. streams.All, state, accept, report];

    protected override Func<RecordStream, Service> Prepare(ParseResult parsed, ModelFile saved)
    {
        StreamArguments.RequireMonitor(parsed, saved.Model.Method, MonitorOptions);
        Scoring scoring = CreateScoring(parsed, AtRate(parsed, saved));
        return stream => scoring.ToService(stream.FeatureNames);
    }

    protected override MonitorRun? PrepareMonitor(ParseResult parsed, ModelFile saved, string?[] otherFiles)
    {
        if (!FlagMethod.Of(saved.Model.Method).Traits.HasFlag(MethodTraits.ReadsOrder))
        {
            return null;
        }

        FlagModel model = AtRate(parsed, saved);
        var states = new StreamStates(model, streams.MostStreams(parsed)) { Accepts = parsed.GetValue(accept) };
        var run = new MonitorRun(model, CreateScoring(parsed, model), states)
        {
            Adjust = options => streams.Bind(parsed, options),
            StateFile = OutputFile.Check(parsed.GetValue(state), state.Name, otherFiles),
            ReportFile =
                OutputFile.Check(parsed.GetValue(report), report.Name, [.. otherFiles, parsed.GetValue(state)]),
            Source = Wording.Printable(Path.GetFileName(Tables.SourceName(parsed.GetValue(Data)!)), 100),
        };
        states.Resume(run.StateFile?.Name);
        return run;
    }

    private FlagModel AtRate(ParseResult parsed, ModelFile saved) =>
        parsed.GetValue(rate) is { } given ? saved.Model.WithFalseAlarmRate(given) : saved.Model;

    private Scoring CreateScoring(ParseResult parsed, FlagModel model) =>
        new(model, parsed.GetValue(pValues), parsed.GetValue(statistics), parsed.GetValue(explain) ?? 0);
}
