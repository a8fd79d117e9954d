namespace FlagTrick;

/// <summary>The share of ordinary rows that score above each value, learned from rows that a fit did not see.</summary>
/// <remarks>
/// Where there are enough such rows it is their own distribution, as for the conformal p-values of Bates and others
/// (2021). Beyond them the tail is continued. The curve is a broken line of score against depth, sqrt(-2 ln p), on
/// which a Gaussian's tail is nearly straight.
/// </remarks>
internal sealed class FalseAlarmCurve
{
    /// <summary>The false-alarm rate unless the caller sets one.</summary>
    public const double UsualRate = 0.01;

    private const string Name = "alarm_curve";

    /// <summary>The depth between two knots.</summary>
    private const double Spacing = 0.125;

    /// <summary>The knots reach a p-value of 1e-14.</summary>
    private const int Knots = 65;

    /// <summary>A log score this many deviations above the mean of the lower ones may be the first outlier.</summary>
    private const double Detached = 3.5;

    /// <summary>It is one only if the median from it upward is this far out, beyond an ordinary tail.</summary>
    private const double FarDetached = 5.5;

    /// <summary>The tail is fitted to the top tenth of the scores, within these counts.</summary>
    private const int FewestTailRows = 15, MostTailRows = 300;

    /// <summary>Few rows give an uncertain tail, so with n of them its slope is multiplied by 1 + 14/n.</summary>
    private const double CautionRows = 14;

    /// <summary>The least rise from knot to knot, so that scores that tie up to rounding are not flagged.</summary>
    private const double LeastRise = 1e-5;

    private readonly double[] knots;

    private FalseAlarmCurve(double[] knots) => this.knots = knots;

    /// <param name="scores">The scores of rows that the detector did not see. They are sorted in place.</param>
    /// <param name="weights">Their weights, which move with them.</param>
    /// <param name="surelyOrdinary">A share of the weight, at least half, whose low scores are not outliers'.</param>
    /// <param name="setAside">Receives the share of the weight that was taken for outliers.</param>
    public static FalseAlarmCurve Fit(
        Span<double> scores, Span<double> weights, double surelyOrdinary, out double setAside)
    {
        scores.Sort(weights);
        double whole = TensorPrimitives.Sum<double>(weights);
        int count = CountOrdinary(scores, weights, surelyOrdinary * whole);
        double total = TensorPrimitives.Sum<double>(weights[..count]);
        setAside = 1 - (total / whole);

        // A row's p-value counts the weight above it and half of its own.
        double[] depths = Recycler.Scratch<double>(scores.Length);
        double above = 0;
        for (int row = count - 1; row >= 0; above += weights[row--])
        {
            depths[row] = Depth((above + (weights[row] / 2)) / total);
        }

        int anchor = count - 1 - Math.Min(Math.Clamp(count / 10, FewestTailRows, MostTailRows), count / 2);
        (double rise, double run) = (0, 0);
        for (int row = anchor + 1; row < count; row++)
        {
            rise += weights[row] * (Math.Sqrt(scores[row]) - Math.Sqrt(scores[anchor]));
            run += weights[row] * (depths[row] - depths[anchor]);
        }

        double slope = run > 0 ? rise / run * (1 + (CautionRows / count)) : 0;
        double[] knots = new double[Knots];
        for (int knot = 1, row = 0; knot < Knots; knot++)
        {
            double depth = knot * Spacing;
            while (row < anchor && depths[row] < depth)
            {
                row++;
            }

            double root = Math.Sqrt(scores[row]) + (slope * Math.Max(0, depth - depths[anchor]));
            knots[knot] = Above(knots[knot - 1], root * root);
        }

        return new(knots);
    }

    /// <summary>The curve that follows a function from a rate to its score.</summary>
    public static FalseAlarmCurve Through(Func<double, double> scoreAt)
    {
        double[] knots = new double[Knots];
        for (int knot = 1; knot < Knots; knot++)
        {
            knots[knot] = Above(knots[knot - 1], scoreAt(Math.Exp(-Math.Pow(knot * Spacing, 2) / 2)));
        }

        return new(knots);
    }

    public static FalseAlarmCurve Read(ModelReader reader)
    {
        double[] knots = reader.Array(Name, Knots);
        ModelReader.Check(
            knots[0] == 0 && knots.Zip(knots[1..]).All(pair => pair.First < pair.Second), $"{Name} does not rise");
        return new(knots);
    }

    public void Write(ModelWriter writer) => writer.Array(Name, knots);

    public double PValue(double score)
    {
        int found = Array.BinarySearch(knots, score);
        int left = Math.Clamp(found < 0 ? ~found - 1 : found, 0, Knots - 2);
        double depth = Spacing * (left + ((score - knots[left]) / (knots[left + 1] - knots[left])));
        return Math.Exp(-depth * depth / 2);
    }

    public double ScoreAt(double rate)
    {
        double place = Depth(rate) / Spacing;
        int left = Math.Min((int)place, Knots - 2);
        return knots[left] + ((place - left) * (knots[left + 1] - knots[left]));
    }

    private static double Depth(double rate) => Math.Sqrt(-2 * Math.Log(rate));

    private static double Above(double last, double score) => Math.Max(score, last + (LeastRise * (1 + last)));

    // A forward search: from the lowest scores, take in each next score while it is near those taken. A long tail is
    // taken in whole, since it widens the deviation as it goes; scores beyond a gap are not.
    private static int CountOrdinary(ReadOnlySpan<double> scores, ReadOnlySpan<double> weights, double leastWeight)
    {
        (double weight, double mean, double squares) = (0, 0, 0);
        for (int row = 0; row < scores.Length; row++)
        {
            // The offset keeps scores near 0 from spreading the logarithms.
            double value = Math.Log(0.5 + scores[row]);
            double caution = 1 + (CautionRows / 2 / row);
            double deviation = (caution * Math.Sqrt(squares / weight)) + LeastRise;
            if (weight > leastWeight
                && value - mean > Detached * deviation
                && Math.Log(0.5 + scores[(row + scores.Length) / 2]) - mean > FarDetached * deviation / caution)
            {
                return row;
            }

            weight += weights[row];
            double difference = value - mean;
            mean += difference * weights[row] / weight;
            squares += weights[row] * difference * (value - mean);
        }

        return scores.Length;
    }
}
