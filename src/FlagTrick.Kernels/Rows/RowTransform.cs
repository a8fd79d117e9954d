using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The map x to (x - center) * factors, applied as rows are read so that the data is never copied whole.
/// </summary>
/// <param name="Center">One padded row.</param>
/// <param name="Factors">One padded row.</param>
/// <param name="IsIdentity">Whether the centre is zero and the factors are one.</param>
internal readonly unsafe record struct RowTransform(Matrix Center, Matrix Factors, bool IsIdentity)
{
    /// <summary>Whether a NaN is a missing cell, to be read as the centre.</summary>
    public bool FillsMissing { get; init; }

    /// <summary>Set when rows of floats should reach the kernel as floats.</summary>
    public SingleTransform Single { get; init; }

    /// <summary>
    /// Whether such rows are read where they lie, by a kernel that defers the centre and needs no norms.
    /// </summary>
    public bool LeavesSingles { get; init; }

    /// <summary>Transforms all the rows into a matrix, and writes their squared lengths to one row.</summary>
    public void Apply(StridedRows rows, Matrix destination, Matrix norms)
    {
        fixed (byte* origin = rows)
        {
            long rowBytes = rows.Stride * (rows.IsSingle ? sizeof(float) : sizeof(double));
            int height = (int)Math.Max(1, Cutoff.Interval / Math.Max(destination.Columns, 1));
            for (int first = 0, count; first < destination.Rows; first += count)
            {
                count = Math.Min(height, destination.Rows - first);
                Cutoff.CheckIfLarge((long)count * destination.Columns);
                Matrix strip = destination.Slice(first, count), own = new(norms.Data + first, 1, count, count);
                Simd.Run(new Whole(this, origin + (first * rowBytes), (nint)rows.Stride, rows.IsSingle, strip, own));
            }
        }
    }

    public void Apply<TLanes>(byte* source, nint stride, bool isSingle, Matrix destination, double* norms)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        if (isSingle)
        {
            Apply<TLanes, float>((float*)source, stride, destination, norms);
        }
        else
        {
            Apply<TLanes, double>((double*)source, stride, destination, norms);
        }

        for (int row = 0; FillsMissing && row < destination.Rows; row++)
        {
            foreach (ref double value in destination[row])
            {
                value = double.IsNaN(value) ? 0 : value;
            }

            norms[row] = Vectors.Dot(destination[row], destination[row]);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void Apply<TLanes, T>(T* source, nint stride, Matrix destination, double* norms)
        where TLanes : unmanaged, ILanes<TLanes, double>
        where T : unmanaged
    {
        double* center = Center.Data;
        double* factors = Factors.Data;
        int length = destination.Columns;
        nint whole = length & -TLanes.Count;
        TLanes mask = TLanes.First(length - (int)whole);
        for (int row = 0; row < destination.Rows; row++, source += stride)
        {
            double* target = destination.Pointer(row);
            TLanes squares = default;
            for (nint k = 0; k < whole; k += TLanes.Count)
            {
                TLanes value = typeof(T) == typeof(float)
                    ? TLanes.LoadSingles((float*)source + k)
                    : TLanes.Load((double*)source + k);
                value = (value - TLanes.Load(center + k)) * TLanes.Load(factors + k);
                value.Store(target + k);
                squares = TLanes.MultiplyAdd(value, value, squares);
            }

            if (whole < length)
            {
                for (nint k = whole; k < length && typeof(T) == typeof(float); k++)
                {
                    target[k] = ((float*)source)[k];
                }

                TLanes value = TLanes.Load((typeof(T) == typeof(float) ? target : (double*)source) + whole, mask);
                value = (value - TLanes.Load(center + whole, mask)) * TLanes.Load(factors + whole, mask);
                value.Store(target + whole, mask);
                squares = TLanes.MultiplyAdd(value, value, squares);
            }

            norms[row] = squares.Sum();
        }
    }

    private readonly struct Whole(
        RowTransform transform, byte* source, nint stride, bool isSingle, Matrix destination, Matrix norms)
        : ISimdKernel
    {
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double> =>
            transform.Apply<TLanes>(source, stride, isSingle, destination, norms.Data);
    }
}
