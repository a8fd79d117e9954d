using System.Text.Json;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>Describes a fit: in sentences and tables for people, and in fields for programs.</summary>
internal static class FitSummary
{
    private const int ListedOutliers = 10;
    private const int ListedFeatures = 3;
    private const int NameLength = 24;

    public static string VectorWidth => Backend.VectorBits > 0 ? $"{Backend.VectorBits}-bit SIMD" : "no SIMD";

    public static string LevelName(int dimension) => dimension == 0 ? "prior" : Numerals.Whole(dimension);

    public static void WriteFields(Utf8JsonWriter json, FlagModel model, int rows)
    {
        json.WriteString("method", Spelling.Of(model.Method));
        json.WriteIntegers("signature", model.Signature.Dimensions);
        json.WriteString("solver", Spelling.Of(model.Result.Solver));
        json.WriteString("backend", Spelling.Of(Backend.Default.Kind));
        json.WriteNumber("rows", rows);
        json.WriteNumber("features", model.Features);
        json.WriteReal("objective", model.Result.Objective);
        json.WriteNumber("iterations", model.Result.Iterations);
        json.WriteString("stop", Spelling.Of(model.Result.Stop));
        json.WriteBoolean("converged", model.Result.Converged);
        json.WriteNumber("supportedDimensions", model.Result.SupportedDimensions);
        json.WriteReals("explainedVariance", model.ExplainedVariance);
        json.WriteReal("threshold", model.Threshold);
        if (!double.IsNaN(model.FalseAlarmRate))
        {
            json.WriteReal("falseAlarmRate", model.FalseAlarmRate);
        }

        if (!model.Recall.IsEmpty)
        {
            json.WriteReals("recall", model.Recall);
            json.WriteReals("pcaRecall", model.PcaRecall);
        }

        json.WriteStartObject("choices");
        foreach ((string name, string value) in model.Choices)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        json.WriteVectors("basis", model.Basis, model.Signature.Features);
        if (!model.ClusterLabels.IsEmpty)
        {
            ClusterSummary.WriteFields(json, model);
        }
    }

    public static void Write(TextWriter text, FlagFit fit, Comparison? comparison)
    {
        // Everything is computed first, so that a failure leaves no half of a summary.
        TextTable levels = Levels(fit, comparison);
        TextTable[] details = fit.Request.Has(MethodTraits.ExpectsOutliers) ? [Outliers(fit)]
            : fit.Alarms is { } log ? [log.ToTable()]
            : fit.Model.ClusterLabels.IsEmpty ? []
            : [ClusterSummary.Levels(fit.Model), ClusterSummary.Clusters(fit.Model)];
        Array.ForEach(Headline(fit.Model, fit.Data.Table.RowCount), text.WriteLine);
        levels.Write(text);
        Array.ForEach(details, table => table.Write(text));
    }

    public static string[] Headline(FlagModel model, int rows)
    {
        SolveResult result = model.Result;
        // The samples behind a threshold or the fills change little, so only the JSON lists them.
        string[] choices =
        [
            .. model.Choices
                .Where(choice => choice.Key is not ("thresholdRows" or "fillRows"))
                .Select(choice => $"{choice.Key} {choice.Value}"),
        ];
        string ending = result.Converged ? "converged" : $"did not converge ({Spelling.Of(result.Stop)})";
        string effort = result.Iterations > 0 ? $" after {Wording.Count(result.Iterations, "iteration")}" : "";
        return
        [
            $"{Spelling.Of(model.Method)}: {Wording.Count(rows, "row")}, {Wording.Count(model.Features, "feature")}, "
                + $"signature {Abbreviate(model.Signature)}",
            $"Objective {Numerals.Significant(result.Objective, 10)}; {Spelling.Of(result.Solver)} {ending}{effort} "
                + $"({Spelling.Of(Backend.Default.Kind)} back end, {VectorWidth})",
            .. model.GraphNeighbors > 0 ? [ClusterSummary.Graph(model)] : Array.Empty<string>(),
            .. choices.Length > 0 ? [$"Choices: {string.Join("; ", choices)}"] : Array.Empty<string>(),
        ];
    }

