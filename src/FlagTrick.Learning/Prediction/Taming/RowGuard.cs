namespace FlagTrick;

/// <summary>
/// Replaces a wild cell by its column's median before the voters see the row. It belongs to the predictor and not to
/// its model, whose score must still show such a cell.
/// </summary>
/// <param name="bounds">Three rows: the least sound values, the greatest, and the medians.</param>
internal sealed class RowGuard(double[] bounds)
{
    public const string Part = "wild-cell-fence";

    private const string Name = "fence";

    private readonly int features = bounds.Length / 3;

    public static RowGuard Of(Fence[] fences) => new(
    [
        .. fences.Select(fence => fence.Low),
        .. fences.Select(fence => fence.High),
        .. fences.Select(fence => fence.Median),
    ]);

    public static RowGuard? Read(ModelReader reader, int features) =>
        reader.Parts.Contains(Part) ? new(reader.Array(Name, 3, features)) : null;

    /// <summary>Changes the row in place. An infinity stays, for the model to refuse.</summary>
    public void Apply(Span<double> row)
    {
        ReadOnlySpan<double> low = bounds.AsSpan(0, features), high = bounds.AsSpan(features, features);
        for (int feature = 0; feature < low.Length; feature++)
        {
            if ((row[feature] < low[feature] || row[feature] > high[feature]) && double.IsFinite(row[feature]))
            {
                row[feature] = bounds[(2 * features) + feature];
            }
        }
    }

    public Node Describe(Node row)
    {
        Node isWild = row.IsBelow(bounds[..features]) + row.IsAbove(bounds[features..^features]);
        return (row * (1 - isWild)) + (isWild * bounds[^features..]);
    }

    public void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Array(Name, bounds, features);
    }
}
