using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Householder reduction of a symmetric matrix, from the last row up. One sweep over the lower triangle applies
/// the previous reflector and multiplies by the next, which halves the memory traffic of the usual two.
/// </summary>
/// <remarks>The reduction of Martin, Reinsch and Wilkinson, Numerische Mathematik 11 (1968), procedure tred2.</remarks>
/// <param name="matrix">
/// Padded with zeros to whole cache lines both ways; valid in its lower triangle and 8 x 8 diagonal blocks.
/// Row i ends as the vector u of the reflector I - uu'.
/// </param>
/// <param name="order">The order without padding.</param>
/// <param name="bands">Receives the diagonal, and in row 1 the entries that join i to i + 1.</param>
/// <param name="scratch">Three zeroed rows as long as the matrix's.</param>
internal readonly unsafe struct Tridiagonalization(Matrix matrix, int order, Matrix bands, Matrix scratch) : ISimdKernel
{
    [MethodImpl(Hot.Kernel)]
    public void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        // The pending update is A += v w' + w v'.
        double* v = scratch.Pointer(0);
        double* w = scratch.Pointer(1);
        double* image = scratch.Pointer(2);
        bands[1, order - 1] = 0;
        for (int active = order - 1; active >= 0; active--)
        {
            double* u = matrix.Pointer(active);
            int padded = Simd.Pad(active + 1);
            TLanes rowV = TLanes.Create(v[active]);
            TLanes rowW = TLanes.Create(w[active]);
            bands[0, active] = u[active] + (2 * v[active] * w[active]);
            v[active] = w[active] = 0;
            TLanes squares = default;
            for (int k = 0; k < padded; k += TLanes.Count)
            {
                TLanes value = TLanes.MultiplyAdd(rowV, TLanes.Load(w + k), TLanes.Load(u + k));
                value = TLanes.MultiplyAdd(rowW, TLanes.Load(v + k), value);
                value = TLanes.Select(TLanes.First(active - k), value, default);
                value.Store(u + k);
                default(TLanes).Store(image + k);
                squares = TLanes.MultiplyAdd(value, value, squares);
            }

            if (active == 0)
            {
                break;
            }

            // The matrix has unit scale, so a row this short is zero for every purpose.
            double length = Math.Sqrt(squares.Sum());
            double beta = -Math.CopySign(length, u[active - 1]);
            TLanes scale = TLanes.Create(
                length > Rounding.TinyLength ? 1 / Math.Sqrt(length * (length + Math.Abs(u[active - 1]))) : 0);
            bands[1, active - 1] = beta;
            u[active - 1] -= beta;
            for (int k = 0; k < padded; k += TLanes.Count)
            {
                (TLanes.Load(u + k) * scale).Store(u + k);
            }

            Sweep<TLanes>(active, u, v, w, image);
            TLanes overlap = default;
            for (int k = 0; k < padded; k += TLanes.Count)
            {
                overlap = TLanes.MultiplyAdd(TLanes.Load(u + k), TLanes.Load(image + k), overlap);
            }

            TLanes half = TLanes.Create(overlap.Sum() / 2);
            for (int k = 0; k < padded; k += TLanes.Count)
            {
                TLanes value = TLanes.Load(u + k);
                value.Store(v + k);
                TLanes.Select(TLanes.First(active - k), (half * value) - TLanes.Load(image + k), default).Store(w + k);
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private static TLanes Update<TLanes>(double* entry, TLanes rowV, TLanes rowW, TLanes v, TLanes w)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes value = TLanes.MultiplyAdd(rowV, w, TLanes.MultiplyAdd(rowW, v, TLanes.Load(entry)));
        value.Store(entry);
        return value;
    }

    // Diagonal blocks are stored whole, so only the entries left of them also stand for their mirror images.
    [MethodImpl(Hot.Kernel)]
    private void Sweep<TLanes>(int active, double* u, double* v, double* w, double* image)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        nint stride = matrix.Stride;
        for (int row = 0; row < active; row += 4)
        {
            TileColumn<TLanes, double, Four> rowU = default,
                rowV = default,
                rowW = default,
                dots = default,
                values = default;
            rowU.Broadcast(u + row, 1);
            rowV.Broadcast(v + row, 1);
            rowW.Broadcast(w + row, 1);
            double* entries = matrix.Pointer(row);
            nint mirrored = row & -Simd.MaxLanes;
            for (nint k = 0; k < mirrored + Simd.MaxLanes; k += TLanes.Count)
            {
                TLanes columnV = TLanes.Load(v + k);
                TLanes columnW = TLanes.Load(w + k);
                values.Row0 = Update(entries + k, rowV.Row0, rowW.Row0, columnV, columnW);
                values.Row1 = Update(entries + stride + k, rowV.Row1, rowW.Row1, columnV, columnW);
                values.Row2 = Update(entries + (2 * stride) + k, rowV.Row2, rowW.Row2, columnV, columnW);
                values.Row3 = Update(entries + (3 * stride) + k, rowV.Row3, rowW.Row3, columnV, columnW);
                dots.AddProduct(values, TLanes.Load(u + k));
                if (k < mirrored)
                {
                    TLanes sum = TLanes.MultiplyAdd(values.Row0, rowU.Row0, TLanes.Load(image + k));
                    sum = TLanes.MultiplyAdd(values.Row1, rowU.Row1, sum);
                    sum = TLanes.MultiplyAdd(values.Row2, rowU.Row2, sum);
                    TLanes.MultiplyAdd(values.Row3, rowU.Row3, sum).Store(image + k);
                }
            }

            TLanes.StoreSums(dots.Row0, dots.Row1, dots.Row2, dots.Row3, image + row, add: false);
        }
    }
}
