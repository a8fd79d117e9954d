namespace FlagTrick;

/// <summary>What a column of a record holds. Later versions may add kinds.</summary>
public enum ColumnKind
{
    /// <summary>A number, which is one feature.</summary>
    Number = 0,

    /// <summary>Yes or true, which is the feature 1; or no or false, which is 0.</summary>
    Truth = 1,

    /// <summary>A name. Each known one has a feature, which is 1 where the column has that name.</summary>
    Category = 2,

    /// <summary>A list of numbers, each of which is a feature.</summary>
    Vector = 3,
}

/// <summary>One column of the records that a model serves.</summary>
public sealed class InputColumn
{
    /// <summary>Describes a column.</summary>
    /// <param name="name">Its name; or empty, if the columns go by position.</param>
    /// <param name="kind">What it holds.</param>
    /// <param name="categories">For a category, the known names in the order of their features.</param>
    /// <param name="length">For a vector, its length.</param>
    public InputColumn(
        string name, ColumnKind kind = ColumnKind.Number, IEnumerable<string>? categories = null, int length = 1)
    {
        Require.Defined(kind);
        Require.InRange(length, 1, kind == ColumnKind.Vector ? int.MaxValue : 1);
        (Name, Kind, Categories) = (Require.NotNull(name), kind, [.. categories ?? []]);
        Length = kind == ColumnKind.Category ? Categories.Count : length;
        if ((kind == ColumnKind.Category) != (Categories.Count > 0)
            || Categories.OfType<string>().Distinct().Count() < Categories.Count)
        {
            throw Require.Error(
                nameof(categories), $"A column of categories, and no other, needs {nameof(categories)} that differ.");
        }
    }

    /// <summary>The name, as in a header or a JSON object.</summary>
    public string Name { get; }

    /// <summary>What it holds.</summary>
    public ColumnKind Kind { get; }

    /// <summary>The known names of a category; otherwise none.</summary>
    public IReadOnlyList<string> Categories { get; }

    /// <summary>How many features it gives.</summary>
    public int Length { get; }

    /// <summary>The names of those, such as <c>mass</c>, <c>island=Dream</c> or <c>v[3]</c>.</summary>
    public IEnumerable<string> FeatureNames => Kind switch
    {
        ColumnKind.Category => Categories.Select(category => $"{Name}={category}"),
        ColumnKind.Vector => Enumerable.Range(1, Length).Select(number => $"{Name}[{number}]"),
        _ => [Name],
    };
}
