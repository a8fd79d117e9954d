using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>What one stream remembers beside its features.</summary>
/// <remarks>A saved state stores these fields in this order, so the order must not change.</remarks>
[StructLayout(LayoutKind.Sequential)]
internal struct StreamSums()
{
    /// <summary>The rows seen, and the rows over which every centre is being learned anew, or 0.</summary>
    public double Count, Settling;

    /// <summary>The lengths of the last two whitened errors.</summary>
    public double Now, Before;

    /// <summary>The quick average of that length plus the shift. Each of the two is usually 1.</summary>
    public double Recent = 2;

    /// <summary>The part of the last score that the averages gave, and the whole of it.</summary>
    public double Lasting, Score;
}

/// <summary>
/// How a monitor's three views of a row's errors add up to a score: their length now, their average, which shows a
/// shift, and the change in their magnitude. Each is 1 on an ordinary row, and so is the score.
/// </summary>
/// <param name="Now">The mean of the first view.</param>
/// <param name="Shift">The mean of the second.</param>
/// <param name="Spread">The mean of the third.</param>
/// <param name="High">The length that one ordinary row in a hundred exceeds, over the mean length.</param>
internal readonly record struct ScoreRule(double Now, double Shift, double Spread, double High)
{
    /// <summary>A lasting error enters the averages at up to this many times <see cref="High"/>.</summary>
    public const double Cap = 3;

    /// <summary>The rows in the quick average.</summary>
    public const double Quick = 4;

    /// <summary>
    /// How much of an error's length enters the averages. A lone spike is clipped, so it does not linger.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public static double Taken(double now, double before, double high) =>
        double.MinNative(now, double.MinNative(double.MaxNative(before, high), Cap * high));

    /// <summary>Takes a row's length, and returns the share of its errors that enters the averages.</summary>
    [MethodImpl(Hot.Inline)]
    public double Begin(ref StreamSums sums, double length)
    {
        (sums.Before, sums.Now) = (sums.Now, length / Now);
        return sums.Now > High ? Taken(sums.Now, sums.Before, High) / sums.Now : 1;
    }

    /// <summary>Takes the row's other two views, and returns its score.</summary>
    [MethodImpl(Hot.Inline)]
    public double Finish(ref StreamSums sums, double shift, double spread)
    {
        double taken = Taken(sums.Now, sums.Before, High);
        sums.Recent += (taken + (shift / Shift) - sums.Recent) / Quick;
        sums.Lasting = (sums.Recent + (spread / Spread)) / 3;

        // What the averages did not take counts in this row only.
        return sums.Lasting + double.MinNative(sums.Now - taken, Cap * High);
    }
}
