using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Report;

/// <summary>Lays out the page of <c>fit --report</c>.</summary>
internal static class FitReport
{
    private const double NestedAngle = 1e-6;

    public static HtmlPage Create(FlagFit fit, Comparison? comparison)
    {
        FlagModel model = fit.Model;
        string source = Wording.Printable(Path.GetFileName(fit.Data.Name), 100);
        var page = new HtmlPage($"FlagTrick: {Spelling.Of(model.Method)} fit of {source}");
        Array.ForEach(FitSummary.Headline(model, fit.Data.Table.RowCount), page.Paragraph);
        if (fit.Alarms is { } log)
        {
            MonitorReport.AddTo(page, log);
            AddLevels(page, fit, comparison);
            return page;
        }

        var groups = RowGroups.Of(fit);
        var views = new NestedViews(fit.Data.Table, groups);
        page.Heading("Views");
        page.Figures(views.OfFlag(model), comparison is null ? null : views.OfSeparateFits(comparison));

        if (comparison is { Levels.Count: > 1 } && comparison.Levels.All(level => level.SeparateAngle < NestedAngle))
        {
            page.Paragraph("Here the separate fits are nested too, as they are for pca and for whitened lda.");
        }

        AddLevels(page, fit, comparison);
        if (fit.FindsOutliers)
        {
            page.Heading("Outliers");
            page.Figures(OutlierCharts.Scores(fit, groups), OutlierCharts.Map(fit, groups));
            page.Table(FitSummary.Outliers(fit));
        }

        if (!model.ClusterLabels.IsEmpty)
        {
            AddClusters(page, fit);
        }

        AddConvergence(page, fit);
        return page;
    }

    private static void AddLevels(HtmlPage page, FlagFit fit, Comparison? comparison)
    {
        FlagModel model = fit.Model;
        int[] levels = [0, .. model.Signature.Dimensions];
        page.Heading("Levels");
        page.Figures(
            model.Recall.IsEmpty ? null : Charts.Recall(model),
            Charts.Variance(model, comparison),
            comparison is { Levels.Count: > 1 } ? Charts.Angles(model, comparison) : null,
            fit.Weights.Length == 0 ? null : Charts.Weights(levels, fit.Weights));
        page.Table(FitSummary.Levels(fit, comparison));
    }

    private static void AddClusters(HtmlPage page, FlagFit fit)
    {
        page.Heading("Clusters");
        if (fit.Data.HasLabels)
        {
            var views = new NestedViews(fit.Data.Table, RowGroups.ByCluster(fit.Model));
            page.Figures(views.OfFlag(fit.Model, "The clusters found"));
        }

        page.Table(ClusterSummary.Levels(fit.Model));
        page.Table(ClusterSummary.Clusters(fit.Model));
    }

    private static void AddConvergence(HtmlPage page, FlagFit fit)
    {
        page.Heading("Convergence");
        if (fit.History.Count > 1)
        {
            bool hasPath = fit.History.Count(step => double.IsFinite(step.Objective)) > 1;
            page.Figures(hasPath ? Charts.Objective(fit.History) : null, Charts.Residual(fit.History));
        }
        else
        {
            page.Paragraph(fit.Model.Result.Converged
                ? "The flag was found in one step, so there is no path to plot."
                : "The solve was stopped before its second step, so there is no path to plot.");
        }
    }
}
