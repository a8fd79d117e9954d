using FlagTrick.Cli.Output;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace FlagTrick.Cli.Report;

/// <summary>The look that all plots share.</summary>
internal static class PlotStyle
{
    public static readonly OxyColor Ink = OxyColor.Parse("#222222");

    // Okabe and Ito's colours, which stay apart under colour blindness, less their pale yellow; then three of Tol's.
    private static readonly OxyColor[] Colors = Array.ConvertAll(
        ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#56B4E9", "#CC79A7", "#444444", "#999933", "#332288", "#882255"],
        OxyColor.Parse);

    private static readonly MarkerType[] Shapes =
        [MarkerType.Circle, MarkerType.Triangle, MarkerType.Square, MarkerType.Diamond];

    public static OxyColor Color(int series) => Colors[series % Colors.Length];

    public static PlotModel Create(string title, params Axis[] axes)
    {
        var plot = new PlotModel
        {
            Title = title,
            TitleFontSize = 15,
            DefaultFont = "Helvetica",
            DefaultFontSize = 12,
            TextColor = Ink,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(12, 10, 20, 10),
        };
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendMargin = 2,
            LegendPadding = 4,
            LegendItemSpacing = 16,
        });
        Array.ForEach(axes, plot.Axes.Add);
        return plot;
    }

    /// <summary>An axis that holds these values with a margin, also when they are all equal.</summary>
    public static LinearAxis Axis(AxisPosition position, string title, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        (double low, double high) = (finite.Min(), finite.Max());
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        double margin = size < 1e-300 ? 1 : Math.Max(0.05 * (high - low), 1e-5 * size);
        int digits = 3 + (int)Math.Log10(Math.Max(1, size / margin));
        return new LinearAxis
        {
            Position = position,
            Title = title,
            Minimum = low - margin,
            Maximum = high + margin,
            MinorTickSize = 0,
            TicklineColor = OxyColors.Gray,
            IntervalLength = position == AxisPosition.Left ? 30 : 70,
            AxisTitleDistance = 8,
            LabelFormatter = value =>
                Math.Abs(value) < 1e-9 * margin ? "0" : Numerals.Significant(value, Math.Max(digits, 6)),
        };
    }

    /// <summary>A horizontal axis with ticks at whole numbers.</summary>
    public static LinearAxis CountAxis(string title, double first, double last)
    {
        LinearAxis axis = Axis(AxisPosition.Bottom, title, [first - 0.2, last + 0.2]);
        axis.MinimumMajorStep = 1;
        return axis;
    }

    /// <summary>Markers whose shape, as well as their colour, tells the series apart.</summary>
    public static ScatterSeries Markers(int series, string? name, double size) => new()
    {
        Title = name,
        MarkerType = Shapes[series % Shapes.Length],

        // At one size, a triangle has the least ink.
        MarkerSize = Shapes[series % Shapes.Length] == MarkerType.Triangle ? 1.4 * size : size,
        MarkerFill = OxyColor.FromAColor(190, Color(series)),
        MarkerStrokeThickness = 0,
    };

    public static LineSeries Line(int series, string? name, IEnumerable<DataPoint> points)
    {
        const int MostMarkers = 40;
        var line = new LineSeries { Title = name, Color = Color(series), MarkerFill = Color(series), MarkerSize = 3.5 };
        line.Points.AddRange(points);
        line.MarkerType = line.Points.Count <= MostMarkers ? Shapes[series % Shapes.Length] : MarkerType.None;
        line.LineStyle = series == 0 ? LineStyle.Solid : LineStyle.Dash;
        return line;
    }
}
