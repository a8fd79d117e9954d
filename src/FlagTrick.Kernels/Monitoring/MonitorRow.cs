using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Numerics.Vector;
using Lanes = System.Numerics.Vector<double>;

namespace FlagTrick.Kernels;

/// <summary>The passes of <see cref="MonitorSteps"/> over one row, whose spans are padded to whole vectors.</summary>
internal static class MonitorRow
{
    [MethodImpl(Hot.Inline)]
    public static Span<Lanes> InLanes(Span<double> cells) => MemoryMarshal.Cast<double, Lanes>(cells);

    /// <summary>Writes what the stream believes of its last row.</summary>
    [MethodImpl(Hot.Inline)]
    public static void CopyPast(ReadOnlySpan<StreamLanes> stream, Span<Lanes> past)
    {
        for (int block = 0; block < stream.Length; block++)
        {
            past[block] = stream[block].Past1;
        }
    }

    /// <summary>
    /// Replaces a row's cells with their scaled errors of prediction, and returns whether one is NaN.
    /// </summary>
    /// <param name="fitted">The model.</param>
    /// <param name="stream">The state, which moves on by this row.</param>
    /// <param name="cells">The row.</param>
    /// <param name="fromOthers">The part of each feature's error that the others' last values predict.</param>
    /// <param name="settling">The rows over which every centre is being learned anew, or 0.</param>
    /// <param name="rates">How quickly each error's bias and variance follow it.</param>
    [MethodImpl(Hot.Kernel)]
    public static bool Errors(
        ReadOnlySpan<FittedLanes> fitted,
        Span<StreamLanes> stream,
        Span<Lanes> cells,
        ReadOnlySpan<Lanes> fromOthers,
        double settling,
        (double Bias, double Variance) rates)
    {
        Vector<long> seen = Vector<long>.AllBitsSet;
        for (int block = 0; block < fitted.Length; block++)
        {
            ref readonly FittedLanes own = ref fitted[block];
            Lanes errors = MonitorSteps.Predict(own, ref stream[block], cells[block] * own.Prescale, settling);
            seen &= MonitorSteps.IsSeen(errors);
            cells[block] =
                MonitorSteps.Adapt(own, ref stream[block], errors - fromOthers[block], rates) * own.InverseNow;
        }

        return seen != Vector<long>.AllBitsSet;
    }

    /// <summary>
    /// Corrects what is believed of missing cells by what the other cells say of them. Otherwise the next error of
    /// such a feature would seem to break its relation with those that it follows closely.
    /// </summary>
    /// <param name="fitted">The model.</param>
    /// <param name="stream">The state.</param>
    /// <param name="fills">The expected scaled error of each missing cell, and NaN for the others.</param>
    /// <param name="doubts">The share of a missing cell's variance that the others leave.</param>
    /// <param name="fromOthers">As for <see cref="Errors"/>.</param>
    [MethodImpl(Hot.Kernel)]
    public static void Believe(
        ReadOnlySpan<FittedLanes> fitted,
        Span<StreamLanes> stream,
        ReadOnlySpan<Lanes> fills,
        ReadOnlySpan<Lanes> doubts,
        ReadOnlySpan<Lanes> fromOthers)
    {
        for (int block = 0; block < fitted.Length; block++)
        {
            ref readonly FittedLanes own = ref fitted[block];
            Lanes error = (fills[block] / (own.InverseNow * own.InverseUnit)) + fromOthers[block];
            Vector<long> isFilled = MonitorSteps.IsSeen(error);
            stream[block].Past1 +=
                ConditionalSelect(isFilled, MonitorSteps.Limit(error, own.OwnUnit * MonitorSteps.Clip), Lanes.Zero);
            stream[block].Doubt *= ConditionalSelect(isFilled, doubts[block], Lanes.One);
        }
    }

    /// <summary>Adds a share of the whitened errors to their averages, and measures those.</summary>
    /// <returns>
    /// The 4-norm of the averaged errors, in which a shift of one feature among many stands out; the 2-norm of the
    /// changes of their magnitudes; and the longest run of repeats over its limit, or 0 if none has passed that.
    /// </returns>
    [MethodImpl(Hot.Kernel)]
    public static (double Shift, double Spread, double Run) Views(
        ReadOnlySpan<FittedLanes> fitted, Span<StreamLanes> stream, ReadOnlySpan<Lanes> errors, double share)
    {
        Lanes fourths = default, squares = default, runs = default;
        for (int block = 0; block < fitted.Length; block++)
        {
            ref readonly FittedLanes own = ref fitted[block];
            ref StreamLanes kept = ref stream[block];
            MonitorSteps.Average(ref kept.Mean, ref kept.Size, errors[block], share, own.Size);
            kept.Error = ConditionalSelect(MonitorSteps.IsSeen(errors[block]), errors[block], Lanes.Zero);
            Lanes shift = Shift(own, kept), spread = Spread(own, kept);
            fourths += shift * shift * (shift * shift);
            squares += spread * spread;
            runs = MaxNative(runs, Run(own, kept));
        }

        double longest = 0;
        for (int lane = 0; lane < Lanes.Count && GreaterThanAny(runs, Lanes.One); lane++)
        {
            longest = Math.Max(longest, runs[lane]);
        }

        return (Math.Sqrt(Math.Sqrt(Sum(fourths))), Math.Sqrt(Sum(squares)), longest);
    }

    [MethodImpl(Hot.Inline)]
    public static Lanes Shift(in FittedLanes fitted, in StreamLanes stream) => stream.Mean * fitted.InverseShift;

    [MethodImpl(Hot.Inline)]
    public static Lanes Spread(in FittedLanes fitted, in StreamLanes stream) =>
        MonitorSteps.Change(stream.Size, fitted.Size) * fitted.InverseSpread;

    /// <summary>A feature that has gone missing is no longer stuck.</summary>
    [MethodImpl(Hot.Inline)]
    public static Lanes Run(in FittedLanes fitted, in StreamLanes stream) => ConditionalSelect(
        GreaterThan(stream.Gap, new Lanes(MonitorSteps.Window)), Lanes.Zero, stream.Run * fitted.InverseRun);
}
