namespace FlagTrick;

/// <summary>
/// The score that each share of a stream's ordinary rows exceeds, from the held-out scores of its history. Neighbouring
/// scores are alike, so there are too few independent ones to trust their far tail. Instead the score is a line in the
/// logarithm of the rate, through the quantiles at 50%, 90% and 99%.
/// </summary>
internal readonly struct AlarmLevels
{
    /// <summary>
    /// The cap on (q99 - median) / (q90 - median), for quantiles q of the scores. Gaussian rows give about 2, and more
    /// than the cap comes from faults in the history.
    /// </summary>
    private const double LongestTail = 3.5;

    /// <summary>A stretch that stays above median + this * (q90 - median) is a fault.</summary>
    private const double GrossTail = 2.5;

    /// <summary>
    /// From n rows, heights above the median are multiplied by 1 + 9 / sqrt(n). About one row in 32 is independent, so
    /// that is 1.6 standard errors.
    /// </summary>
    private const double Caution = 9;

    private readonly double median, tenth, hundredth;

    public AlarmLevels(Column scores, Arena arena)
    {
        (median, tenth, hundredth) = (scores.Median(arena), scores.Quantile(0.9, arena), scores.Quantile(0.99, arena));
        (double usual, double height) = (median, tenth - median);
        Gross = median + (GrossTail * height) + 1e-6;
        double widening = 1 + (Caution / Math.Sqrt(scores.Count));

        // A history of only a few windows overfits its own averages, so its scores are too low.
        double factor = 1 + Math.Pow(3 * MonitorSteps.Window / scores.Count, 2);

        // The floors serve a history in which nothing moves.
        hundredth = Math.Max(factor * (usual + (widening * Math.Min(hundredth - usual, LongestTail * height))), 1.02);
        tenth = Math.Max(factor * (usual + (widening * height)), 1);
        median = Math.Max(factor * usual, 0.5);
    }

    /// <summary>The score above which a lasting stretch of the history is taken for a fault.</summary>
    public double Gross { get; }

    public FalseAlarmCurve ToCurve() => FalseAlarmCurve.Through(ScoreAt);

    private double ScoreAt(double rate) => rate > 0.1
        ? tenth + ((median - tenth) * Math.Log(rate / 0.1, 5))
        : tenth + ((hundredth - tenth) * Math.Log10(0.1 / rate));
}
