namespace FlagTrick.Cli.Reading.Features;

/// <summary>
/// Applies --label, --columns, --ignore, --categorical, --keep and a model's needs to a file's columns.
/// </summary>
internal sealed class ColumnSelection
{
    private readonly Layout layout;
    private readonly ReadContext context;
    private readonly ColumnFinder finder;
    private readonly Column? label;
    private readonly Column[]? listed;
    private readonly HashSet<Column> categorical;
    private readonly Column[] targets;
    private readonly Column[] candidates;

    private ColumnSelection(Layout layout, ReadContext context)
    {
        (this.layout, this.context) = (layout, context);
        ReadOptions options = context.Options;
        finder = new ColumnFinder(layout.Columns, layout.HasHeader, context);
        label = options.Label is null ? null : finder.ByNameOrNumber(options.Label, options.LabelOption);
        HashSet<Column> ignored = [.. finder.All(options.Ignore, "--ignore")];
        listed = options.Columns is { Count: > 0 } names ? FindListed(names, "--columns") : null;
        Column[] named = FindListed(options.Categorical ?? [], "--categorical");
        targets = FindListed(options.TargetColumns ?? [], "--target-columns");
        ignored.UnionWith(targets);
        candidates =
        [
            .. (listed ?? layout.Columns).Union(named).Where(each => each != label && !ignored.Contains(each)),
            .. targets,
        ];
        categorical = options.Categorical is [] ? [.. candidates.Where(HoldsCategories)] : [.. named];
    }

    public static FeaturePlan Choose(Layout layout, ReadContext context) =>
        new ColumnSelection(layout, context).Choose();

    /// <summary>A column's field, when the column is certain to give features.</summary>
    public static Field Numeric(Column column, Layout layout) => layout.VectorLength(column) is > 0 and int length
        ? new Field(column, FieldKind.Vector) { Length = length }
        : new Field(column, FieldKind.Number);

    private FeaturePlan Choose()
    {
        ReadOptions options = context.Options;
        Column[] kept = [.. finder.All(options.Keep, "--keep").Distinct()];
        bool hasModel = options.ModelColumns is not null || options.ModelWidth is not null;
        if (candidates.Length == 0 && !hasModel)
        {
            throw context.Error($"no column is left as a feature after {options.LabelOption} and --ignore.");
        }

        Feature[]? features = hasModel
            ? new ModelMatch(layout, finder, context).Match(candidates, isListed: listed is not null, kept)
            : options.IsStream ? ChooseFromFirstRows(kept) : null;
        Field[] fields =
            features is null ? CreateFields(candidates) : [.. features.Select(each => each.Field).Distinct()];
        context.CheckColumns(fields.Sum(field => (long)field.Length));
        context.CheckNames(fields.Sum(field => (double)field.Length * field.Column.Name.Length));
        return new FeaturePlan(fields, finder)
        {
            Label = label,
            Kept = kept,
            Targets = targets,
            IsExact = listed is not null || hasModel,
            Features = features,
        };
    }

    private Column[] FindListed(IReadOnlyList<string> references, string option)
    {
        Column[] columns = finder.All(references, option);
        var seen = new HashSet<Column>();
        foreach (Column column in columns)
        {
            if (column == label)
            {
                throw context.Error(
                    $"{column} is the {context.Options.LabelOption}, so it cannot be one of the {option}.");
            }

            if (!seen.Add(column))
            {
                throw context.Error($"{option} lists {column} twice.");
            }
        }

        return columns;
    }

    private bool HoldsCategories(Column column) => layout.IsText(column) && layout.HasCategories(column);

    private Field[] CreateFields(IEnumerable<Column> columns)
    {
        Field[] fields = [.. columns.Select(CreateField).OfType<Field>()];
        return fields.Length > 0 ? fields : throw context.Error("has no numeric column to use as a feature.");
    }

    private Field? CreateField(Column column)
    {
        if (categorical.Contains(column))
        {
            return new Field(column, FieldKind.Category);
        }

        if (listed is not null || targets.Contains(column))
        {
            return Numeric(column, layout);
        }

        if (layout.Aside.Contains(column.Position))
        {
            return null;
        }

        if (RowNumbers.AreIn(column, layout))
        {
            string name = column == Column.Unnamed(0) ? "the unnamed first column" : $"{column}";
            context.Notice($"left out {name} as a row index. Use --columns to include it.");
            return null;
        }

        return layout.IsText(column) ? new Field(column, FieldKind.Text) { MustBeNumeric = false }
            : layout.IsEmpty(column) ? new Field(column, FieldKind.Number) { MustBeNumeric = false }
            : Numeric(column, layout);
    }

    private Feature[] ChooseFromFirstRows(Column[] kept)
    {
        Field[] fields = CreateFields(listed is null ? candidates.Except(kept) : candidates);
        if (fields.Where(field => !field.MustBeNumeric).Select(field => field.Column.Name).ToArray() is [_, ..] others)
        {
            context.Notice(
                $"left out {Wording.Count(others.Length, "column")} with no numbers in the first rows: "
                + $"{Wording.List(others)}.");
        }

        return [.. fields.Where(field => field.MustBeNumeric).SelectMany(Feature.Of)];
    }
}
