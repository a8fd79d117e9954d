using System.Globalization;
using FlagTrick.Cli.Reading.Sparse;

namespace FlagTrick.Cli.Reading.Features;

/// <summary>Finds a model's features among a file's columns: by name, or else by position.</summary>
internal sealed class ModelMatch(Layout layout, ColumnFinder finder, ReadContext context)
{
    private readonly IReadOnlyList<string>? names = context.Options.ModelColumns;

    /// <summary>For each feature of a category, its column and its place there.</summary>
    private readonly Dictionary<string, (InputColumn Input, int Index)> described = (context.Options.ModelInputs ?? [])
        .Where(input => input.Kind == ColumnKind.Category)
        .SelectMany(input => input.FeatureNames.Select((name, index) => (Name: name, Source: (input, index))))
        .DistinctBy(feature => feature.Name).ToDictionary();

    private int Width => names?.Count ?? context.Options.ModelWidth!.Value;

    public Feature[] Match(Column[] candidates, bool isListed, Column[] kept)
    {
        if (names is null && context.Options.Categorical is not null)
        {
            throw context.Error("this model keeps no categories, so --categorical does not apply to it.");
        }

        // --columns stands in for the model's names when the file calls its columns something else.
        bool areFound = names is not null && names.All(name => Locate(name) is not null);
        bool areIndices = names is not null && LibsvmRecords.IsIndexName(names[0]);
        bool mustBeFound = names is not null && layout.HasHeader && !isListed && !areIndices;
        return mustBeFound || (areFound && (layout.HasHeader || layout.NamesMatter))
            ? ByName(names!, [.. candidates])
            : ByPosition(candidates, isListed, kept);
    }

    private static Feature OfCategory(string name, Field field, string category)
    {
        field.Categories!.TryAdd(category, field.Categories.Count);
        return new Feature(name, field) { Category = field.Categories[category] };
    }

    private Feature[] ByName(IReadOnlyList<string> needed, HashSet<Column> available)
    {
        string[] absent = [.. needed.Where(name => Locate(name) is null)];
        if (absent.Length > 0)
        {
            throw context.Error(
                $"the model needs {Wording.List(absent)}, which the header lacks. {finder.DescribeChoices()} "
                + "If they go by other names here, list all the features in the model's order with --columns.");
        }

        Dictionary<Column, Field> fields = [];
        return [.. needed.Select(name =>
        {
            Source source = Locate(name)!;
            if (!fields.TryGetValue(source.Column, out Field? field) || field.Kind != source.Kind
                || field.Kind == FieldKind.Number)
            {
                fields[source.Column] = field = available.Remove(source.Column)
                    ? new Field(source.Column, source.Kind)
                    : throw context.Error(
                        $"the model needs {source.Column}, but --label, --ignore, --columns or another feature took it.");
            }

            field.Length = Math.Max(field.Length, source.Offset + 1);
            return source.Category is { } category
                ? OfCategory(name, field, category)
                : new Feature(name, field) { Offset = source.Offset };
        })];
    }

    // A column of the very name comes first, so a table that is already encoded is read as it is.
    private Source? Locate(string name)
    {
        if (finder.ByName(name) is { } column)
        {
            return new Source(column, FieldKind.Number);
        }

        if (described.TryGetValue(name, out (InputColumn Input, int Index) own)
            && finder.ByName(own.Input.Name) is { } found)
        {
            return new Source(found, FieldKind.Category, Category: own.Input.Categories[own.Index]);
        }

        // A tracker and a second table have only names.
        if (name.EndsWith(']') && name.LastIndexOf('[') is > 0 and int open
            && int.TryParse(
                name.AsSpan()[(open + 1)..^1], NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && number is >= 1 and <= Limits.Columns
            && finder.ByName(name[..open]) is { } vector)
        {
            return new Source(vector, FieldKind.Vector, number - 1);
        }

        for (int equals = name.IndexOf('='); equals >= 0; equals = name.IndexOf('=', equals + 1))
        {
            if (finder.ByName(name[..equals]) is { } owner)
            {
                return new Source(owner, FieldKind.Category, Category: name[(equals + 1)..]);
            }
        }

        return null;
    }

    // Columns that are probably not features are set aside, one kind after another, until the count is right.
    private Feature[] ByPosition(Column[] candidates, bool isListed, Column[] kept)
    {
        Func<Column, bool>[] doubts = isListed ? [] :
        [
            column => layout.Aside.Contains(column.Position),
            column => layout.IsText(column) && !layout.HasCategories(column), layout.IsEmpty, layout.IsText,
            column => RowNumbers.AreIn(column, layout), kept.Contains,
        ];
        int least = 0;
        for (int doubted = 0; doubted <= doubts.Length; doubted++)
        {
            Column[] columns = [.. candidates.Where(column => !doubts.Take(doubted).Any(doubt => doubt(column)))];
            Field[] fields = Array.ConvertAll(columns, column => ColumnSelection.Numeric(column, layout));
            least = fields.Sum(field => field.Length);
            bool hasWords = columns.Any(column => layout.IsText(column) && !HoldsTruths(column));
            bool hasIndex = columns.Any(column => layout.Index.Contains(column.Position));
            if (least == Width && (isListed || !(hasWords || hasIndex)))
            {
                return [.. fields.SelectMany(Feature.Of)];
            }

            if (WithCategories(fields) is { } features)
            {
                return features;
            }
        }

        throw context.Error(
            $"has {Wording.Count(least, "feature")} to match by position, but the model needs "
            + $"{Wording.Number(Width)}. Choose them with --columns, --ignore or --label.");
    }

    private bool HoldsTruths(Column column) =>
        layout.Texts(column).Any() && layout.Texts(column).All(cell => CellWords.Truth(cell) is not null);

    /// <summary>Gives each run of names such as "colour=red" one column. Returns null if that does not fit.</summary>
    private Feature[]? WithCategories(Field[] fields)
    {
        List<Feature> features = [];
        foreach (Field field in names is null ? [] : fields)
        {
            if (features.Count >= Width)
            {
                return null;
            }

            string prefix = names![features.Count][..(names[features.Count].IndexOf('=') + 1)];
            var categories = new Field(field.Column, FieldKind.Category);
            features.AddRange(prefix.Length == 0 ? Feature.Of(field) : names.Skip(features.Count)
                .TakeWhile(name => name.StartsWith(prefix, StringComparison.Ordinal))
                .Select(name => OfCategory(name, categories, name[prefix.Length..]))
                .ToArray());
        }

        return features.Count == Width && features.Any(feature => feature.Category is not null) ? [.. features] : null;
    }

    private sealed record Source(Column Column, FieldKind Kind, int Offset = 0, string? Category = null);
}
