using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using Lanes = System.Numerics.Vector<double>;

namespace FlagTrick.Kernels;

/// <summary>
/// The arithmetic that a monitor does for each feature of each row. A fit replays its history through the same steps.
/// NaN is a missing cell. Monitor.h, in Learning, repeats these steps in C.
/// </summary>
internal static class MonitorSteps
{
    /// <summary>The rows in the averages of errors, and in a drifting centre. A longer gap forgets the past.</summary>
    public const double Window = 16;

    /// <summary>One value moves the believed past by at most this many deviations of its error.</summary>
    public const double Clip = 4;

    /// <summary>
    /// Added to an average magnitude, so that a feature that falls silent has changed by a finite amount.
    /// </summary>
    public const double Quiet = 0.05;

    /// <summary>The bound on a prescaled value, which keeps squares finite.</summary>
    public const double Huge = 1e100;

    /// <summary>A value that is more deviations out counts as this many.</summary>
    public const double Far = 1e3;

    /// <summary>Keeps a decaying average from ending among the subnormal numbers, which are slow.</summary>
    public const double Tiny = 1e-30;

    [MethodImpl(Hot.Inline)]
    public static Vector<long> IsSeen(Lanes cells) => Vector.Equals(cells, cells);

    /// <summary>Limits magnitudes. The cells must not be NaN.</summary>
    [MethodImpl(Hot.Inline)]
    public static Lanes Limit(Lanes cells, Lanes bound) => MinNative(MaxNative(cells, -bound), bound);

    /// <summary>
    /// Takes prescaled cells, and returns each one's error from its own past, in the feature's deviations.
    /// </summary>
    /// <param name="fitted">The model.</param>
    /// <param name="stream">The state, which moves on by this row.</param>
    /// <param name="cells">The row's cells.</param>
    /// <param name="settling">The rows over which every centre is being learned anew, or 0.</param>
    [MethodImpl(Hot.Inline)]
    public static Lanes Predict(in FittedLanes fitted, ref StreamLanes stream, Lanes cells, double settling)
    {
        (Lanes one, Lanes zero) = (Lanes.One, Lanes.Zero);
        Vector<long> seen = IsSeen(cells);
        Lanes counts = ConditionalSelect(seen, one, zero);
        Lanes value = ConditionalSelect(seen, Limit(cells, new(Huge)), stream.Last);
        stream.Run = ConditionalSelect(Vector.Equals(value, stream.Last), stream.Run + counts, zero);
        stream.Last = value;

        Vector<long> hasNoPast = Follow(fitted, ref stream, value, seen, settling);
        stream.Age += counts;
        stream.Gap = ConditionalSelect(seen, zero, stream.Gap + one);
        Lanes standard = stream.Standard;
        Lanes level = ConditionalSelect(seen, MinNative(Abs(standard), new(2 * Clip)), fitted.Level);
        stream.Level += (level - stream.Level) * (1 / Window);

        Lanes guess = (fitted.Lag4 * stream.Past4) + (fitted.Lag3 * stream.Past3) + (fitted.Lag2 * stream.Past2)
            + (fitted.Lag1 * stream.Past1);
        guess = ConditionalSelect(hasNoPast, zero, Limit(guess, new(Far)));

        // With no past, the error has the whole variance of the feature. Each gap passes on a share of the doubt.
        Lanes unexplained = MaxNative(fitted.OwnUnit * fitted.OwnUnit, new(Tiny));
        Lanes explained = MaxNative(one - unexplained, zero), widening = one;
        Lanes error = standard - guess;
        if (hasNoPast != Vector<long>.Zero || stream.Doubt != zero || seen != Vector<long>.AllBitsSet)
        {
            Lanes doubt = ConditionalSelect(hasNoPast, explained / unexplained, stream.Doubt);
            widening = SquareRoot(one + doubt);
            doubt = ConditionalSelect(seen, doubt * 0.25, explained * (one + doubt));
            stream.Doubt = ConditionalSelect(GreaterThan(doubt, new Lanes(0.01)), doubt, zero);
            error /= widening;
        }

        Lanes believed = guess + ConditionalSelect(seen, widening * Limit(error, fitted.OwnUnit * Clip), zero);
        stream.Past4 = ConditionalSelect(hasNoPast, believed, stream.Past3);
        stream.Past3 = ConditionalSelect(hasNoPast, believed, stream.Past2);
        stream.Past2 = ConditionalSelect(hasNoPast, believed, stream.Past1);
        stream.Past1 = believed;
        return ConditionalSelect(seen, error, cells);
    }

