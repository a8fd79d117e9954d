using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FlagTrick.Kernels;

/// <summary>
/// A model's vectors in single or double precision, padded so that one row is served with no remainder loops.
/// Each product is summed in a fixed order of its own, so its bits depend neither on how many are asked for nor on
/// the alignment of a buffer, as those of TensorPrimitives do.
/// </summary>
internal sealed class VectorTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedArray<T> values;

    /// <summary>Copies consecutive vectors of one length, and adds zero vectors up to a multiple.</summary>
    public VectorTable(ReadOnlySpan<double> vectors, int length, int multiple = 1)
    {
        Count = ((vectors.Length / length) + multiple - 1) / multiple * multiple;
        Stride = (length + Vector<T>.Count - 1) / Vector<T>.Count * Vector<T>.Count;
        values = new(checked(Count * Stride));
        for (int vector = 0; vector < vectors.Length / length; vector++)
        {
            Vectors.Convert(vectors.Slice(vector * length, length), values.Span[(vector * Stride)..]);
        }
    }

    public int Count { get; }

    /// <summary>The length that a padded row must have.</summary>
    public int Stride { get; }

    public ReadOnlySpan<T> this[int vector] => values.Span.Slice(vector * Stride, Stride);

    /// <summary>Pads a row as (row - vector 0) * vector 1, or with no factor, and returns its squared length.</summary>
    [MethodImpl(Hot.Inline)]
    public T Standardize(ReadOnlySpan<T> row, bool scale, Span<T> padded)
    {
        ref T center = ref MemoryMarshal.GetReference(values.Span);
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

        return Sum(squares);
    }

    /// <summary>Writes a padded row's products with as many leading vectors as there is room for.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Dots(ReadOnlySpan<T> padded, Span<T> products)
    {
        ref T row = ref MemoryMarshal.GetReference(padded[..Stride]);
        ref T table = ref MemoryMarshal.GetReference(values.Span[..(products.Length * Stride)]);
        nuint stride = (nuint)Stride;
        int last = products.Length - 1;
        for (int first = 0; first <= last; first += 5)
        {
            // A short last group repeats its last vector.
            int one = Math.Min(1, last - first),
                two = Math.Min(2, last - first);
            int three = Math.Min(3, last - first),
                four = Math.Min(4, last - first);
            (
                products[first],
                products[first + one],
                products[first + two],
                products[first + three],
                products[first + four]) = FiveDots(
                ref row,
                ref Unsafe.Add(ref table, (nuint)first * stride),
                stride,
                (nuint)one * stride,
                (nuint)two * stride,
                (nuint)three * stride,
                (nuint)four * stride);
        }
    }

    /// <summary>
    /// The sum of a padded row's squared products with the vectors, which must number a multiple of five.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public T Energy(ReadOnlySpan<T> padded)
    {
        ref T row = ref MemoryMarshal.GetReference(padded[..Stride]);
        ref T vectors = ref MemoryMarshal.GetReference(values.Span);
        nuint stride = (nuint)Stride;
        T energy = T.Zero;
        for (int left = Count; left >= 5; left -= 5)
        {
            (T first, T second, T third, T fourth, T fifth) = FiveDots(
                ref row, ref vectors, stride, stride, 2 * stride, 3 * stride, 4 * stride);
            energy += FiveSquares(first, second, third, fourth, fifth);
            vectors = ref Unsafe.Add(ref vectors, 5 * stride);
        }

        return energy;
    }

    /// <summary>What <see cref="Energy"/> gives, from the products.</summary>
    [MethodImpl(Hot.Inline)]
    public static T EnergyOf(ReadOnlySpan<T> products)
    {
        T energy = T.Zero;
        for (; products.Length >= 5; products = products[5..])
        {
            energy += FiveSquares(products[0], products[1], products[2], products[3], products[4]);
        }

        return products.IsEmpty ? energy : energy + FiveSquares(
            products[0],
            products.Length > 1 ? products[1] : T.Zero,
            products.Length > 2 ? products[2] : T.Zero,
            products.Length > 3 ? products[3] : T.Zero,
            T.Zero);
    }

    /// <summary>The sum of the values' squares, in a fixed order. It is not finite if a value is not.</summary>
    [MethodImpl(Hot.Inline)]
    public static T SumOfSquares(ReadOnlySpan<T> values)
    {
        Vector<T> squares = default;
        for (; values.Length >= Vector<T>.Count; values = values[Vector<T>.Count..])
        {
            var value = new Vector<T>(values);
            squares = MultiplyAdd(value, value, squares);
        }

        T sum = Sum(squares);
        foreach (T value in values)
        {
            sum += value * value;
        }

        return sum;
    }

    /// <summary>padded = kept * padded + sum of coefficient * vector. Returns its new squared length.</summary>
    [MethodImpl(Hot.Kernel)]
    public T Combine(ReadOnlySpan<T> coefficients, T kept, Span<T> padded)
    {
        ref T row = ref MemoryMarshal.GetReference(padded[..Stride]);
        ref T table = ref MemoryMarshal.GetReference(values.Span[..(coefficients.Length * Stride)]);
        nuint stride = (nuint)Stride;
        Vector<T> squares = default;
        nuint k = 0, lanes = (nuint)Vector<T>.Count;

        // Four independent sums at a time, since a single one would be latency-bound.
        for (; k + (4 * lanes) <= stride; k += 4 * lanes)
        {
            Vector<T> sum0 = Vector.LoadUnsafe(ref row, k) * kept, sum1 = Vector.LoadUnsafe(ref row, k + lanes) * kept;
            Vector<T> sum2 = Vector.LoadUnsafe(ref row, k + (2 * lanes)) * kept;
            Vector<T> sum3 = Vector.LoadUnsafe(ref row, k + (3 * lanes)) * kept;
            nuint offset = k;
            foreach (T coefficient in coefficients)
            {
                var amount = new Vector<T>(coefficient);
                sum0 = MultiplyAdd(amount, Vector.LoadUnsafe(ref table, offset), sum0);
                sum1 = MultiplyAdd(amount, Vector.LoadUnsafe(ref table, offset + lanes), sum1);
                sum2 = MultiplyAdd(amount, Vector.LoadUnsafe(ref table, offset + (2 * lanes)), sum2);
                sum3 = MultiplyAdd(amount, Vector.LoadUnsafe(ref table, offset + (3 * lanes)), sum3);
                offset += stride;
            }

            sum0.StoreUnsafe(ref row, k);
            sum1.StoreUnsafe(ref row, k + lanes);
            sum2.StoreUnsafe(ref row, k + (2 * lanes));
            sum3.StoreUnsafe(ref row, k + (3 * lanes));
            squares = MultiplyAdd(sum1, sum1, MultiplyAdd(sum0, sum0, squares));
            squares = MultiplyAdd(sum3, sum3, MultiplyAdd(sum2, sum2, squares));
        }

        for (; k < stride; k += lanes)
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

        return Sum(squares);
    }

    /// <summary>Writes a padded row's squared distance to every vector.</summary>
    [MethodImpl(Hot.Kernel)]
    public void SquaredDistances(ReadOnlySpan<T> padded, Span<T> distances)
    {
        ref T row = ref MemoryMarshal.GetReference(padded[..Stride]);
        for (int vector = 0; vector < Count; vector++)
        {
            ref T other = ref values.Span[vector * Stride];
            Vector<T> squares = default;
            for (nuint k = 0; k < (nuint)Stride; k += (nuint)Vector<T>.Count)
            {
                Vector<T> difference = Vector.LoadUnsafe(ref row, k) - Vector.LoadUnsafe(ref other, k);
                squares = MultiplyAdd(difference, difference, squares);
            }

            distances[vector] = Sum(squares);
        }
    }

    // The row's products with the vector at a place, and with those at four offsets from it.
    [MethodImpl(Hot.Inline)]
    private static (T, T, T, T, T) FiveDots(
        ref T row, ref T vector0, nuint length, nuint offset1, nuint offset2, nuint offset3, nuint offset4)
    {
        ref T vector1 = ref Unsafe.Add(ref vector0, offset1);
        ref T vector2 = ref Unsafe.Add(ref vector0, offset2);
        ref T vector3 = ref Unsafe.Add(ref vector0, offset3);
        ref T vector4 = ref Unsafe.Add(ref vector0, offset4);
        Vector<T> sum0 = default,
            sum1 = default,
            sum2 = default,
            sum3 = default,
            sum4 = default;
        for (nuint k = 0; k < length; k += (nuint)Vector<T>.Count)
        {
            Vector<T> value = Vector.LoadUnsafe(ref row, k);
            sum0 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector0, k), sum0);
            sum1 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector1, k), sum1);
            sum2 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector2, k), sum2);
            sum3 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector3, k), sum3);
            sum4 = MultiplyAdd(value, Vector.LoadUnsafe(ref vector4, k), sum4);
        }

        return (Sum(sum0), Sum(sum1), Sum(sum2), Sum(sum3), Sum(sum4));
    }

    [MethodImpl(Hot.Inline)]
    private static T FiveSquares(T first, T second, T third, T fourth, T fifth) =>
        (first * first) + (second * second) + ((third * third) + (fourth * fourth)) + (fifth * fifth);

    // Vector.Sum reduces each half on its own, which takes twice the shuffles. PackedTable follows this order.
    [MethodImpl(Hot.Inline)]
    private static T Sum(Vector<T> value)
    {
        if (Vector<byte>.Count == 16)
        {
            return Vector.Sum(value);
        }

        Vector256<T> half = Vector<byte>.Count == 32
            ? value.AsVector256()
            : value.AsVector512().GetLower() + value.AsVector512().GetUpper();
        return Vector128.Sum(half.GetLower() + half.GetUpper());
    }

    [MethodImpl(Hot.Inline)]
    private static Vector<T> MultiplyAdd(Vector<T> left, Vector<T> right, Vector<T> addend) =>
        typeof(T) == typeof(float)
            ? Vector
                .MultiplyAddEstimate(left.As<T, float>(), right.As<T, float>(), addend.As<T, float>())
                .As<float, T>()
            : Vector
                .MultiplyAddEstimate(left.As<T, double>(), right.As<T, double>(), addend.As<T, double>())
                .As<double, T>();
}
