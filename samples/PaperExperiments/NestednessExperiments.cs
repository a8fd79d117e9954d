using FlagTrick;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Report;

namespace PaperExperiments;

/// <summary>Sets a flag beside the subspaces that are solved for one dimension at a time.</summary>
internal sealed class NestednessExperiments(Notebook notebook)
{
    /// <summary>Compares the 1-D and 2-D views, and saves them as a picture too if it is given a name.</summary>
    public void Views(string name, Method method, double beta = 0, string? picture = null)
    {
        using Dataset data = DataSets.Load(name, notebook.Terminal);
        (FlagFit fit, Comparison comparison) = Compare(data, name, DataSets.Request(method, [1, 2], beta));
        notebook.Page.Figures(Draw(fit, comparison));
        Record(name, fit, comparison);
        if (picture is not null)
        {
            var views = new NestedViews(data.Table, RowGroups.Of(fit));
            string svg = Svg.SideBySide(
                "Separate fits give a 1-D view that disagrees with the 2-D view. A flag's views agree.",
                views.OfSeparateFits(comparison, "Fitted one by one: the views disagree"),
                views.OfFlag(fit.Model, "Fitted as a flag: 1-D is the shadow of 2-D")).ToString();
            notebook.Save(picture, writer => writer.WriteLine(svg));
        }
    }

    /// <summary>Compares every dimension from 1 to the last.</summary>
    public void FullSignature(string name, Method method, int last, double beta = 0)
    {
        using Dataset data = DataSets.Load(name, notebook.Terminal);
        FitRequest request = DataSets.Request(method, [.. Enumerable.Range(1, last)], beta);
        (FlagFit fit, Comparison comparison) = Compare(data, name, request);
        notebook.Page.Figures(
            [Charts.Angles(fit.Model, comparison), Charts.Variance(fit.Model, comparison), .. Draw(fit, comparison)]);
        Record(name, fit, comparison);
    }

    private static Figure[] Draw(FlagFit fit, Comparison comparison)
    {
        var views = new NestedViews(fit.Data.Table, RowGroups.Of(fit));
        return [views.OfSeparateFits(comparison), views.OfFlag(fit.Model)];
    }

    private (FlagFit Fit, Comparison Comparison) Compare(Dataset data, string name, FitRequest request)
    {
        var fit = FlagFit.Run(data, request, notebook.Terminal);
        notebook.Page.Heading($"Nestedness: {name}");
        Array.ForEach(FitSummary.Headline(fit.Model, data.Table.RowCount), notebook.Page.Paragraph);
        return (fit, Comparison.Run(fit, notebook.Terminal));
    }

    private void Record(string name, FlagFit fit, Comparison comparison)
    {
        double[][] angles =
        [
            [.. comparison.Levels.Skip(1).Select(level => level.SeparateAngle)],
            [.. comparison.Levels.Skip(1).Select(level => level.FlagAngle)],
        ];
        double[][] variances = [[.. comparison.Variance], [.. fit.Model.ExplainedVariance]];
        notebook.Record(new TextTable($"Angles between consecutive subspaces, in radians: {name}", 2)
            .Words("fit", row => row == 0 ? "separate" : "flag")
            .Numbers("mean angle", row => Numerals.Fixed(angles[row].Average()))
            .Numbers("largest angle", row => Numerals.Fixed(angles[row].Max()))
            .Numbers("falls in explained variance", row => Numerals.Whole(CountFalls(variances[row]))));

        static int CountFalls(double[] shares) =>
            shares.Zip(shares.Skip(1)).Count(pair => pair.Second < pair.First - 1e-9);
    }
}
