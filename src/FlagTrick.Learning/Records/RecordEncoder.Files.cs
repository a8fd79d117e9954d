using System.Globalization;

namespace FlagTrick;

public sealed partial class RecordEncoder
{
    private const string ColumnsName = "columns", MarkersName = "missingMarkers";

    /// <summary>The features' names, or none if the columns go by position.</summary>
    internal string[] FeatureNames =>
        columns.All(column => column.Name.Length == 0) ? [] : [.. columns.SelectMany(column => column.FeatureNames)];

    /// <summary>A run of names such as a=x and a=y is a category, and v[1], v[2] a vector.</summary>
    internal static RecordEncoder FromNames(IReadOnlyList<string> names, int features, IEnumerable<string> missing)
    {
        List<InputColumn> found = [];
        for (int next = 0; next < features; next += found[^1].Length)
        {
            string name = names.Count > 0 ? names[next] : "", owner = name[..(name.IndexOf('=') + 1)];
            IEnumerable<string> rest = Enumerable.Range(next, features - next).Select(feature => names[feature]);
            string[] categories = owner.Length < 2 ? [] :
                [.. rest.TakeWhile(each => each.StartsWith(owner, StringComparison.Ordinal))
                    .Select(each => each[owner.Length..])];
            int length = name.EndsWith("[1]", StringComparison.Ordinal)
                ? rest.TakeWhile((each, index) => each == $"{name[..^3]}[{index + 1}]").Count()
                : 1;
            found.Add(categories.Length > 1 && categories.Distinct().Count() == categories.Length
                ? new(owner[..^1], ColumnKind.Category, categories)
                : length > 1 ? new(name[..^3], ColumnKind.Vector, length: length) : new(name));
        }

        return Of(found, missing);
    }

    internal static RecordEncoder? Read(ModelReader reader, int features)
    {
        if (!reader.Has(ColumnsName))
        {
            return null;
        }

        RecordEncoder encoder = Of(reader.TextLists(ColumnsName).Select(ReadColumn), reader.Texts(MarkersName));
        ModelReader.Check(encoder.Features == features, "its columns do not give its features");
        return encoder;
    }

    internal RecordEncoder Renamed(IReadOnlyList<string> names) =>
        FeatureNames.SequenceEqual(names) ? this : FromNames(names, Features, MissingMarkers);

    internal void Write(ModelWriter writer)
    {
        writer.TextLists(ColumnsName, columns.Select(column => (string[])
        [
            EnumNames.Of(column.Kind),
            column.Name,
            .. column.Kind == ColumnKind.Vector ? [$"{column.Length}"] : column.Categories,
        ]));
        writer.Texts(MarkersName, MissingMarkers);
    }

    private static InputColumn ReadColumn(string[] texts)
    {
        ColumnKind? kind = texts.Length > 1 ? EnumNames.Parse<ColumnKind>(texts[0]) : null;
        ModelReader.Check(kind is not null, "a column is of an unknown kind");
        return kind == ColumnKind.Vector && texts is [_, _, string digits]
            && int.TryParse(digits, CultureInfo.InvariantCulture, out int length)
            ? new(texts[1], ColumnKind.Vector, length: length)
            : new(texts[1], kind.Value, texts[2..]);
    }
}

public sealed partial record FitOptions
{
    /// <summary>How records became the rows. The model keeps it, and takes its features' names from it.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public RecordEncoder? Encoder { get; set; }
}
