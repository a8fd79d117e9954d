using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// A <see cref="RowTransform"/> from floats to floats. The centre is subtracted in two parts, its rounded value and the
/// remainder, so a centre far from 0 costs no precision.
/// </summary>
/// <param name="Parts">Three padded rows: the rounded centre, the factors, and what the rounding left to add.</param>
internal readonly unsafe record struct SingleTransform(Matrix<float> Parts)
{
    public bool IsEmpty => Parts.IsEmpty;

    /// <summary>Takes its memory from the caller's arena scope.</summary>
    public static SingleTransform Of(RowTransform transform, Arena arena)
    {
        int features = transform.Center.Columns;
        Matrix<float> parts = arena.TakeSingles(3, Simd.Pad<float>(features));
        parts.Clear();
        for (int feature = 0; feature < features; feature++)
        {
            (double center, double factor) = (transform.Center[0, feature], transform.Factors[0, feature]);
            parts[0, feature] = (float)center;
            parts[1, feature] = (float)factor;
            parts[2, feature] = (float)((parts[0, feature] - center) * factor);
        }

        return new(parts);
    }

    /// <summary>Writes the transformed rows, which must be padded, and their squared lengths.</summary>
    public void Apply(Matrix<float> source, Matrix<float> destination, double* norms) =>
        Simd.Run<float, Work>(new Work(Parts, source, destination, norms));

    private readonly struct Work(Matrix<float> parts, Matrix<float> source, Matrix<float> destination, double* norms)
        : ISimdKernel<float>
    {
        // Four rows at a time share the loads of the parts. A short last group repeats its last row.
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, float>
        {
            float* center = parts.Pointer(0), factors = parts.Pointer(1), rest = parts.Pointer(2);
            nint length = source.Columns, whole = length & -TLanes.Count;
            TLanes mask = TLanes.First((int)(length - whole));
            for (int first = 0; first < source.Rows; first += 4)
            {
                float* row0 = source.Pointer(first), target = destination.Pointer(first);
                float* row1 = first + 1 < source.Rows ? row0 + source.Stride : row0;
                float* row2 = first + 2 < source.Rows ? row1 + source.Stride : row1;
                float* row3 = first + 3 < source.Rows ? row2 + source.Stride : row2;
                nint stride = destination.Stride;
                TLanes sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                for (nint k = 0; k < length; k += TLanes.Count)
                {
                    var map = new Map<TLanes>(TLanes.Load(center + k), TLanes.Load(factors + k), TLanes.Load(rest + k));
                    if (k < whole)
                    {
                        sum0 = map.Store(TLanes.Load(row0 + k), target + k, sum0);
                        sum1 = map.Store(TLanes.Load(row1 + k), target + stride + k, sum1);
                        sum2 = map.Store(TLanes.Load(row2 + k), target + (2 * stride) + k, sum2);
                        sum3 = map.Store(TLanes.Load(row3 + k), target + (3 * stride) + k, sum3);
                    }
                    else
                    {
                        sum0 = map.Store(TLanes.Load(row0 + k, mask), target + k, sum0);
                        sum1 = map.Store(TLanes.Load(row1 + k, mask), target + stride + k, sum1);
                        sum2 = map.Store(TLanes.Load(row2 + k, mask), target + (2 * stride) + k, sum2);
                        sum3 = map.Store(TLanes.Load(row3 + k, mask), target + (3 * stride) + k, sum3);
                    }
                }

                TLanes.StoreSums(sum0, sum1, sum2, sum3, norms + first, add: false);
            }
        }
    }

    [method: MethodImpl(Hot.Inline)]
    private readonly struct Map<TLanes>(TLanes center, TLanes factor, TLanes rest)
        where TLanes : unmanaged, ILanes<TLanes, float>
    {
        [MethodImpl(Hot.Inline)]
        public TLanes Store(TLanes value, float* target, TLanes squares)
        {
            value = TLanes.MultiplyAdd(value - center, factor, rest);
            value.Store(target);
            return TLanes.MultiplyAdd(value, value, squares);
        }
    }
}
