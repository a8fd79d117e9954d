using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace FlagTrick.Cli.Report;

/// <summary>The plots of a fit's levels and iterations.</summary>
internal static class Charts
{
    private const int MaxPoints = 600;
    private const string Separate = "separate fits";

    public static Figure Variance(FlagModel model, Comparison? comparison)
    {
        double[] flag = [.. model.ExplainedVariance.ToArray().Select(share => 100 * share)];
        double[]? separate = comparison?.Variance.Select(share => 100 * share).ToArray();
        PlotModel plot = ByLevel("Explained variance", "share of the variance (%)", model, flag, separate);
        return new Figure(plot, "The share of the variance, after scaling, that lies in each level.");
    }

    public static Figure Recall(FlagModel model)
    {
        double[] flag = [.. model.Recall.ToArray().Select(share => 100 * share)];
        double[] pca = [.. model.PcaRecall.ToArray().Select(share => 100 * share)];
        PlotModel plot = ByLevel("Recall", "neighbours found (%)", model, flag, pca, "uncentred PCA");
        return new Figure(plot, "How many of a held-out query's ten nearest rows each size still finds.");
    }

    public static Figure Angles(FlagModel model, Comparison comparison)
    {
        double[] flag = [double.NaN, .. comparison.Levels.Skip(1).Select(level => level.FlagAngle)];
        double[] separate = [double.NaN, .. comparison.Levels.Skip(1).Select(level => level.SeparateAngle)];
        PlotModel plot = ByLevel("Angle to the previous subspace", "radians", model, flag, separate);
        return new Figure(plot, "How far the previous subspace sticks out of each one. Zero means nested.");
    }

    public static Figure Objective(IReadOnlyList<SolveProgress> history)
    {
        DataPoint[] points = ByIteration(history, step => step.Objective);
        PlotModel plot = PlotStyle.Create(
            "Objective",
            PlotStyle.CountAxis("iteration", 1, history.Count),
            PlotStyle.Axis(AxisPosition.Left, "objective", points.Select(point => point.Y)));
        plot.Series.Add(PlotStyle.Line(0, null, points));
        return new Figure(plot, "The objective after each iteration. It jumps at a restart or a new smoothing stage.");
    }

    public static Figure Residual(IReadOnlyList<SolveProgress> history)
    {
        DataPoint[] points = ByIteration(history, step => Math.Log10(Math.Max(Math.Abs(step.Residual), 1e-17)));
        IEnumerable<double> range = points.SelectMany(point => new[] { Math.Floor(point.Y), Math.Ceiling(point.Y) });
        LinearAxis decades = PlotStyle.Axis(AxisPosition.Left, "relative residual", range);
        decades.MinimumMajorStep = 1;
        decades.LabelFormatter = power => $"1e{Numerals.Whole((long)Math.Round(power))}";
        PlotModel plot = PlotStyle.Create("Residual", PlotStyle.CountAxis("iteration", 1, history.Count), decades);
        plot.Series.Add(PlotStyle.Line(0, null, points));
        return new Figure(plot, "The distance from a solution, which the tolerance is compared with.");
    }

    /// <summary>Bars for the weights of these levels, where dimension 0 is the class prior.</summary>
    public static Figure Weights(int[] levels, double[] weights, string title = "Voting weights")
    {
        LinearAxis places = PlotStyle.CountAxis("dimension", -0.3, levels.Length - 0.7);
        places.MajorStep = Math.Ceiling(levels.Length / 14.0);
        places.LabelFormatter = place => (int)Math.Round(place) is >= 0 and int level && level < levels.Length
            ? FitSummary.LevelName(levels[level])
            : "";
        LinearAxis heights = PlotStyle.Axis(AxisPosition.Left, "weight", [0, .. weights]);
        heights.Minimum = 0;
        var bars = new RectangleBarSeries { FillColor = PlotStyle.Color(0), StrokeThickness = 0 };
        for (int level = 0; level < levels.Length; level++)
        {
            bars.Items.Add(new RectangleBarItem(level - 0.35, 0, level + 0.35, weights[level]));
        }

        PlotModel plot = PlotStyle.Create(title, places, heights);
        plot.Series.Add(bars);
        return new Figure(plot, "How much each level's voters count in a prediction.");
    }

    private static PlotModel ByLevel(
        string title, string measure, FlagModel model, double[] flag, double[]? separate, string other = Separate)
    {
        int[] dimensions = model.Signature.Dimensions.ToArray();

        // The range is never so small that rounding errors would fill it.
        PlotModel plot = PlotStyle.Create(
            title,
            PlotStyle.CountAxis("dimension", dimensions[0], dimensions[^1]),
            PlotStyle.Axis(AxisPosition.Left, measure, [0, 0.01, .. flag, .. separate ?? []]));
        plot.Series.Add(PlotStyle.Line(0, separate is null ? null : "flag", dimensions.Zip(flag, Point)));
        if (separate is not null)
        {
            plot.Series.Add(PlotStyle.Line(1, other, dimensions.Zip(separate, Point)));
        }

        return plot;

        static DataPoint Point(int dimension, double value) => new(dimension, value);
    }

    // Iterations are numbered by position, since a solve in stages may count each from 1.
    private static DataPoint[] ByIteration(IReadOnlyList<SolveProgress> history, Func<SolveProgress, double> measure) =>
    [
        .. Thin(history.Count)
            .Select(index => new DataPoint(index + 1, measure(history[index])))
            .Where(point => double.IsFinite(point.Y)),
    ];

    /// <summary>Evenly spread indices, few enough to draw.</summary>
    public static IEnumerable<int> Thin(int count) => count <= MaxPoints
        ? Enumerable.Range(0, count)
        : Enumerable.Range(0, MaxPoints).Select(index => (int)((long)index * (count - 1) / (MaxPoints - 1)));
}
