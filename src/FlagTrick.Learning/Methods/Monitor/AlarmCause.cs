using System.Numerics;

namespace FlagTrick;

/// <summary>What the feature that is most to blame for an alarm has done. Later versions may add kinds.</summary>
public enum AlarmKind
{
    /// <summary>The row raised no alarm.</summary>
    None = 0,

    /// <summary>It jumped in this row. The first row of a large lasting change is a spike too.</summary>
    Spike = 1,

    /// <summary>It stays above or below its prediction.</summary>
    Shift = 2,

    /// <summary>It varies more than it did, or less.</summary>
    Spread = 3,

    /// <summary>It has repeated one value for far longer than it ever did in the history.</summary>
    Stuck = 4,

    /// <summary>Its values are of the usual size, but no longer follow the other features or its own past.</summary>
    Relation = 5,
}

/// <summary>Reads from a stream's state which features are behind its last score, and in what way.</summary>
internal static class AlarmCause
{
    /// <summary>
    /// A spike's error exceeds 1.5 times the one before, while the averages score below 1.25 times the usual threshold
    /// or under half of the row's score.
    /// </summary>
    public const double SpikeJump = 1.5, SpikeLasting = 1.25;

    /// <summary>In a shift, the average error is at least this share of the average magnitude.</summary>
    public const double OneSided = 0.6;

    /// <summary>
    /// Writes each feature's share of the score, and returns what the feature with the most has done.
    /// </summary>
    public static AlarmKind Find(
        MonitorModel monitor, ReadOnlySpan<StreamLanes> stream, in StreamSums sums, Span<double> shares)
    {
        ReadOnlySpan<FittedLanes> fitted = monitor.Lanes;
        bool isStuck = false;
        for (int block = 0; block < fitted.Length; block++)
        {
            isStuck |= Vector.GreaterThanAny(MonitorRow.Run(fitted[block], stream[block]), Vector<double>.One);
        }

        bool isSpike = sums.Now > Math.Max(monitor.Rule.High, SpikeJump * sums.Before)
            && (sums.Lasting < SpikeLasting * monitor.UsualThreshold || sums.Score > 2 * sums.Lasting);
        (double total, int worst) = (0, 0);
        for (int feature = 0; feature < shares.Length; feature++)
        {
            (int block, int lane) = Math.DivRem(feature, Vector<double>.Count);
            double run = MonitorRow.Run(fitted[block], stream[block])[lane];
            double square = isSpike
                ? Math.Pow(stream[block].Error[lane], 2)
                : Math.Pow(MonitorRow.Shift(fitted[block], stream[block])[lane], 2)
                    + Math.Pow(MonitorRow.Spread(fitted[block], stream[block])[lane], 2);

            // Squaring again mutes the many features that only have their usual noise.
            total += shares[feature] = !isStuck ? square * square : run > 1 ? run : 0;
            worst = shares[feature] > shares[worst] ? feature : worst;
        }

        Vectors.Scale(shares, total > 0 ? 1 / total : 0);
        (int own, int place) = Math.DivRem(worst, Vector<double>.Count);
        return isStuck ? AlarmKind.Stuck : isSpike ? AlarmKind.Spike : LastingKind(fitted[own], stream[own], place);
    }

    private static AlarmKind LastingKind(in FittedLanes fitted, in StreamLanes stream, int lane)
    {
        if (Math.Abs(stream.Mean[lane]) > OneSided * stream.Size[lane]
            && Math.Abs(MonitorRow.Shift(fitted, stream)[lane]) > Math.Abs(MonitorRow.Spread(fitted, stream)[lane]) / 2)
        {
            return AlarmKind.Shift;
        }

        // A relation is broken if the errors have grown, and the values have grown much less.
        double growth = (stream.Size[lane] + MonitorSteps.Quiet) / (fitted.Size[lane] + MonitorSteps.Quiet);
        return growth > 1 && stream.Level[lane] < fitted.Level[lane] * Math.Sqrt(growth)
            ? AlarmKind.Relation
            : AlarmKind.Spread;
    }
}
