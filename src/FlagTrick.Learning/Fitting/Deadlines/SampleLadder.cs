namespace FlagTrick;

/// <summary>Chooses each sample's size from how long the last two took, so that the next ends in time.</summary>
/// <param name="total">The number of all the rows.</param>
/// <param name="most">The largest sample. Beyond it, all the rows are taken.</param>
internal struct SampleLadder(int total, int most)
{
    /// <summary>A sample is at most this many times the last, since a forecast holds no further.</summary>
    public const int Growth = 8;

    /// <summary>The share of the remaining time that a fit is planned to take.</summary>
    private const double Margin = 0.7;

    private const double LeastGrowth = 1.5;

    private (double Rows, double Seconds) last, earlier;

    /// <summary>The power of the rows by which the time grew between the last two fits.</summary>
    private readonly double Power => earlier.Rows == 0
        ? 1
        : Math.Clamp(Math.Log(last.Seconds / earlier.Seconds) / Math.Log(last.Rows / earlier.Rows), 1, 3);

    public void Record(int rows, TimeSpan time) => (earlier, last) = (last, (rows, Math.Max(time.TotalSeconds, 1e-6)));

    /// <summary>The rows to fit next, or 0 if no larger sample is likely to end in this time.</summary>
    public readonly int Next(TimeSpan remaining)
    {
        double seconds = remaining.TotalSeconds;

        // Going straight to all the rows risks all the time, so it must work even if the cost grows faster than seen.
        if (Forecast(total, earlier.Rows == 0 ? 2.5 : Power + 0.5) <= Margin * seconds)
        {
            return total;
        }

        for (double rows = Growth * last.Rows; rows >= LeastGrowth * last.Rows; rows /= 1.1)
        {
            if (Forecast(Round(rows), Power) <= Margin * seconds)
            {
                return Round(rows);
            }
        }

        // The last fit's time may have gone into compiling code, so a larger one may well be quicker.
        return seconds > (earlier.Rows == 0 ? 0 : last.Seconds) ? Round(2 * last.Rows) : 0;
    }

    /// <summary>The sample of about this size.</summary>
    public readonly int Round(double rows) => rows > most ? total : (int)rows;

    private readonly double Forecast(double rows, double power)
    {
        // Part of a fit's time does not depend on its rows. Two fits show how much.
        double perRow = earlier.Rows == 0 || Power > 1
            ? last.Seconds / last.Rows
            : Math.Max((last.Seconds - earlier.Seconds) / (last.Rows - earlier.Rows), 0.1 * last.Seconds / last.Rows);
        return last.Seconds + (perRow * last.Rows * (Math.Pow(rows / last.Rows, power) - 1));
    }
}
