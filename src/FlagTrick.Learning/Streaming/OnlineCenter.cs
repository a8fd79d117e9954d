namespace FlagTrick;

/// <summary>
/// A decaying mean of rows with missing cells. For the median, a row pulls no harder than one at the typical
/// distance, which is Huber's estimate of location.
/// </summary>
internal sealed class OnlineCenter(int features, Centering centering)
{
    private readonly double[] values = new double[features];
    private readonly double[] counts = new double[features];
    private double typicalDistance;
    private double distanceCount;

    public ReadOnlySpan<double> Values => values;

    public Centering Centering => centering;

    /// <summary>Starts at a centre, which counts as <paramref name="weight"/> rows.</summary>
    public void StartAt(ReadOnlySpan<double> center, double weight)
    {
        center.CopyTo(values);
        Array.Fill(counts, weight);
    }

    public void Write(ModelWriter writer)
    {
        writer.Array("center", values);
        writer.Array("center_weights", [.. counts, typicalDistance, distanceCount]);
    }

    public void Read(ModelReader reader)
    {
        reader.Array("center", features).CopyTo(values, 0);
        double[] weights = reader.NotNegatives("center_weights", features + 2);
        weights.AsSpan(..^2).CopyTo(counts);
        (typicalDistance, distanceCount) = (weights[^2], weights[^1]);
    }

    /// <summary>Writes row - centre. A feature's first value becomes its centre.</summary>
    public void Subtract(ReadOnlySpan<double> row, Span<double> result)
    {
        for (int feature = 0; feature < features; feature++)
        {
            bool isFirst = counts[feature] == 0 && centering != Centering.None && !double.IsNaN(row[feature]);
            values[feature] = isFirst ? row[feature] : values[feature];
            result[feature] = row[feature] - values[feature];
        }
    }

    public void Update(ReadOnlySpan<double> row, double distance, double decay)
    {
        if (centering == Centering.None)
        {
            return;
        }

        if (distance > 0)
        {
            distanceCount = (decay * distanceCount) + 1;
            double clipped = typicalDistance > 0 ? Math.Min(distance, 3 * typicalDistance) : distance;
            typicalDistance += (clipped - typicalDistance) / distanceCount;
        }

        double pull = centering == Centering.Mean || distance <= typicalDistance ? 1 : typicalDistance / distance;
        for (int feature = 0; feature < features; feature++)
        {
            if (!double.IsNaN(row[feature]))
            {
                counts[feature] = (decay * counts[feature]) + 1;
                values[feature] += pull * (row[feature] - values[feature]) / counts[feature];
            }
        }
    }
}