    /// <summary>Scales errors by their unit, and by a bias and a variance that follow them at these rates.</summary>
    [MethodImpl(Hot.Inline)]
    public static Lanes Adapt(
        in FittedLanes fitted, ref StreamLanes stream, Lanes errors, (double Bias, double Variance) rates)
    {
        (Lanes one, Lanes zero) = (Lanes.One, Lanes.Zero);
        Vector<long> seen = IsSeen(errors), isConstant = Vector.Equals(fitted.Scale, zero);
        Lanes deviation = SquareRoot(one + stream.Variance);
        Lanes scaled = ((errors * fitted.InverseUnit) - stream.Bias) / deviation;

        // Both are clipped, so that a large fault teaches no faster than a small one.
        Lanes bias = stream.Bias + (deviation * Limit(scaled, one) * rates.Bias);
        Lanes variance = MaxNative(
            stream.Variance + ((one + stream.Variance) * (MinNative(scaled * scaled, new(4)) - one) * rates.Variance),
            zero);
        stream.Bias = ConditionalSelect(AndNot(seen, isConstant), bias, stream.Bias);
        if (isConstant != Vector<long>.Zero)
        {
            Lanes moved = Depart(stream, rates.Variance, out Lanes learned);
            scaled = ConditionalSelect(isConstant & seen, moved, scaled);
            variance = ConditionalSelect(isConstant, learned, variance);
        }

        stream.Variance = ConditionalSelect(seen, variance, stream.Variance);
        return scaled;
    }

    /// <summary>Adds a share of the whitened errors to their averages. Those of a missing cell fade slowly.</summary>
    [MethodImpl(Hot.Inline)]
    public static void Average(ref Lanes mean, ref Lanes size, Lanes errors, double share, Lanes usualSize)
    {
        Vector<long> seen = IsSeen(errors);
        Lanes taken = ConditionalSelect(seen, errors * share, Lanes.Zero) + new Lanes(Tiny);
        Lanes gain = ConditionalSelect(seen, new Lanes(1 / Window), new Lanes(0.25 / Window));
        mean += (taken - mean) * gain;
        size += (ConditionalSelect(seen, Abs(taken), usualSize + taken) - size) * gain;
    }

    /// <summary>Close to log(size / usual), at the cost of a square root.</summary>
    [MethodImpl(Hot.Inline)]
    public static Lanes Change(Lanes size, Lanes usual) =>
        (size - usual) / SquareRoot((size + new Lanes(Quiet)) * (usual + new Lanes(Quiet)));

    // Standardises the value and moves the centre. Returns which features have no past to predict from.
    [MethodImpl(Hot.Inline)]
    private static Vector<long> Follow(
        in FittedLanes fitted, ref StreamLanes stream, Lanes value, Vector<long> seen, double settling)
    {
        (Lanes one, Lanes zero, Lanes gain) = (Lanes.One, Lanes.Zero, fitted.Gain);
        Vector<long> isNew = Vector.Equals(stream.Age, zero), wasAway = GreaterThan(stream.Gap, new Lanes(Window));
        Vector<long> isSettling = LessThan(stream.Age, MaxNative(fitted.Settling, new(settling)));
        if ((isSettling | wasAway | LessThanOrEqual(stream.Age, one)) != Vector<long>.Zero)
        {
            // A centre that moves starts at the first value. If the second is far from it, the first was a spike.
            Vector<long> drifts = GreaterThan(gain, zero), moves = drifts | isSettling;
            isNew |= moves & Vector.Equals(stream.Age, one)
                & GreaterThan(Abs(value - stream.Center), fitted.Scale * (3 * Clip));
            stream.Age = ConditionalSelect(isNew, zero, stream.Age);
            stream.Center = ConditionalSelect(seen & ((isNew & moves) | (wasAway & drifts)), value, stream.Center);
            gain = ConditionalSelect(isSettling, MaxNative(gain, one / (stream.Age + one)), gain);
        }

        Lanes standard = Limit((value - stream.Center) * fitted.InverseScale, new(Far));
        standard = ConditionalSelect(seen, standard, zero) + new Lanes(Tiny);

        // Only a move that has lasted two rows is followed in full.
        stream.Center += gain * fitted.Scale * Limit(standard, Abs(stream.Standard) + new Lanes(Clip));
        stream.Standard = standard;
        return isNew | wasAway;
    }

    // A constant has no unit. While it is away from its value it learns one, and its error is large until it has.
    [MethodImpl(Hot.Inline)]
    private static Lanes Depart(in StreamLanes stream, double rate, out Lanes variance)
    {
        Lanes distance = stream.Last - stream.Center, square = distance * distance, zero = Lanes.Zero;

        // The same value as a float has not moved.
        Vector<long> hasMoved = GreaterThan(Abs(distance), Abs(stream.Center) * Rounding.SingleEpsilon);
        Lanes taught = ConditionalSelect(
            GreaterThan(stream.Variance, zero), MinNative(square, stream.Variance * (Far * Far)), square);
        variance = ConditionalSelect(hasMoved, stream.Variance + ((taught - stream.Variance) * rate), zero);
        Lanes deviations = Abs(distance) / SquareRoot(stream.Variance + new Lanes(Rounding.TinySquare));
        Lanes error = CopySign(MinNative(MaxNative(deviations - new Lanes(3), zero), new(5)), distance);
        return ConditionalSelect(hasMoved, error, zero);
    }
}
