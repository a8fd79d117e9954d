namespace FlagTrick;

/// <summary>Keeps the cells that a model writes within each feature's training range.</summary>
/// <param name="limits">Two rows: the least values, and the greatest.</param>
internal sealed class FillRange(double[] limits)
{
    public const string Part = "fill-range";

    private const string Name = "fill_range";

    /// <summary>The range of some rows. A feature that they never show is left free.</summary>
    public static FillRange Of(Samples samples)
    {
        int features = samples.Features;
        double[] limits = samples.IsSparse ? OfAllEntries(samples.Sparse) : FeatureRanges.Of(samples);
        for (int feature = 0; feature < features; feature++)
        {
            (double low, double high) = (limits[feature], limits[features + feature]);

            // A fill that is served as a float must not be rounded out of the range.
            float least = (float)low, most = (float)high;
            least = least < low ? MathF.BitIncrement(least) : least;
            most = most > high ? MathF.BitDecrement(most) : most;
            bool suitsFloats = least <= most && most - (double)least > 0.999 * (high - low);
            (limits[feature], limits[features + feature]) =
                low > high ? (double.MinValue, double.MaxValue) : suitsFloats ? (least, most) : (low, high);
        }

        return new(limits);
    }

    public static FillRange? Read(ModelReader reader, int features) =>
        reader.Parts.Contains(Part) ? new(reader.Array(Name, 2, features)) : null;

    public double Clamp(double value, int feature) =>
        Math.Min(Math.Max(value, limits[feature]), limits[(limits.Length / 2) + feature]);

    public void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Array(Name, limits, limits.Length / 2);
    }

    // Ratings share one scale, of which an item's few entries show only a part.
    private static double[] OfAllEntries(SparseView rows)
    {
        (double low, double high) = (double.MaxValue, double.MinValue);
        (int[] columns, double[] values) = ([], []);
        for (int row = 0; row < rows.Rows; row++)
        {
            int count = rows.EntriesOf(row);
            (columns, values) = count > values.Length ? (new int[2 * count], new double[2 * count]) : (columns, values);
            foreach (double value in values.AsSpan(0, rows.CopyRow(row, columns, values, true)))
            {
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
            }
        }

        return [.. Enumerable.Repeat(low, rows.Columns), .. Enumerable.Repeat(high, rows.Columns)];
    }
}
