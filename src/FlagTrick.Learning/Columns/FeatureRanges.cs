namespace FlagTrick;

/// <summary>Each feature's least and greatest observed value, over the rows that have weight.</summary>
internal static class FeatureRanges
{
    /// <summary>The least values, and then the greatest.</summary>
    public static double[] Of(Samples samples)
    {
        int features = samples.Features;
        double[] limits = Recycler.New<double>(2 * features), room = Recycler.Scratch<double>(features);
        Span<double> low = limits.AsSpan(0, features), high = limits.AsSpan(features);
        low.Fill(double.MaxValue);
        high.Fill(double.MinValue);
        foreach (RawBlock block in new BlockReader(samples))
        {
            for (int row = 0; row < block.Rows.Rows; row++)
            {
                if (block.Weights.IsEmpty || block.Weights[row] > 0)
                {
                    Extremes.Widen(Batch.Row<double>(block.Rows, row, room), low, high);
                }
            }
        }

        if (samples.Peers.Exist)
        {
            Vectors.Scale(low, -1);
            TakeLargest(limits, samples.Peers);
            Vectors.Scale(low, -1);
        }

        return limits;
    }

    // Processes can share only sums, so the maximum is found bit by bit, from the top, by a vote on each bit.
    private static void TakeLargest(double[] values, Peers peers)
    {
        ulong[] own = Array.ConvertAll(values, value => Order(BitConverter.DoubleToUInt64Bits(value), value < 0));
        (ulong[] largest, double[] votes) = (new ulong[own.Length], new double[own.Length]);
        for (ulong bit = 1UL << 63; bit > 0; bit >>= 1)
        {
            for (int index = 0; index < own.Length; index++)
            {
                votes[index] = own[index] >= (largest[index] | bit) ? 1 : 0;
            }

            peers.Sum(votes);
            for (int index = 0; index < own.Length; index++)
            {
                largest[index] |= votes[index] > 0 ? bit : 0;
            }
        }

        for (int index = 0; index < own.Length; index++)
        {
            bool isNegative = largest[index] >> 63 == 0;
            values[index] = BitConverter.UInt64BitsToDouble(isNegative ? ~largest[index] : largest[index] << 1 >> 1);
        }
    }

    // Whole numbers that are ordered as the doubles are.
    private static ulong Order(ulong bits, bool isNegative) => isNegative ? ~bits : bits | (1UL << 63);
}
