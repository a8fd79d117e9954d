using FlagTrick.Cli.Monitoring;
using FlagTrick.Cli.Reading;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace FlagTrick.Cli.Report;

/// <summary>A monitor's run on a page: each stream's score over time, above the features to blame.</summary>
internal static class MonitorReport
{
    private const int DrawnStreams = 4, DrawnFeatures = 4, PanelHeight = 130, NameLength = 18;

    /// <summary>A feature with less than this share of the blame is not drawn, unless none has any.</summary>
    private const double LeastBlame = 0.03;

    /// <summary>The share of each panel's height that is left clear of the next.</summary>
    private const double Gutter = 0.07;

    public static HtmlPage AddTo(HtmlPage page, AlarmLog log)
    {
        page.Heading("Alarms");
        foreach ((string name, Timeline timeline) in
            log.Timelines.OrderByDescending(stream => stream.Value.Alarms).Take(DrawnStreams))
        {
            page.Figures(Draw(name, timeline, log));
        }

        if (log.Timelines.Count > DrawnStreams)
        {
            page.Paragraph(
                $"Of the first {log.Timelines.Count} streams, the {DrawnStreams} with the most alarms are drawn.");
        }

        page.Table(log.ToTable());
        return page;
    }

    private static Figure Draw(string stream, Timeline timeline, AlarmLog log)
    {
        IReadOnlyList<Timeline.Bucket> buckets = timeline.Buckets;
        int[] blamed =
        [
            .. Enumerable.Range(0, timeline.Blame.Length)
                .Where(feature => timeline.Blame[feature] >= LeastBlame * timeline.Alarms)
                .OrderByDescending(feature => timeline.Blame[feature])
                .Take(DrawnFeatures),
        ];
        (double first, double last, double threshold) = (buckets[0].Line, buckets[^1].Line, log.Model.Threshold);
        PlotModel plot = PlotStyle.Create(
            stream is "" ? "Score over time" : $"Score over time: {Wording.Printable(stream, 60)}",
            PlotStyle.CountAxis(log.LineNoun, first, last));

        DataPoint[] scores = [.. buckets.Select(bucket => new DataPoint(bucket.Line, bucket.HighestScore))];
        string key =
            AddPanel(plot, "score", 0, blamed.Length, scores, scores.Where(at => at.Y > threshold), 0, threshold);
        var line = new LineSeries { Title = "threshold", Color = PlotStyle.Ink, LineStyle = LineStyle.Dash };
        (line.StrokeThickness, line.YAxisKey) = (1, key);
        line.Points.AddRange([new(first, threshold), new(last, threshold)]);
        plot.Series.Add(line);

        foreach ((int rank, int feature) in blamed.Index())
        {
            // The line passes through each bucket's extremes, so that no spike is lost.
            IEnumerable<DataPoint> Extremes(Timeline.Bucket bucket) =>
                new[] { bucket.Least[feature], bucket.Greatest[feature] }
                .Distinct().Select(cell => new DataPoint(bucket.Line, cell));
            AddPanel(
                plot,
                Wording.Printable(log.FeatureNames[feature], NameLength),
                rank + 1,
                blamed.Length,
                [.. buckets.SelectMany(Extremes)],
                buckets.Where(bucket => bucket.Blamed.Contains(feature)).SelectMany(Extremes));
        }

        string caption = timeline.Alarms == 0
            ? "No row raised an alarm. Below the score are the first features."
            : "Below the score are the features most to blame, each marked at the alarms that it led.";
        return new Figure(plot, caption, 110 + (PanelHeight * (blamed.Length + 1))) { IsWide = true };
    }

    // Returns the key of the panel's axis.
    private static string AddPanel(
        PlotModel plot,
        string title,
        int panel,
        int lastPanel,
        DataPoint[] points,
        IEnumerable<DataPoint> alarms,
        params double[] alsoShown)
    {
        LinearAxis axis = PlotStyle.Axis(AxisPosition.Left, title, [.. points.Select(at => at.Y), .. alsoShown]);
        axis.Key = $"panel{panel}";
        axis.StartPosition = (lastPanel - panel + Gutter) / (lastPanel + 1);
        axis.EndPosition = (lastPanel - panel + 1 - Gutter) / (lastPanel + 1);
        plot.Axes.Add(axis);

        LineSeries line = PlotStyle.Line(0, null, points);
        (line.YAxisKey, line.StrokeThickness, line.MarkerType) = (axis.Key, 1, MarkerType.None);
        plot.Series.Add(line);
        ScatterSeries markers = PlotStyle.Markers(1, panel == 0 ? "alarm" : null, 1.8);
        markers.YAxisKey = axis.Key;
        markers.Points.AddRange(alarms.Where(at => double.IsFinite(at.Y)).Select(at => new ScatterPoint(at.X, at.Y)));
        plot.Series.Add(markers);
        return axis.Key;
    }
}
