using System.Numerics;
using System.Runtime.InteropServices;
using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels;

// Buffers that touch an unmapped page, so that one element too far ends the process. Gaps between rows hold NaN.
internal sealed unsafe partial class GuardedMemory(bool guardStart) : IDisposable
{
    private readonly List<(nint Address, nuint Length)> regions = [];

    public static bool IsSupported => OperatingSystem.IsLinux() || OperatingSystem.IsWindows();

    public T* Take<T>(long count)
        where T : unmanaged
    {
        nuint page = (nuint)Environment.SystemPageSize;
        nuint bytes = (nuint)(count * sizeof(T));
        nuint usable = (bytes + page - 1) / page * page;
        const int PrivateAnonymousUnreserved = 0x4022, Reserve = 0x2000, Commit = 0x1000, NoAccess = 1, ReadWrite = 4;
        nint address = OperatingSystem.IsWindows()
            ? VirtualAlloc(0, usable + (2 * page), Reserve, NoAccess)
            : Map(0, usable + (2 * page), 0, PrivateAnonymousUnreserved, -1, 0);
        Assert.True(address is not (0 or -1));
        regions.Add((address, usable + (2 * page)));
        Assert.True(usable == 0 || (OperatingSystem.IsWindows()
            ? VirtualAlloc(address + (nint)page, usable, Commit, ReadWrite) != 0
            : Protect(address + (nint)page, usable, 3) == 0));
        return (T*)((nuint)address + page + (guardStart ? 0 : usable - bytes));
    }

    public Matrix Copy(double[,] values, int gap) => Copy<double>(values, gap);

    public Matrix<T> Copy<T>(double[,] values, int gap)
        where T : unmanaged, INumberBase<T>
    {
        int stride = values.Width() + gap;
        int length = (values.Height() * stride) - gap;
        var matrix = new Matrix<T>(Take<T>(length), values.Height(), values.Width(), stride);
        new Span<T>(matrix.Data, length).Fill(T.CreateTruncating(double.NaN));
        for (int cell = 0; cell < values.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, matrix.Columns);
            matrix[row, column] = T.CreateTruncating(values[row, column]);
        }

        return matrix;
    }

    public void Dispose() => regions.ForEach(region => Assert.True(OperatingSystem.IsWindows()
        ? VirtualFree(region.Address, 0, kind: 0x8000) != 0
        : Unmap(region.Address, region.Length) == 0));

    [LibraryImport("kernel32")]
    private static partial nint VirtualAlloc(nint address, nuint length, int kind, int protection);

    [LibraryImport("kernel32")]
    private static partial int VirtualFree(nint address, nuint length, int kind);

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint address, nuint length, int protection);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);
}
