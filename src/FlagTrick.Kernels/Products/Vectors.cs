using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick.Kernels;

/// <summary>The vector operations of the solvers, named for what they do in place.</summary>
internal static unsafe class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        fixed (double* one = left, other = right[..left.Length])
        {
            var dot = new Streams.Dot(one, other, left.Length);
            Simd.Run(ref dot);
            return dot.Result;
        }
    }

    public static double Dot(Matrix left, Matrix right) => Dot(left.Span, right.Span);

    /// <summary>Scales finite values of any size to length 1. Zeros stay.</summary>
    public static void ToUnit(Span<double> values)
    {
        Scale(values, Rounding.UnitScale(MaxAbs(values)));
        Scale(values, Norm(values) is > 0 and double length ? 1 / length : 0);
    }

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    /// <summary>The largest absolute value, or NaN if there is one.</summary>
    [MethodImpl(Hot.Kernel)]
    public static double MaxAbs(ReadOnlySpan<double> values)
    {
        // Without their signs, doubles are ordered as their bits are, and NaN comes last.
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(values);
        Vector<long> largest = default;
        for (; bits.Length >= Vector<long>.Count; bits = bits[Vector<long>.Count..])
        {
            largest = Vector.Max(largest, new Vector<long>(bits) & new Vector<long>(long.MaxValue));
        }

        long most = 0;
        for (int lane = 0; lane < Vector<long>.Count; lane++)
        {
            most = Math.Max(most, largest[lane]);
        }

        foreach (long value in bits)
        {
            most = Math.Max(most, value & long.MaxValue);
        }

        return BitConverter.Int64BitsToDouble(most);
    }

    public static double MaxAbs(Matrix matrix)
    {
        double largest = 0;
        for (int row = 0; row < matrix.Rows; row++)
        {
            matrix.CheckCutoff();
            largest = Math.Max(largest, MaxAbs(matrix[row]));
        }

        return largest;
    }

    public static void Scale(Span<double> values, double factor) => Scale(values, factor, values);

    /// <summary>result = factor values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(ReadOnlySpan<double> values, double factor, Span<double> result)
    {
        fixed (double* source = values, target = result[..values.Length])
        {
            Simd.Run(new Streams.Combination(null, factor, source, target, values.Length));
        }
    }

    public static void Scale(Matrix matrix, double factor)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            matrix.CheckCutoff();
            Scale(matrix[row], factor);
        }
    }

    /// <summary>Multiplies each row by its own factor and by a common one.</summary>
    public static void ScaleRows(Matrix matrix, ReadOnlySpan<double> factors, double common = 1)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            Scale(matrix[row], common * factors[row]);
        }
    }

    /// <summary>Multiplies each column by its own factor, into a result that may be the matrix.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void ScaleColumns(Matrix matrix, ReadOnlySpan<double> factors, Matrix result)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            Span<double> source = matrix[row], target = result[row];
            int column = 0;
            for (; column <= source.Length - Vector<double>.Count; column += Vector<double>.Count)
            {
                (new Vector<double>(source[column..]) * new Vector<double>(factors[column..])).CopyTo(target[column..]);
            }

            for (; column < source.Length; column++)
            {
                target[column] = source[column] * factors[column];
            }
        }
    }

    /// <summary>Adds a multiple of the product of two values to the target at the same place.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddProducts(
        Span<double> target, double factor, ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        int index = 0;
        for (; index <= left.Length - Vector<double>.Count; index += Vector<double>.Count)
        {
            Vector<double> product = new Vector<double>(left[index..]) * new Vector<double>(right[index..]);
            (new Vector<double>(target[index..]) + (product * factor)).CopyTo(target[index..]);
        }

        for (; index < left.Length; index++)
        {
            target[index] += left[index] * right[index] * factor;
        }
    }

    /// <summary>target += factor source.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source) =>
        Combine(target, factor, source, target);

    public static void AddScaled(Matrix target, double factor, Matrix source) =>
        AddScaled(target.Span, factor, source.Span);

    /// <summary>result = first + factor second.</summary>
    public static void Combine(Matrix first, double factor, Matrix second, Matrix result) =>
        Combine(first.Span, factor, second.Span, result.Span);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(
        ReadOnlySpan<double> first, double factor, ReadOnlySpan<double> second, Span<double> result)
    {
        fixed (double* addend = first[..second.Length], source = second, target = result[..second.Length])
        {
            Simd.Run(new Streams.Combination(addend, factor, source, target, second.Length));
        }
    }

    /// <summary>Copies floats or doubles, into either type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> destination)
        where TFrom : unmanaged
        where TTo : unmanaged
    {
        if (typeof(TFrom) == typeof(TTo))
        {
            MemoryMarshal.Cast<TFrom, TTo>(source).CopyTo(destination);
            return;
        }

        fixed (void* from = source, to = destination[..source.Length])
        {
            bool widens = typeof(TFrom) == typeof(float);
            void* singles = widens ? from : to, doubles = widens ? to : from;
            Simd.Run(new Streams.Conversion((float*)singles, (double*)doubles, source.Length, widens));
        }
    }
}
