using System.Runtime.InteropServices;

namespace FlagTrick.Native;

/// <summary>
/// Asks Linux to back large buffers with 2 MB pages, which spares most page faults and address look-ups.
/// </summary>
internal static unsafe class HugePages
{
    private const long Page = 1 << 21;

    /// <summary>MADV_HUGEPAGE.</summary>
    private const int Advice = 14;

    private static readonly nint Function = OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address) ? address : 0;

    /// <summary>Only whole pages within the buffer are named. A refusal changes nothing but the speed.</summary>
    public static void Request(nint start, long bytes)
    {
        long first = (start + Page - 1) & -Page, end = (start + bytes) & -Page;
        if (Function != 0 && end > first)
        {
            _ = ((delegate* unmanaged<nint, nint, int, int>)Function)((nint)first, (nint)(end - first), Advice);
        }
    }
}
