using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Report;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Monitoring;

/// <summary>Gives a table's rows in order to a monitor's states, and keeps those states and a report.</summary>
internal sealed class MonitorRun(FlagModel model, Scoring scoring, StreamStates states)
{
    private AlarmLog? log;

    /// <summary>Adds the column of the streams' names to what is read.</summary>
    public required Func<ReadOptions, ReadOptions> Adjust { get; init; }

    public OutputFile? StateFile { get; init; }

    public OutputFile? ReportFile { get; init; }

    /// <summary>What the report calls the table.</summary>
    public required string Source { get; init; }

    /// <summary>Makes a service that scores rows by themselves into one that follows their streams.</summary>
    public Service Follow(RecordStream stream, Service service)
    {
        stream.ServesEmptyRows = true;
        log = ReportFile is null ? null : new AlarmLog(model, stream.FeatureNames, stream.LineNoun);
        return service with { ComputeSparse = null, Follow = Take };

        void Take(RecordBatch batch, int record, Span<double> results)
        {
            (string name, MonitorState state) =
                states.Of(states.HasNames ? batch.Text(record, stream.Kept.Length) : []);
            scoring.Compute(batch.Features(record), results, state);
            log?.Add(name, state, batch.Line(record), batch.Features(record), results[0]);
        }
    }

    /// <inheritdoc cref="Checkpoints.Run"/>
    public void Run(Server server, bool writesFile, Terminal terminal, Action<Action<ResultWriter>> deliver)
    {
        new Checkpoints(StateFile, states.Save, terminal).Run(server, writesFile, deliver);
        ReportFile?.WriteText(
            terminal, MonitorReport.AddTo(new HtmlPage($"FlagTrick: alarms in {Source}"), log!).Write);
    }
}
