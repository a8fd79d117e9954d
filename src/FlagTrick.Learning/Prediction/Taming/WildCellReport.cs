namespace FlagTrick;

/// <summary>Counts wild cells, and names the first few.</summary>
internal sealed class WildCellReport
{
    private const int Named = 3;

    private readonly List<FormattableString> first = [];

    public int Count { get; private set; }

    /// <param name="value">The cell.</param>
    /// <param name="row">Its row among all the caller's.</param>
    /// <param name="feature">Its column, or null for a target.</param>
    /// <param name="names">The features' names, if there are any.</param>
    public void Add(double value, int row, int? feature, IReadOnlyList<string>? names)
    {
        if (Count++ < Named)
        {
            string column = feature is not int index ? "" : $", column {names?[index] ?? $"{index}"}";
            first.Add($"{value} at row {row}{column}");
        }
    }

    public ModelContents AddTo(ModelContents contents, string noun, string treatment)
    {
        string list = string.Join("; ", first.Select(FormattableString.Invariant));
        list += Count > Named ? "; and more" : "";
        string counted = Count == 1 ? $"1 wild {noun} was" : FormattableString.Invariant($"{Count} wild {noun}s were");
        return Count == 0 ? contents : contents.WithWarning(
            FitWarningKind.WildCells, null, $"{counted} {treatment}: {list}. Rows count from 0.");
    }
}
