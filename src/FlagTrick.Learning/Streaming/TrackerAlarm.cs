namespace FlagTrick;

/// <summary>
/// A tracker's alarm rule. A row can be far from the recent ones by leaving the flag, or by going too far along one of
/// its axes, where its distance from the flag shows nothing. Both count toward its alarm score.
/// </summary>
internal sealed class TrackerAlarm(int features, int dimension)
{
    public const string Part = "tracker-alarm";

    /// <summary>The recent rows that set the threshold and the reaches.</summary>
    public const int RecentRows = 512;

    /// <summary>Those are renewed after this many rows. Until the first renewal no row is an outlier.</summary>
    public const int RenewalRows = 100;

    /// <summary>An axis's reach is this times the 90% quantile of |coordinate|: 5 deviations of a Gaussian.</summary>
    private const double ReachFactor = 3;

    /// <summary>A score below this share of the row's distance from the centre is rounding.</summary>
    private const double Resolution = 1e-10;

    private readonly double[] magnitudes = new double[dimension * RecentRows];
    private readonly double[] reaches = [.. Enumerable.Repeat(double.MaxValue, dimension)];
    private readonly double[] lastOrdinary = new double[features];
    private double lastOrdinaryScore = double.MaxValue;
    private long rows;

    public double Threshold { get; set; } = double.MaxValue;

    /// <summary>Whether the rows are one feature and a zero, since a flag needs a space of two.</summary>
    public bool IsPadded { get; set; }

    public double Score { get; private set; }

    public bool IsOutlier { get; private set; }

    /// <param name="row">The row as it came.</param>
    /// <param name="residual">Its distance from the flag.</param>
    /// <param name="coordinates">Its coordinates along the flag.</param>
    public void Judge(ReadOnlySpan<double> row, double residual, ReadOnlySpan<double> coordinates)
    {
        Score = residual;
        for (int axis = 0; axis < dimension; axis++)
        {
            double magnitude = magnitudes[(axis * RecentRows) + (rows % RecentRows)] = Math.Abs(coordinates[axis]);
            Score = magnitude > reaches[axis] ? double.Hypot(Score, magnitude - reaches[axis]) : Score;
        }

        // An outlier drags the centre of an idle stream a little, which must not make the idle row an outlier too.
        Score = row.SequenceEqual(lastOrdinary) ? Math.Min(Score, lastOrdinaryScore) : Score;
        IsOutlier = Score > Threshold + (Resolution * Vectors.MaxAbs(coordinates));
        rows++;
        if (!IsOutlier && !TensorPrimitives.IsNaNAny(row))
        {
            row.CopyTo(lastOrdinary);
            lastOrdinaryScore = Score;
        }
    }

    /// <summary>
    /// Sets the threshold from the recent distances from the flag, and the reaches from the recent rows.
    /// </summary>
    public void Renew(ReadOnlySpan<double> residuals, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        double median = new Column(residuals).Median(arena);
        Threshold = ScoreSample.Fence(median, new Column(residuals).DistancesFrom(median, arena).Median(arena));
        for (int axis = 0; axis < dimension && rows >= RenewalRows; axis++)
        {
            var recent = new Column(magnitudes.AsSpan(axis * RecentRows, (int)Math.Min(rows, RecentRows)));
            reaches[axis] = ReachFactor * recent.Quantile(0.9, arena);
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Array("alarm_magnitudes", magnitudes, RecentRows);
        writer.Array("alarm_reaches", reaches);
        writer.Array("alarm_row", lastOrdinary);
        writer.Array("alarm_values", [rows, Threshold, Score, IsOutlier ? 1 : 0, lastOrdinaryScore, IsPadded ? 1 : 0]);
    }

    public void Read(ModelReader reader)
    {
        reader.Array("alarm_magnitudes", dimension, RecentRows).CopyTo(magnitudes, 0);
        reader.NotNegatives("alarm_reaches", dimension).CopyTo(reaches, 0);
        reader.Array("alarm_row", features).CopyTo(lastOrdinary, 0);
        double[] values = reader.NotNegatives("alarm_values", 6);
        ModelReader.Check(values[0] < 1e18 && !magnitudes.Any(value => value < 0), "its alarm rule is out of range");
        (rows, Threshold, Score, IsOutlier, lastOrdinaryScore) =
            ((long)values[0], values[1], values[2], values[3] > 0, values[4]);
        IsPadded = values[5] > 0 && features == 2;
    }
}
