namespace FlagTrick.Cli.Reading.Features;

/// <summary>
/// One column of the matrix. Its name says where it comes from, so a model needs nothing else to read a new file:
/// "v[3]" is the third number of the vector in column v, and "colour=red" is 1 where colour is red.
/// </summary>
internal readonly record struct Feature(string Name, Field Field)
{
    /// <summary>Which of a vector's numbers it is.</summary>
    public int Offset { get; init; }

    /// <summary>The index of the category for which it is 1, or null if it is the number itself.</summary>
    public int? Category { get; init; }

    /// <summary>The features of a field whose categories are all known.</summary>
    public static IEnumerable<Feature> Of(Field field) => field.Kind switch
    {
        FieldKind.Vector => Enumerable.Range(0, field.Length)
            .Select(offset => new Feature($"{field.Column.Name}[{offset + 1}]", field) { Offset = offset }),
        FieldKind.Category when field.Categories!.Keys.All(name => Cell.Truth(name) is not null) =>
            [new Feature(field.Column.Name, field)],
        FieldKind.Category => field.Categories!.OrderBy(category => category.Key, StringComparer.Ordinal)
            .Select(category =>
                new Feature($"{field.Column.Name}={category.Key}", field) { Category = category.Value }),
        _ => [new Feature(field.Column.Name, field)],
    };
}
