namespace FlagTrick;

/// <summary>
/// Each feature's mean, variance and range, from one pass. It stands in for several careful passes when the rows are
/// plain: in memory, unweighted, finite and of ordinary size. A refit of the same shape reuses its buffers.
/// </summary>
internal sealed class FeatureProfile(int features)
{
    /// <summary>Within this factor of 1, a sum of squares has neither overflowed nor lost its small terms.</summary>
    private const double SafeRange = 1e200;

    public double[] Means { get; } = Recycler.New<double>(features);

    public double[] Variances { get; } = Recycler.New<double>(features);

    /// <summary>The least values, and then the greatest.</summary>
    public double[] Limits { get; } = Recycler.New<double>(2 * features);

    /// <summary>The number of rows.</summary>
    public int Count { get; private set; }

    /// <returns>Whether the rows were plain. If not, the profile holds nothing.</returns>
    public bool TryLearn(Samples samples, Arena arena)
    {
        Count = samples.Count;
        if (Count == 0 || samples.IsSparse || !samples.Weights.IsEmpty || samples.Peers.Exist)
        {
            return false;
        }

        using Arena.Scope scope = arena.Open();
        var sums = new ColumnProfile(samples.Rows.Data, arena);
        sums.Least.CopyTo(Limits);
        sums.Greatest.CopyTo(Limits.AsSpan(features));
        for (int feature = 0; feature < features; feature++)
        {
            double offset = sums.Offsets[feature] / Count, square = sums.Squares[feature] / Count;
            Means[feature] = sums.Origin[0, feature] + offset;
            Variances[feature] = square - (offset * offset);
            bool isConstant = square == 0 && Limits[feature] == Limits[features + feature];
            if (!isConstant
                && !(square is > 1 / SafeRange and < SafeRange && Variances[feature] > Rounding.Cancellation * square))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The rows' sum of squares, after they are centred and scaled.</summary>
    public double Squares(ReadOnlySpan<double> center, ReadOnlySpan<double> scale)
    {
        double sum = 0;
        for (int feature = 0; feature < features; feature++)
        {
            double offset = (Means[feature] - center[feature]) / scale[feature];
            sum += (Variances[feature] / scale[feature] / scale[feature]) + (offset * offset);
        }

        return Count * sum;
    }
}
