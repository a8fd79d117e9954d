using System.Diagnostics;
using System.Runtime.InteropServices;

namespace FlagTrick.Native;

/// <summary>Tells which file the system's loader chose.</summary>
internal static unsafe class LoadedFile
{
    public static string? Containing(nint address)
    {
        if (OperatingSystem.IsWindows())
        {
            using var process = Process.GetCurrentProcess();
            return process
                .Modules.Cast<ProcessModule>()
                .FirstOrDefault(module => (nuint)(address - module.BaseAddress) < (nuint)module.ModuleMemorySize)
                ?.FileName;
        }

        if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dladdr", out nint lookUp))
        {
            return null;
        }

        // Dl_info is four pointers, and the first is the file name.
        nint* info = stackalloc nint[4];
        return ((delegate* unmanaged<nint, nint*, int>)lookUp)(address, info) == 0
            ? null
            : Marshal.PtrToStringUTF8(info[0]);
    }
}
