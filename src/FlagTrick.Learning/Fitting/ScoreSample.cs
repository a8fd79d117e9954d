using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>Weighted training scores, thinned evenly beyond four million, and the outlier threshold that they give.</summary>
internal sealed class ScoreSample(Peers peers, int expected)
{
    private const int MaxScores = 1 << 22;

    /// <summary>Three standard deviations, were the scores Gaussian, in median absolute deviations.</summary>
    private const double Deviations = 3 * 1.4826;

    private readonly List<double> scores = new(Math.Min(expected, MaxScores));
    private List<double>? weights;
    private long seen;
    private long step = 1;

    public void Add(double score, double weight)
    {
        if (seen++ % step != 0)
        {
            return;
        }

        weights ??= weight == 1 ? null : [.. Enumerable.Repeat(1.0, scores.Count)];
        weights?.Add(weight);
        scores.Add(score);
        if (scores.Count == MaxScores)
        {
            Halve(scores);
            Halve(weights);
            step *= 2;
        }
    }

    /// <summary>Uses up the scores.</summary>
    public double Threshold(double? contamination)
    {
        if (contamination is double share)
        {
            return Quantile(1 - share);
        }

        double median = Quantile(0.5);
        foreach (ref double score in CollectionsMarshal.AsSpan(scores))
        {
            score = Math.Abs(score - median);
        }

        // The margin keeps rows that tie with the median, up to rounding, from being outliers.
        return (median * (1 + 1e-6)) + (Deviations * Quantile(0.5));
    }

    private static void Halve(List<double>? values)
    {
        for (int index = 0; values is not null && index < MaxScores / 2; index++)
        {
            values[index] = values[2 * index];
        }

        values?.RemoveRange(MaxScores / 2, MaxScores / 2);
    }

    // The least score that has this share of the weight at or below it.
    private double Quantile(double share)
    {
        double wanted = share * WeightUpTo(double.PositiveInfinity) * (1 - 1e-12);
        if (weights is null && !peers.Exist)
        {
            return Selection.Rank(CollectionsMarshal.AsSpan(scores), Math.Clamp((int)Math.Ceiling(wanted / step) - 1, 0, scores.Count - 1));
        }

        // Non-negative doubles are ordered as their bits are, and bisecting those needs only sums.
        long low = 0;
        long high = BitConverter.DoubleToInt64Bits(double.MaxValue);
        while (low < high)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = WeightUpTo(BitConverter.Int64BitsToDouble(middle)) >= wanted ? (low, middle) : (middle + 1, high);
        }

        return BitConverter.Int64BitsToDouble(low);
    }

    private double WeightUpTo(double limit)
    {
        double total = 0;
        for (int index = 0; index < scores.Count; index++)
        {
            total += scores[index] <= limit ? weights?[index] ?? 1 : 0;
        }

        total *= step;
        peers.Sum(new Span<double>(ref total));
        return total;
    }
}
