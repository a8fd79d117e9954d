namespace FlagTrick;

/// <summary>Weighted training scores, and the outlier threshold that they give.</summary>
internal sealed class ScoreSample(Peers peers, int expected)
{
    /// <summary>Scores this close, relatively, differ only by rounding.</summary>
    private const double TieMargin = 1e-6;

    /// <summary>The relative error of a sum of weights, which must not move a quantile to the next row.</summary>
    private const double WeightRounding = 1e-12;

    /// <summary>Three Gaussian standard deviations, in median absolute deviations.</summary>
    private const double Deviations = 3 * Column.DeviationsInMedian;

    private double[] room = Recycler.Scratch<double>(expected);
    private int count;
    private List<double>? weights;
    private double commonWeight;
    private double? middle;

    public bool IsEmpty => count == 0;

    /// <summary>The number of scores in all processes, if they are of a sample of the rows.</summary>
    public long? SampledRows { get; set; }

    private Span<double> Scores => room.AsSpan(0, count);

    /// <summary>Scores of equal weight, in one process.</summary>
    public static ScoreSample Of(ReadOnlySpan<double> scores)
    {
        var sample = new ScoreSample(default, scores.Length) { commonWeight = 1, count = scores.Length };
        scores.CopyTo(sample.room);
        return sample;
    }

    /// <summary>The scores of dense rows in one process, or of a sample if they are very many.</summary>
    public static ScoreSample Of(RowScore score, Samples samples, long seed)
    {
        var sample = new ScoreSample(default, Math.Min(samples.Count, SampleSizes.MostScored));
        var thinning = new Sampler.Thinning(samples, SampleSizes.MostScored, seed);
        double[] cells = new double[samples.Features];
        foreach (RawBlock block in new BlockReader(samples))
        {
            for (int row = 0; row < block.Rows.Rows; row++)
            {
                if (thinning.Weigh(block, row) is > 0 and double weight
                    && Batch.Row<double>(block.Rows, row, cells) is var own && !TensorPrimitives.IsNaNAll(own))
                {
                    Cutoff.Check(16L * cells.Length);
                    sample.Add(score.Score(own), weight);
                }
            }
        }

        sample.SampledRows = thinning.IsPartial ? sample.count : null;
        return sample;
    }

    /// <summary>The usual threshold. Its margin keeps rows that tie with the median from being outliers.</summary>
    public static double Fence(double median, double medianDeviation) =>
        (median * (1 + TieMargin)) + (Deviations * medianDeviation);

    public void Add(double score, double weight)
    {
        commonWeight = IsEmpty ? weight : commonWeight;
        weights ??= weight == commonWeight ? null : [.. Enumerable.Repeat(commonWeight, count)];
        weights?.Add(weight);
        if (count == room.Length)
        {
            Array.Resize(ref room, (2 * count) + 16);
        }

        room[count++] = score;
    }

    /// <summary>Call it only after the last score is added.</summary>
    public double Median() => middle ??= Quantile(0.5);

    /// <summary>The outlier threshold. It may overwrite the scores.</summary>
    public double Threshold(double? contamination)
    {
        if (contamination is double share)
        {
            return Cut(1 - share);
        }

        double median = Median();
        Span<double> deviations = Scores;
        TensorPrimitives.Subtract(deviations, median, deviations);
        TensorPrimitives.Abs(deviations, deviations);

        return Fence(median, Quantile(0.5));
    }

    // The score that leaves this share of the weight unflagged. Rows that tie across the cut cannot be told apart, so
    // all of them are flagged, unless they are most of the rows.
    private double Cut(double share)
    {
        double cut = Quantile(share);
        double total = WeightUpTo(double.PositiveInfinity);
        double below = WeightUpTo(cut * (1 - TieMargin));
        double through = WeightUpTo(cut);
        double tied = room.Take(count).Count(score => score <= cut && score > cut * (1 - TieMargin));
        peers.Sum(new Span<double>(ref tied));
        bool crosses = through > share * total * (1 + WeightRounding);
        if (!crosses || tied < 2 || below == 0 || through - below > total / 2)
        {
            return cut;
        }

        // Halfway down to the next score, so that the tied rows are flagged in single precision too.
        return (cut + Quantile(below / total)) / 2;
    }

    // The least score that has this share of the weight at or below it.
    private double Quantile(double share)
    {
        if (weights is null && !peers.Exist)
        {
            int rank = (int)Math.Ceiling(share * count * (1 - WeightRounding)) - 1;
            return Selection.Rank(Scores, Math.Clamp(rank, 0, count - 1));
        }

        double wanted = share * WeightUpTo(double.PositiveInfinity) * (1 - WeightRounding);

        // Non-negative doubles are ordered as their bits are, and bisecting those needs only sums.
        long low = 0;
        long high = BitConverter.DoubleToInt64Bits(double.MaxValue);
        while (low < high)
        {
            long middle = low + ((high - low) / 2);
            (low, high) =
                WeightUpTo(BitConverter.Int64BitsToDouble(middle)) >= wanted ? (low, middle) : (middle + 1, high);
        }

        return BitConverter.Int64BitsToDouble(low);
    }

    private double WeightUpTo(double limit)
    {
        double total = 0;
        for (int index = 0; index < count; index++)
        {
            total += room[index] <= limit ? weights?[index] ?? commonWeight : 0;
        }

        peers.Sum(new Span<double>(ref total));
        return total;
    }
}