    public static TextTable Levels(FlagFit fit, Comparison? comparison)
    {
        int[] dimensions = fit.Model.Signature.Dimensions.ToArray();
        double[] weights = fit.Weights;
        string title = weights.Length > 0
            ? $"Levels (the {(fit.Classifier is null ? "mean" : "class prior")} has voting weight {Numerals.Fixed(weights[0])})"
            : "Levels";
        TextTable table = new TextTable(title, dimensions.Length)
            .Numbers("dimension", level => LevelName(dimensions[level]))
            .Numbers("explained variance", level => Numerals.Percent(fit.Model.ExplainedVariance[level]));
        if (!fit.Model.Recall.IsEmpty)
        {
            table.Numbers("held-out recall", level => Numerals.Percent(fit.Model.Recall[level]));
            table.Numbers("PCA's recall", level => Numerals.Percent(fit.Model.PcaRecall[level]));
        }

        if (weights.Length > 0)
        {
            table.Numbers("voting weight", level => Numerals.Fixed(weights[level + 1]));
        }

        if (comparison is not null)
        {
            table.Numbers("separate variance", level => Numerals.Percent(comparison.Variance[level]));
            table.Numbers("separate angle", level => level == 0 ? "" : Radians(comparison.Levels[level].SeparateAngle));
        }

        return table;
    }

    public static TextTable Outliers(FlagFit fit)
    {
        Table data = fit.Data.Table;
        double[] scores = fit.Scores;
        int[] top = [.. Enumerable.Range(0, scores.Length).OrderByDescending(row => scores[row]).Take(ListedOutliers)];
        int outliers = scores.Count(score => score > fit.Model.Threshold);
        string rate = double.IsNaN(fit.Model.FalseAlarmRate)
            ? ""
            : $", which {Numerals.Significant(100 * fit.Model.FalseAlarmRate, 2)}% of ordinary rows exceed";
        string title = $"Highest scores ({Wording.Count(outliers, "outlier")} above the threshold "
            + $"{Numerals.Significant(fit.Model.Threshold)}{rate})";
        TextTable table = new TextTable(title, top.Length)
            .Numbers(data.LineNoun, rank => Numerals.Whole(data.SourceLine(top[rank])))
            .Numbers("score", rank => Score(scores[top[rank]]))
            .Words("outlier", rank => scores[top[rank]] > fit.Model.Threshold ? "yes" : "no");
        if (data.Labels is { } labels)
        {
            table.Words("label", rank => Wording.Printable(labels[top[rank]], NameLength));
        }

        return table.Words("largest shares of the score", rank => Causes(fit.Model, data, top[rank]));
    }

    private static string Score(double score) =>
        score is >= 0.1 and < 1e6 ? Numerals.Fixed(score) : Numerals.Significant(score);

    private static string Radians(double angle) => $"{Numerals.Fixed(angle)} rad";

    private static string Abbreviate(Signature signature) =>
        signature.Dimension > 5 && signature.Dimensions.Length == signature.Dimension
            ? $"1-{signature.Dimension}"
            : signature.ToString();

    private static string Causes(FlagModel model, Table data, int row)
    {
        double[] shares = new double[model.Features];
        model.Explain(data.Row(row, new double[model.Features]), shares);
        return Causes(shares, data.FeatureNames);
    }

    /// <summary>Lists the features with the most blame, each with its share of the total.</summary>
    public static string Causes(double[] blame, string[] names)
    {
        double total = blame.Sum();
        return string.Join(", ", blame
            .Select((share, feature) => (Share: share / total, Name: names[feature]))
            .OrderByDescending(cause => cause.Share)
            .Take(ListedFeatures)
            .Where(cause => cause.Share >= 0.005)
            .Select(cause => $"{Wording.Printable(cause.Name, NameLength)} {Numerals.Percent(cause.Share, 0)}"));
    }
}
