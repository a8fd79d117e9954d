using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Reading;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace FlagTrick.Cli.Report;

/// <summary>
/// The 2-D view above the 1-D view, on one horizontal axis. Lines join some rows' two places, and are all vertical
/// when the views are nested.
/// </summary>
internal sealed class NestedViews(Table table, RowGroups groups)
{
    private const int Links = 24;

    // Heights, as shares of the plot.
    private const double StripTop = 0.16;
    private const double PlaneBottom = 0.24;

    private readonly int[] rows = groups.Sample();

    public Figure OfFlag(FlagModel model, string title = "Flag: one nested fit")
    {
        double[] first = Coordinate(model, 0);
        if (model.Signature.Dimension < 2)
        {
            return Draw(title, first, null, "The rows along the flag's only dimension.");
        }

        string caption = model.Signature.Dimensions is [1, 2, ..]
            ? "The 1-D view is the 2-D view's shadow, so the lines that join a row's two places are vertical."
            : "The first two coordinates. The signature lacks level 1 or 2, so these views were not themselves fitted.";
        return Draw(title, first, (first, Coordinate(model, 1)), caption);
    }

    public Figure OfSeparateFits(Comparison comparison, string title = "Separate fits in 1-D and 2-D")
    {
        double[] line = Coordinate(comparison.Line, 0);
        if (comparison.Plane is null)
        {
            return Draw(title, line, null, "The rows along the one dimension, solved alone.");
        }

        // An axis's sign is arbitrary, so it is aligned: a flip must not look like a disagreement.
        double[] across = Coordinate(comparison.Plane, 0);
        double sign = line.Zip(across, (left, right) => Math.Sign(left) * right).Sum() < 0 ? -1 : 1;
        return Draw(
            title,
            Array.ConvertAll(line, value => sign * value),
            (across, Coordinate(comparison.Plane, 1)),
            "Each dimension solved on its own. A slanted line is a row on which the two views disagree.");
    }

    private static LinearAxis Band(string key, double bottom, double top) => new()
    {
        Key = key,
        Position = AxisPosition.Left,
        StartPosition = bottom,
        EndPosition = top,
        Minimum = 0,
        Maximum = 1,
        TickStyle = TickStyle.None,
        LabelFormatter = _ => "",
        AxisTitleDistance = 8,
    };

    private double[] Coordinate(FlagModel model, int index)
    {
        double[] room = new double[model.Features];
        double[] coordinates = new double[index + 1];
        return Array.ConvertAll(rows, row =>
        {
            model.Transform(table.Row(row, room), coordinates);
            return coordinates[index];
        });
    }

    private Figure Draw(string title, double[] line, (double[] Across, double[] Up)? plane, string caption)
    {
        LinearAxis strip = Band("strip", 0, plane is null ? 1 : StripTop);
        strip.Title = "1-D view";
        Axis across = PlotStyle.Axis(AxisPosition.Bottom, "first coordinate", line.Concat(plane?.Across ?? []));
        PlotModel plot = PlotStyle.Create(title, across, strip);

        // The strip's height only spreads the markers out: a lane for each group, and jitter within it.
        var random = new Random(0);
        double[] lanes = Array.ConvertAll(
            rows, row => 0.9 - (0.8 * (groups.OfRow[row] + random.NextDouble()) / groups.Names.Length));
        if (plane is var (first, second))
        {
            LinearAxis up = PlotStyle.Axis(AxisPosition.Left, "2-D view: second coordinate", second);
            up.Key = "plane";
            up.StartPosition = PlaneBottom;
            plot.Axes.Add(up);
            double scale = (1 - PlaneBottom) / (up.Maximum - up.Minimum);
            AddLinks(
                plot,
                Spread(first),
                index => new DataPoint(first[index], PlaneBottom + (scale * (second[index] - up.Minimum))),
                index => new DataPoint(line[index], StripTop * lanes[index]));
            AddMarkers(plot, up.Key, first, second, isNamed: false);
        }

        AddMarkers(plot, strip.Key, line, lanes, isNamed: groups.Names.Length > 1);
        string sampled = rows.Length < table.RowCount
            ? $" A sample of {Wording.Number(rows.Length)} of the {Wording.Number(table.RowCount)} rows is drawn."
            : "";
        return new Figure(plot, caption + sampled, plane is null ? 260 : 500);
    }

    // The rows nearest to evenly spaced places, so that their lines do not bunch.
    private static IEnumerable<int> Spread(double[] places)
    {
        (double low, double high) = (places.Min(), places.Max());
        return Enumerable.Range(0, Links)
            .Select(link => low + ((high - low) * link / (Links - 1)))
            .Select(wanted => Enumerable.Range(0, places.Length).MinBy(index => Math.Abs(places[index] - wanted)))
            .Distinct();
    }

    private static void AddLinks(
        PlotModel plot, IEnumerable<int> linked, Func<int, DataPoint> inPlane, Func<int, DataPoint> inStrip)
    {
        LinearAxis whole = Band("whole", 0, 1);
        whole.IsAxisVisible = false;
        plot.Axes.Add(whole);
        plot.Annotations.Add(new RectangleAnnotation
        {
            YAxisKey = whole.Key,
            MaximumY = StripTop,
            Fill = OxyColor.Parse("#F0F0F0"),
            Layer = AnnotationLayer.BelowAxes,
        });
        var links = new LineSeries { YAxisKey = whole.Key, Color = OxyColor.Parse("#999999"), StrokeThickness = 0.8 };
        foreach (int index in linked)
        {
            links.Points.AddRange([inPlane(index), inStrip(index), DataPoint.Undefined]);
        }

        plot.Series.Add(links);
    }

    private void AddMarkers(PlotModel plot, string axis, double[] across, double[] up, bool isNamed)
    {
        for (int group = 0; group < groups.Names.Length; group++)
        {
            ScatterSeries markers =
                PlotStyle.Markers(group, isNamed ? groups.Names[group] : null, rows.Length > 600 ? 2.2 : 3);
            markers.YAxisKey = axis;
            markers.Points.AddRange(Enumerable.Range(0, rows.Length)
                .Where(index => groups.OfRow[rows[index]] == group)
                .Select(index => new ScatterPoint(across[index], up[index])));
            plot.Series.Add(markers);
        }
    }
}
