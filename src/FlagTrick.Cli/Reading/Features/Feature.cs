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

    /// <summary>Its column as a new model will describe it. The features of one column share this.</summary>
    public InputColumn? Input { get; init; }

    /// <summary>The features of a field whose categories are all known.</summary>
    public static IEnumerable<Feature> Of(Field field)
    {
        InputColumn input = Describe(field);
        return input.FeatureNames.Select((name, index) => input.Kind == ColumnKind.Category
            ? new Feature(name, field) { Category = field.Categories![input.Categories[index]], Input = input }
            : new Feature(name, field) { Offset = index, Input = input });
    }

    private static InputColumn Describe(Field field) => field.Kind switch
    {
        FieldKind.Vector => new(field.Column.Name, ColumnKind.Vector, length: field.Length),
        FieldKind.Category when field.Categories!.Keys.All(name => CellWords.Truth(name) is not null) =>
            new(field.Column.Name, ColumnKind.Truth),
        FieldKind.Category =>
            new(field.Column.Name, ColumnKind.Category, field.Categories!.Keys.Order(StringComparer.Ordinal)),
        _ => new(field.Column.Name, field.HasTruths ? ColumnKind.Truth : ColumnKind.Number),
    };
}
