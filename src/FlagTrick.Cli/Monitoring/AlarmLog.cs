using System.Numerics.Tensors;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Monitoring;

/// <summary>What a summary or a report says of a monitor's run: its worst alarms, and its streams over time.</summary>
internal sealed class AlarmLog(FlagModel model, string[] featureNames, string lineNoun)
{
    /// <summary>Only the first streams keep a timeline, which bounds the memory.</summary>
    public const int MostTimelines = 16;

    private const int Listed = 10, NameLength = 24;

    /// <summary>Alarms with fewer ordinary rows between them than this are one episode.</summary>
    private const int Pause = 16;

    private readonly Dictionary<string, Episode> open = [];
    private readonly List<Episode> worst = [];
    private readonly double[] shares = new double[model.Features];
    private long rows, alarms;

    public FlagModel Model => model;

    public string[] FeatureNames => featureNames;

    public string LineNoun => lineNoun;

    public Dictionary<string, Timeline> Timelines { get; } = [];

    /// <summary>The log of a fit's own history, replayed through a new state for each of its streams.</summary>
    public static AlarmLog OfHistory(FlagFit fit)
    {
        Table table = fit.Data.Table;
        var log = new AlarmLog(fit.Model, table.FeatureNames, table.LineNoun);
        Dictionary<string, MonitorState> states = [];
        double[] room = new double[fit.Model.Features];
        for (int row = 0; row < table.RowCount; row++)
        {
            string name = fit.Request.MostStreams is null ? "" : table.Labels![row];
            MonitorState state = states.GetValueOrDefault(name) ?? (states[name] = new(fit.Model));
            ReadOnlySpan<double> cells = table.Row(row, room);
            log.Add(name, state, table.SourceLine(row), cells, state.Update(cells));
        }

        return log;
    }

    /// <summary>Records the row that a stream's state has just taken.</summary>
    public void Add(string stream, MonitorState state, long line, ReadOnlySpan<double> row, double score)
    {
        rows++;
        if (state.IsAlarm)
        {
            AddAlarm(stream, state, line, score);
        }

        if (Timelines.TryGetValue(stream, out Timeline? timeline) || Timelines.Count < MostTimelines)
        {
            (timeline ?? (Timelines[stream] = new(row.Length))).Add(line, row, score, state.IsAlarm ? shares : default);
        }
    }

    public TextTable ToTable()
    {
        Episode[] top = [.. worst.Concat(open.Values).OrderByDescending(each => each.Weight).Take(Listed)];
        string title = $"Longest and highest alarms ({Wording.Number(alarms)} of {Wording.Count(rows, "row")} "
            + $"above the threshold {Numerals.Significant(model.Threshold)})";
        var table = new TextTable(title, top.Length);
        if (!Timelines.ContainsKey(""))
        {
            table.Words("stream", rank => Wording.Printable(top[rank].Stream, NameLength));
        }

        return table
            .Numbers(lineNoun, rank => Numerals.Whole(top[rank].Line))
            .Numbers("alarms", rank => Numerals.Whole(top[rank].Kinds.Sum()))
            .Numbers("peak score", rank => Numerals.Fixed(top[rank].Peak))
            .Words("kind", rank => Spelling.Of((AlarmKind)TensorPrimitives.IndexOfMax<long>(top[rank].Kinds)))
            .Words("features to blame", rank => FitSummary.Causes(top[rank].Blame, featureNames));
    }

    private void AddAlarm(string stream, MonitorState state, long line, double score)
    {
        alarms++;
        if (!open.TryGetValue(stream, out Episode? episode) || state.Count - episode.LastRow > Pause)
        {
            worst.AddRange(episode is null ? [] : [episode]);
            if (worst.Count > Listed)
            {
                worst.Remove(worst.MinBy(each => each.Weight)!);
            }

            episode = open[stream] = new(stream, line, new double[shares.Length]);
        }

        episode.Kinds[(int)state.Explain(shares)]++;
        TensorPrimitives.Add(episode.Blame, shares, episode.Blame);
        (episode.LastRow, episode.Peak) = (state.Count, Math.Max(episode.Peak, score));
        episode.Weight += score - model.Threshold;
    }

    /// <summary>Alarms that follow each other in one stream, from a line on, with their shares summed.</summary>
    private sealed class Episode(string stream, long line, double[] blame)
    {
        public string Stream => stream;

        public long Line => line;

        public double[] Blame => blame;

        /// <summary>The number of alarms of each kind.</summary>
        public long[] Kinds { get; } = new long[Enum.GetValues<AlarmKind>().Length];

        public long LastRow { get; set; }

        public double Peak { get; set; }

        /// <summary>The sum of its scores' heights above the threshold.</summary>
        public double Weight { get; set; }
    }
}
