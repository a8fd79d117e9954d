namespace FlagTrick.Cli.Reading;

/// <summary>Which columns are the features, and which one holds the labels.</summary>
/// <param name="Features">The features, in the table's order.</param>
/// <param name="Label">The column of labels, if one was asked for.</param>
/// <param name="IsExact">Whether each feature was asked for. If not, text and empty columns may be left out.</param>
internal sealed record ColumnSelection(Column[] Features, Column? Label, bool IsExact)
{
    /// <summary>Applies --label, --columns, --ignore and a model's needs to a file's columns.</summary>
    /// <param name="columns">Every column of the file.</param>
    /// <param name="hasHeader">Whether the names come from the file.</param>
    /// <param name="isText">Whether a column looks like text, which a match by position passes over.</param>
    /// <param name="context">The read in progress.</param>
    public static ColumnSelection Choose(
        Column[] columns, bool hasHeader, Func<Column, bool> isText, ReadContext context)
    {
        ReadOptions options = context.Options;
        var finder = new ColumnFinder(columns, hasHeader, context);
        Column? label = options.Label is null ? null : finder.ByNameOrNumber(options.Label, "--label");
        HashSet<Column> ignored = [.. (options.Ignore ?? []).Select(name => finder.ByNameOrNumber(name, "--ignore"))];
        Column[]? listed = options.Columns is { Count: > 0 } names ? FindListed(names, label, finder, context) : null;
        Column[] features = [.. (listed ?? columns).Where(column => column != label && !ignored.Contains(column))];
        if (options.ModelColumns is { } needed)
        {
            // --columns stands in for the model's names when the file calls its columns something else.
            bool byName = hasHeader && (listed is null || needed.All(name => finder.ByName(name) is not null));
            features = byName
                ? MatchByName(needed, [.. features], finder, context)
                : MatchByPosition(needed.Count, features, column => listed is null && isText(column), context);
        }

        if (features.Length == 0)
        {
            throw context.Error("no column is left as a feature after --label and --ignore.");
        }

        return new ColumnSelection(features, label, listed is not null || options.ModelColumns is not null);
    }

    private static Column[] FindListed(
        IReadOnlyList<string> references, Column? label, ColumnFinder finder, ReadContext context)
    {
        Column[] listed = [.. references.Select(reference => finder.ByNameOrNumber(reference, "--columns"))];
        var seen = new HashSet<Column>();
        foreach (Column column in listed)
        {
            if (column == label)
            {
                throw context.Error($"{column} is the --label, so it cannot be one of the --columns.");
            }

            if (!seen.Add(column))
            {
                throw context.Error($"--columns lists {column} twice.");
            }
        }

        return listed;
    }

    private static Column[] MatchByName(
        IReadOnlyList<string> needed, HashSet<Column> available, ColumnFinder finder, ReadContext context)
    {
        string[] absent = [.. needed.Where(name => finder.ByName(name) is null)];
        if (absent.Length > 0)
        {
            throw context.Error(
                $"the model needs {Wording.List(absent)}, which the header lacks. {finder.DescribeChoices()} "
                + "If they go by other names here, list all the features in the model's order with --columns.");
        }

        Column[] features = [.. needed.Select(name => finder.ByName(name)!)];
        foreach (Column feature in features)
        {
            if (!available.Remove(feature))
            {
                throw context.Error(
                    $"the model needs {feature}, but --label, --ignore, --columns or another feature took it.");
            }
        }

        return features;
    }

    private static Column[] MatchByPosition(
        int needed, Column[] features, Func<Column, bool> isText, ReadContext context)
    {
        if (features.Length == needed)
        {
            return features;
        }

        Column[] numeric = [.. features.Where(column => !isText(column))];
        if (numeric.Length != needed)
        {
            throw context.Error(
                $"has {Wording.Count(numeric.Length, "feature")} to match by position, but the model needs "
                + $"{Wording.Number(needed)}. Choose them with --columns, --ignore or --label.");
        }

        return numeric;
    }
}
