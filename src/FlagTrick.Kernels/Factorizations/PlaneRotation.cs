using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Rotates two rows into each other.</summary>
internal static unsafe class PlaneRotation
{
    /// <summary>(first, second) becomes (c first - s second, s first + c second).</summary>
    [MethodImpl(Hot.Inline)]
    public static void Apply(double* first, double* second, int length, double cosine, double sine)
    {
        int index = 0;
        for (; index <= length - Vector<double>.Count; index += Vector<double>.Count)
        {
            Vector<double> x = Vector.Load(first + index);
            Vector<double> y = Vector.Load(second + index);
            Vector.MultiplyAddEstimate(x, new Vector<double>(cosine), y * -sine).Store(first + index);
            Vector.MultiplyAddEstimate(x, new Vector<double>(sine), y * cosine).Store(second + index);
        }

        for (; index < length; index++)
        {
            (first[index], second[index]) =
                ((cosine * first[index]) - (sine * second[index]), (sine * first[index]) + (cosine * second[index]));
        }
    }
}
