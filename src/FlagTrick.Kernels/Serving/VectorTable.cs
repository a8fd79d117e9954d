using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick.Kernels;

/// <summary>
/// A model's vectors in single or double precision, padded so that one row is served with no remainder loops.
/// Each product is summed in a fixed order of its own, so its bits depend neither on how many are asked for nor on
/// the alignment of a buffer, as those of TensorPrimitives do.
/// </summary>
internal sealed class VectorTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] values;

    /// <summary>Copies consecutive vectors of one length.</summary>
    public VectorTable(ReadOnlySpan<double> vectors, int length)
    {
        Count = vectors.Length / length;
        Stride = (length + Vector<T>.Count - 1) / Vector<T>.Count * Vector<T>.Count;
        values = new T[checked(Count * Stride)];
        for (int vector = 0; vector < Count; vector++)
        {
            for (int index = 0; index < length; index++)
            {
                values[(vector * Stride) + index] = T.CreateTruncating(vectors[(vector * length) + index]);
            }
        }
    }

    public int Count { get; }

    /// <summary>The length that a padded row must have.</summary>
    public int Stride { get; }

    public ReadOnlySpan<T> this[int vector] => values.AsSpan(vector * Stride, Stride);

    /// <summary>Pads a row as (row - vector 0) * vector 1, or with no factor, and returns its squared length.</summary>
    [MethodImpl(Hot.Kernel)]
    public T Standardize(ReadOnlySpan<T> row, bool scale, Span<T> padded)
    {
        ref T center = ref MemoryMarshal.GetArrayDataReference(values);
        ref T target = ref MemoryMarshal.GetReference(padded[..Stride]);
        nuint stride = (nuint)Stride;
        nuint whole = (nuint)(Math.Min(row.Length, Stride) & -Vector<T>.Count);
        if (whole < stride)
        {
            Vector<T>.Zero.StoreUnsafe(ref target, whole);
            row[(int)whole..].CopyTo(padded[(int)whole..]);
        }

        Vector<T> squares = default;
        for (nuint k = 0; k < stride; k += (nuint)Vector<T>.Count)
        {
            Vector<T> value = Vector.LoadUnsafe(ref k < whole ? ref MemoryMarshal.GetReference(row) : ref target, k);
            value -= Vector.LoadUnsafe(ref center, k);
            value = scale ? value * Vector.LoadUnsafe(ref center, stride + k) : value;
            value.StoreUnsafe(ref target, k);
            squares = MultiplyAdd(value, value, squares);
        }

        return Vector.Sum(squares);
    }

    /// <summary>Writes a padded row's products with as many leading vectors as there is room for.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Dots(ReadOnlySpan<T> padded, Span<T> products)
    {
        ref T row = ref MemoryMarshal.GetReference(padded[..Stride]);
        ref T table = ref MemoryMarshal.GetReference(values.AsSpan(0, products.Length * Stride));
        nuint stride = (nuint)Stride;
        int last = products.Length - 1;
        for (int first = 0; first <= last; first += 5)
        {
            // A short last group repeats its last vector.
            int index1 = Math.Min(first + 1, last), index2 = Math.Min(first + 2, last);
            int index3 = Math.Min(first + 3, last), index4 = Math.Min(first + 4, last);
            ref T vector0 = ref Unsafe.Add(ref table, (nuint)first * stride);
            ref T vector1 = ref Unsafe.Add(ref table, (nuint)index1 * stride);
            ref T vector2 = ref Unsafe.Add(ref table, (nuint)index2 * stride);
            ref T vector3 = ref Unsafe.Add(ref table, (nuint)index3 * stride);
            ref T vector4 = ref Unsafe.Add(ref table, (nuint)index4 * stride);
            Vector<T> sum0 = default, sum1 = default, sum2 = default, sum3 = default, sum4 = default;
            for (nuint k = 0; k < stride; k += (nuint)Vector<T>.Count)
            {
                Vector<T> value = Vector.LoadUnsafe(ref row, k);
                sum0 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector0, k), sum0);
                sum1 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector1, k), sum1);
                sum2 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector2, k), sum2);
                sum3 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector3, k), sum3);
                sum4 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector4, k), sum4);
            }

            products[first] = Vector.Sum(sum0);
            products[index1] = Vector.Sum(sum1);
            products[index2] = Vector.Sum(sum2);
            products[index3] = Vector.Sum(sum3);
            products[index4] = Vector.Sum(sum4);
        }
    }

    /// <summary>padded = kept * padded + sum of coefficient * vector. Returns its new squared length.</summary>
    [MethodImpl(Hot.Kernel)]
    public T Combine(ReadOnlySpan<T> coefficients, T kept, Span<T> padded)
    {
        ref T row = ref MemoryMarshal.GetReference(padded[..Stride]);
        ref T table = ref MemoryMarshal.GetReference(values.AsSpan(0, coefficients.Length * Stride));
        nuint stride = (nuint)Stride;
        Vector<T> squares = default;
        for (nuint k = 0; k < stride; k += (nuint)Vector<T>.Count)
        {
            Vector<T> value = Vector.LoadUnsafe(ref row, k) * kept;
            nuint offset = k;
            foreach (T coefficient in coefficients)
            {
                value = MultiplyAdd(new Vector<T>(coefficient), Vector.LoadUnsafe(ref table, offset), value);
                offset += stride;
            }

            value.StoreUnsafe(ref row, k);
            squares = MultiplyAdd(value, value, squares);
        }

        return Vector.Sum(squares);
    }

    /// <summary>Writes a padded row's squared distance to every vector.</summary>
    [MethodImpl(Hot.Kernel)]
    public void SquaredDistances(ReadOnlySpan<T> padded, Span<T> distances)
    {
        ref T row = ref MemoryMarshal.GetReference(padded[..Stride]);
        for (int vector = 0; vector < Count; vector++)
        {
            ref T other = ref values[vector * Stride];
            Vector<T> squares = default;
            for (nuint k = 0; k < (nuint)Stride; k += (nuint)Vector<T>.Count)
            {
                Vector<T> difference = Vector.LoadUnsafe(ref row, k) - Vector.LoadUnsafe(ref other, k);
                squares = MultiplyAdd(difference, difference, squares);
            }

            distances[vector] = Vector.Sum(squares);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static Vector<T> MultiplyAdd(Vector<T> left, Vector<T> right, Vector<T> addend) => typeof(T) == typeof(float)
        ? Vector.MultiplyAddEstimate(left.As<T, float>(), right.As<T, float>(), addend.As<T, float>()).As<float, T>()
        : Vector.MultiplyAddEstimate(left.As<T, double>(), right.As<T, double>(), addend.As<T, double>()).As<double, T>();
}
