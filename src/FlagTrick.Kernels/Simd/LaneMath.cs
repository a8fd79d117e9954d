using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Elementary functions on the narrow domains that the kernels need, which lets them inline.</summary>
internal static class LaneMath
{
    /// <summary>exp(x) for x at most a little above 0; below -700 it gives about 1e-304.</summary>
    [MethodImpl(Hot.Inline)]
    public static TLanes ExpOfNegative<TLanes>(TLanes x)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        // Adding 1.5 * 2^52 rounds to an integer, and leaves the biased exponent in the low bits.
        TLanes rounder = TLanes.Create((1.5 * (1L << 52)) + 1023);
        x = TLanes.Max(x, TLanes.Create(-700));
        TLanes biased = TLanes.MultiplyAdd(x, TLanes.Create(1.4426950408889634), rounder);
        TLanes power = biased - rounder;
        TLanes rest = TLanes.MultiplyAdd(power, TLanes.Create(-0.693145751953125), x);
        rest = TLanes.MultiplyAdd(power, TLanes.Create(-1.4286068203094173e-6), rest);

        // Taylor's series to degree 12, as two interleaved chains.
        TLanes square = rest * rest;
        TLanes even = Horner(Horner(TLanes.Create(1.0 / 479001600), square, 1.0 / 3628800), square, 1.0 / 40320);
        even = Horner(Horner(Horner(Horner(even, square, 1.0 / 720), square, 1.0 / 24), square, 0.5), square, 1);
        TLanes odd = Horner(Horner(TLanes.Create(1.0 / 39916800), square, 1.0 / 362880), square, 1.0 / 5040);
        odd = Horner(Horner(Horner(odd, square, 1.0 / 120), square, 1.0 / 6), square, 1);
        return TLanes.MultiplyAdd(odd, rest, even) * TLanes.ShiftToExponent(biased);
    }

    /// <summary>The angle in the first quadrant that has this sine and cosine.</summary>
    [MethodImpl(Hot.Inline)]
    public static TLanes Angle<TLanes>(TLanes sine, TLanes cosine)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        // Three halvings bring the tangent below 0.2, where eleven terms of the series suffice.
        TLanes square = sine * sine;
        TLanes run = cosine + TLanes.Create(1);
        run += TLanes.Sqrt(TLanes.MultiplyAdd(run, run, square));
        run += TLanes.Sqrt(TLanes.MultiplyAdd(run, run, square));
        TLanes tangent = sine / run;
        square = tangent * tangent;
        TLanes sum = Horner(Horner(TLanes.Create(8.0 / 21), square, -8.0 / 19), square, 8.0 / 17);
        sum = Horner(
            Horner(Horner(Horner(sum, square, -8.0 / 15), square, 8.0 / 13), square, -8.0 / 11), square, 8.0 / 9);
        sum = Horner(Horner(Horner(Horner(sum, square, -8.0 / 7), square, 8.0 / 5), square, -8.0 / 3), square, 8);
        return sum * tangent;
    }

    [MethodImpl(Hot.Inline)]
    private static TLanes Horner<TLanes>(TLanes sum, TLanes x, double coefficient)
        where TLanes : unmanaged, ILanes<TLanes, double> => TLanes.MultiplyAdd(sum, x, TLanes.Create(coefficient));
}
