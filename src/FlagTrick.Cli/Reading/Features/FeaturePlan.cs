namespace FlagTrick.Cli.Reading.Features;

/// <summary>Which of a file's columns are read, and how.</summary>
/// <param name="Fields">The columns that may give features, in the table's order.</param>
/// <param name="Finder">Finds the file's columns, and refers to them.</param>
internal sealed record FeaturePlan(Field[] Fields, ColumnFinder Finder)
{
    public Column? Label { get; init; }

    /// <summary>The columns of a second view, which are the last fields.</summary>
    public Column[] Targets { get; init; } = [];

    /// <summary>The columns to copy in front of the results.</summary>
    public Column[] Kept { get; init; } = [];

    /// <summary>
    /// Whether the user or a model chose the features. If not, text and empty columns may be left out.
    /// </summary>
    public bool IsExact { get; init; }

    /// <summary>The features, if they are settled before the rows are read.</summary>
    public Feature[]? Features { get; init; }
}
