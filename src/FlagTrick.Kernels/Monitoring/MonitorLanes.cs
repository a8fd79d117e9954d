using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;

namespace FlagTrick.Kernels;

/// <summary>What a monitor has learned about as many features as a vector holds.</summary>
/// <remarks>A model file stores these fields in this order, so the order must not change.</remarks>
[StructLayout(LayoutKind.Sequential)]
internal struct FittedLanes
{
    /// <summary>A power of two that brings the feature near 1. The next three fields are in its units.</summary>
    public Lanes Prescale;

    /// <summary>The usual level, and the deviation about it with its reciprocal. Those are 0 for a constant.</summary>
    public Lanes Center, Scale, InverseScale;

    /// <summary>The share of each deviation that a drifting feature's centre follows; otherwise 0.</summary>
    public Lanes Gain;

    /// <summary>
    /// The rows over which a new stream learns its own centre, if the history's streams differed in it.
    /// </summary>
    public Lanes Settling;

    /// <summary>The weights of the feature's last four values in its prediction.</summary>
    public Lanes Lag1, Lag2, Lag3, Lag4;

    /// <summary>The deviation of that prediction's error, as a share of the scale.</summary>
    public Lanes OwnUnit;

    /// <summary>The reciprocal of the error's deviation, once the other features have had their say.</summary>
    public Lanes InverseUnit;

    /// <summary>The reciprocal of the longest run of repeats that is not stuck; 0 if none is.</summary>
    public Lanes InverseRun;

    /// <summary>The usual magnitudes of the whitened error, and of the standardised value.</summary>
    public Lanes Size, Level;

    /// <summary>
    /// The reciprocals of the usual sizes of the three views: the error now, its average and its spread.
    /// </summary>
    public Lanes InverseNow, InverseShift, InverseSpread;
}

/// <summary>What one stream remembers about as many features as a vector holds.</summary>
/// <remarks>A saved state stores these fields in this order, so the order must not change.</remarks>
[StructLayout(LayoutKind.Sequential)]
internal struct StreamLanes
{
    /// <summary>The present centre, and the last value that was seen.</summary>
    public Lanes Center, Last;

    /// <summary>Counts: the repeats of that value, all the values seen, and the rows since the last one.</summary>
    public Lanes Run, Age, Gap;

    /// <summary>The extra variance of a prediction that rests on guesses, as a share of the usual variance.</summary>
    public Lanes Doubt;

    /// <summary>The last standardised value; and the last four as they are believed, with spikes cut down.</summary>
    public Lanes Standard, Past1, Past2, Past3, Past4;

    /// <summary>The slowly adapting mean of the error, and its variance above the usual 1.</summary>
    public Lanes Bias, Variance;

    /// <summary>The last whitened error, and the recent averages of it and of its magnitude.</summary>
    public Lanes Error, Mean, Size;

    /// <summary>The recent average magnitude of the standardised value.</summary>
    public Lanes Level;

    public StreamLanes(in FittedLanes fitted) =>
        (Center, Last, Size, Level) = (fitted.Center, fitted.Center, fitted.Size, fitted.Level);
}

/// <summary>
/// Converts between structs of lanes and a table with a row for each field, which has no vector width.
/// </summary>
internal static class LaneTable
{
    /// <summary>The structs that hold a number of features.</summary>
    public static int Blocks(int features) => (features + Lanes.Count - 1) / Lanes.Count;

    public static int Fields<T>()
        where T : unmanaged => Unsafe.SizeOf<T>() / Unsafe.SizeOf<Lanes>();

    public static double[] ToTable<T>(ReadOnlySpan<T> blocks, int features)
        where T : unmanaged
    {
        double[] table = new double[checked(Fields<T>() * features)];
        ReadOnlySpan<double> cells = MemoryMarshal.Cast<T, double>(blocks);
        for (int index = 0; index < table.Length; index++)
        {
            table[index] = cells[Place<T>(index / features, index % features)];
        }

        return table;
    }

    /// <summary>The lanes beyond the last feature are 0, as for a constant.</summary>
    public static T[] FromTable<T>(double[] table, int features)
        where T : unmanaged
    {
        T[] blocks = Recycler.New<T>(Blocks(features));
        Span<double> cells = MemoryMarshal.Cast<T, double>(blocks.AsSpan());
        for (int index = 0; index < table.Length; index++)
        {
            cells[Place<T>(index / features, index % features)] = table[index];
        }

        return blocks;
    }

    private static int Place<T>(int field, int feature)
        where T : unmanaged =>
        (((feature / Lanes.Count * Fields<T>()) + field) * Lanes.Count) + (feature % Lanes.Count);
}
