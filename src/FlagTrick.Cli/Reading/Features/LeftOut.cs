namespace FlagTrick.Cli.Reading.Features;

/// <summary>After the last row, decides which columns are features, and accounts to the user for the others.</summary>
internal static class LeftOut
{
    /// <summary>Whether a column is meant as a feature, though it may have faulty cells.</summary>
    public static bool IsFeature(Field field, Layout layout, long rows) =>
        field.MustBeNumeric
        || (!layout.Nominal.Contains(field.Column.Position)
            && field.Numbers(rows) > 0
            && !Cell.IsTextColumn(field.Numbers(rows), field.Words));

    public static Feature[] Conclude(FeaturePlan plan, Layout layout, long rows, ReadContext context)
    {
        bool areRatings = context.Options is { AbsentIsMissing: true, Missing: MissingPolicy.Keep }
            && 2 * plan.Fields.Sum(field => field.Gaps) > rows * plan.Fields.Length;
        ILookup<bool, Field> areFeatures =
            plan.Fields.ToLookup(field =>
                IsFeature(field, layout, rows) || (areRatings && IsUnrated(field, layout, rows)));
        Field[] text = [.. areFeatures[false].Where(field => field.Gaps < rows)];
        if (!areFeatures[true].Any())
        {
            string reason = text.Length > 0 ? $" These hold text or dates: {Names(text)}." : "";
            throw context.Error(
                $"has no numeric column to use as a feature.{reason}{CategoryAdvice(text, plan, layout)}");
        }

        Field[] declared = Array.FindAll(text, field => field.Words == 0);
        Notice([.. text.Except(declared)], "of text or dates", CategoryAdvice(text, plan, layout), context);
        Notice(declared, "of classes", " Use --label or --categorical to include it.", context);
        Notice([.. areFeatures[false].Except(text)], "with no values", "", context);
        foreach (Field field in areFeatures[true].Where(field => field.Categories?.Count > Math.Max(10, rows / 2)))
        {
            context.Notice($"{field.Column} has {Wording.Number(field.Categories!.Count)} categories, as an id would.");
        }

        return [.. areFeatures[true].SelectMany(Feature.Of)];
    }

    // In a table that is mostly gaps, a named column with no values is an item that nobody has rated yet.
    private static bool IsUnrated(Field field, Layout layout, long rows) =>
        field.Gaps == rows && layout.HasHeader && field.Column != Column.Unnamed(field.Column.Position);

    private static string CategoryAdvice(Field[] text, FeaturePlan plan, Layout layout)
    {
        string[] references =
        [
            .. text.Where(field => layout.HasCategories(field.Column))
                .Select(field => plan.Finder.Reference(field.Column, prefersName: true)),
        ];
        return references.Length is > 0 and <= 20
            ? $" To use categories or yes and no, add {Wording.Option("--categorical", references)}."
            : "";
    }

    private static string Names(Field[] fields) => Wording.List([.. fields.Select(field => field.Column.Name)]);

    private static void Notice(Field[] fields, string description, string advice, ReadContext context)
    {
        if (fields.Length > 0)
        {
            context.Notice(
                $"left out {Wording.Count(fields.Length, "column")} {description}: {Names(fields)}.{advice}");
        }
    }
}
