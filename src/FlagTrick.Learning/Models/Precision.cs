using System.Numerics;

namespace FlagTrick;

/// <summary>Copies between single and double precision.</summary>
internal static class Precision
{
    public static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> destination)
        where TFrom : INumberBase<TFrom>
        where TTo : INumberBase<TTo>
    {
        for (int index = 0; index < source.Length; index++)
        {
            destination[index] = TTo.CreateTruncating(source[index]);
        }
    }
}
