using System.Runtime.InteropServices;
// The trailing nuint arguments are the string lengths that Fortran passes unseen.
using unsafe Dgemm = delegate* unmanaged<
    byte*, byte*, int*, int*, int*, double*, double*, int*, double*, int*, double*, double*, int*, nuint, nuint, void>;
using unsafe Dgesdd = delegate* unmanaged<
    byte*, int*, int*, double*, int*, double*, double*, int*, double*, int*, double*, int*, int*, int*, nuint, void>;
using unsafe Dsyevd = delegate* unmanaged<
    byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nuint, nuint, void>;

namespace FlagTrick.Native;

/// <summary>
/// A bound BLAS and LAPACK: Fortran symbols, column-major matrices and 32-bit integers. Callers validate first,
/// since both vendors print on a bad argument and can hang on NaN.
/// </summary>
internal sealed unsafe class Lapack
{
    private readonly Dgemm dgemm;
    private readonly Dsyevd dsyevd;
    private readonly Dgesdd dgesdd;
    private readonly BlasThreading threading;
    private long products;
    private long eigendecompositions;
    private long singularDecompositions;

    /// <exception cref="EntryPointNotFoundException">The library lacks a required symbol.</exception>
    public Lapack(nint handle, BlasVendor vendor, string path, bool mayThread)
    {
        Vendor = vendor;
        Path = path;
        dgemm = (Dgemm)Export(handle, "dgemm_");
        dsyevd = (Dsyevd)Export(handle, "dsyevd_");
        dgesdd = (Dgesdd)Export(handle, "dgesdd_");
        if (vendor == BlasVendor.Mkl)
        {
            const int Capacity = 256;
            byte* text = stackalloc byte[Capacity + 1];
            ((delegate* unmanaged<byte*, int, void>)Export(handle, "MKL_Get_Version_String"))(text, Capacity);
            Version = Marshal.PtrToStringUTF8((nint)text)!.Trim();
        }
        else
        {
            Version = Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export(handle, "openblas_get_config"))())!;
        }

        threading = new BlasThreading(handle, vendor, Version, mayThread);
    }

    public BlasVendor Vendor { get; }

    public string Path { get; }

    public string Version { get; }

    /// <summary>How often each routine has run, work-size queries aside.</summary>
    public (long Products, long Eigendecompositions, long SingularDecompositions) Calls =>
        (products, eigendecompositions, singularDecompositions);

    /// <inheritdoc cref="BlasThreading.IsSafeToChoose"/>
    public bool IsSafeToChoose(int threads) => threading.IsSafeToChoose(threads);

    /// <inheritdoc cref="BlasThreading.SetProcessThreads"/>
    public void SetProcessThreads(int threads) => threading.SetProcessThreads(threads);

    /// <summary>C = alpha op(A) op(B) + beta C, where C is m x n and the inner dimension is k.</summary>
    public void Multiply(int m, int n, int k, double alpha, Operand a, Operand b, double beta, Operand c, int threads)
    {
        byte formA = a.Transposed ? (byte)'T' : (byte)'N';
        byte formB = b.Transposed ? (byte)'T' : (byte)'N';
        using BlasThreading.Turn turn = threading.Enter(threads);
        dgemm(
            &formA,
            &formB,
            &m,
            &n,
            &k,
            &alpha,
            a.Data,
            &a.Leading,
            b.Data,
            &b.Leading,
            &beta,
            c.Data,
            &c.Leading,
            1,
            1);
        Interlocked.Increment(ref products);
    }

    /// <summary>The work sizes of <see cref="SymmetricEigen"/>; false when they overflow 32 bits.</summary>
    public bool TrySymmetricEigenSizes(int order, out int doubles, out int integers)
    {
        doubles = integers = 0;
        long minimum = 1 + (6L * order) + (2L * order * order);
        if (minimum > int.MaxValue)
        {
            return false;
        }

        byte job = (byte)'V';
        byte triangle = (byte)'U';
        double unused = 0;
        double wanted = 0;
        int query = -1;
        int wantedIntegers = 0;
        int info;
        dsyevd(
            &job, &triangle, &order, &unused, &order, &unused, &wanted, &query, &wantedIntegers, &query, &info, 1, 1);
        doubles = (int)Math.Clamp(wanted, minimum, int.MaxValue);
        integers = Math.Max(wantedIntegers, 3 + (5 * order));
        return info == 0;
    }

    /// <summary>Reads the upper triangle, and leaves eigenvectors in the columns, by rising value.</summary>
    /// <returns>Whether it converged.</returns>
    public bool SymmetricEigen(int order, Operand matrix, double* values, Work work, int threads)
    {
        byte job = (byte)'V';
        byte triangle = (byte)'U';
        int info;
        using BlasThreading.Turn turn = threading.Enter(threads);
        dsyevd(
            &job,
            &triangle,
            &order,
            matrix.Data,
            &matrix.Leading,
            values,
            work.Doubles,
            &work.DoubleCount,
            work.Integers,
            &work.IntegerCount,
            &info,
            1,
            1);
        Interlocked.Increment(ref eigendecompositions);
        return info == 0;
    }

    /// <summary>The work sizes of <see cref="ThinSvd"/>; false when they overflow 32 bits.</summary>
    public bool TryThinSvdSizes(int m, int n, out int doubles, out int integers)
    {
        doubles = integers = 0;
        long minimum = (4L * n * n) + (7L * n) + m;
        if (minimum + ((long)m * n) > int.MaxValue)
        {
            return false;
        }

        byte job = (byte)'S';
        double unused = 0;
        double wanted = 0;
        int query = -1;
        int unusedInteger = 0;
        int info;
        dgesdd(&job, &m, &n, &unused, &m, &unused, &unused, &m, &unused, &n, &wanted, &query, &unusedInteger, &info, 1);
        doubles = (int)Math.Clamp(wanted, minimum, int.MaxValue);
        integers = 8 * n;
        return info == 0;
    }

    /// <summary>A = left diag(values) right, for a packed m x n matrix with m >= n, which is destroyed.</summary>
    /// <returns>Whether it converged.</returns>
    public bool ThinSvd(
        int m, int n, double* matrix, double* values, double* left, double* right, Work work, int threads)
    {
        byte job = (byte)'S';
        int info;
        using BlasThreading.Turn turn = threading.Enter(threads);
        dgesdd(
            &job,
            &m,
            &n,
            matrix,
            &m,
            values,
            left,
            &m,
            right,
            &n,
            work.Doubles,
            &work.DoubleCount,
            work.Integers,
            &info,
            1);
        Interlocked.Increment(ref singularDecompositions);
        return info == 0;
    }

    /// <summary>Whether the library reads 64-bit integers, which would make every call read garbage.</summary>
    public bool UsesWideIntegers()
    {
        if (Vendor == BlasVendor.OpenBlas)
        {
            return Version.Contains("USE64BITINT", StringComparison.Ordinal);
        }

        // A size query is valid in both widths when each integer is a zero-extended 64-bit word. Only a
        // 64-bit build clears the upper half of info.
        byte job = (byte)'V';
        byte triangle = (byte)'U';
        double unused = 0;
        double wanted = 0;
        long one = 1;
        long query = -1;
        long wantedIntegers = 0;
        long info = -1;
        dsyevd(
            &job,
            &triangle,
            (int*)&one,
            &unused,
            (int*)&one,
            &unused,
            &wanted,
            (int*)&query,
            (int*)&wantedIntegers,
            (int*)&query,
            (int*)&info,
            1,
            1);
        return info == 0;
    }

    public static nint Export(nint handle, string name) =>
        NativeLibrary.TryGetExport(handle, name, out nint address)
            ? address
            : throw new EntryPointNotFoundException($"it lacks the symbol {name}");

    /// <summary>A column-major matrix and its leading dimension.</summary>
    internal struct Operand(double* data, int leading, bool transposed = false)
    {
        public double* Data = data;
        public int Leading = leading;
        public bool Transposed = transposed;
    }

    /// <summary>LAPACK's work arrays.</summary>
    internal struct Work(double* doubles, int doubleCount, int* integers, int integerCount)
    {
        public double* Doubles = doubles;
        public int DoubleCount = doubleCount;
        public int* Integers = integers;
        public int IntegerCount = integerCount;
    }
}
