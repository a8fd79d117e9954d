using System.Runtime.InteropServices;
using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels;

// Buffers that touch an unmapped page, so that one element too far ends the process. Gaps between rows hold NaN.
internal sealed unsafe partial class GuardedMemory(bool guardStart) : IDisposable
{
    private readonly List<(nint Address, nuint Length)> regions = [];

    public static bool IsSupported => OperatingSystem.IsLinux();

    public T* Take<T>(long count)
        where T : unmanaged
    {
        nuint page = (nuint)Environment.SystemPageSize;
        nuint bytes = (nuint)(count * sizeof(T));
        nuint usable = (bytes + page - 1) / page * page;
        const int PrivateAnonymousUnreserved = 0x4022;
        nint address = Map(0, usable + (2 * page), 0, PrivateAnonymousUnreserved, -1, 0);
        Assert.NotEqual(-1, address);
        regions.Add((address, usable + (2 * page)));
        Assert.Equal(0, Protect(address + (nint)page, usable, 3));
        return (T*)((nuint)address + page + (guardStart ? 0 : usable - bytes));
    }

    public Matrix Copy(double[,] values, int gap)
    {
        int stride = values.Width() + gap;
        int length = (values.Height() * stride) - gap;
        var matrix = new Matrix(Take<double>(length), values.Height(), values.Width(), stride);
        new Span<double>(matrix.Data, length).Fill(double.NaN);
        ((MatrixView)values).Data.CopyTo(matrix);
        return matrix;
    }

    public void Dispose() => regions.ForEach(region => Assert.Equal(0, Unmap(region.Address, region.Length)));

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint address, nuint length, int protection);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);
}
