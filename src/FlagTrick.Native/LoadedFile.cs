using System.Diagnostics;
using System.Runtime.InteropServices;

namespace FlagTrick.Native;

/// <summary>Tells what the system's loader has loaded, and what it sees.</summary>
internal static unsafe class LoadedFile
{
    /// <summary>Whether the process already holds a library, by its name or its path.</summary>
    public static bool IsLoaded(string name)
    {
        if (OperatingSystem.IsWindows())
        {
            using var process = Process.GetCurrentProcess();
            return process.Modules.Cast<ProcessModule>()
                .Any(module => module.ModuleName.Equals(Path.GetFileName(name), StringComparison.OrdinalIgnoreCase));
        }

        return Handle(name) != 0;
    }

    /// <summary>On Linux, the handle of a library that the process already holds; otherwise 0.</summary>
    public static nint Handle(string name)
    {
        const int Lazily = 1, OnlyIfLoaded = 4;
        fixed (byte* text = System.Text.Encoding.UTF8.GetBytes(name + '\0'))
        {
            return OperatingSystem.IsLinux()
                && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dlopen", out nint open)
                ? ((delegate* unmanaged<byte*, int, nint>)open)(text, Lazily | OnlyIfLoaded)
                : 0;
        }
    }

    /// <summary>An environment variable as native libraries see it. Outside Windows, .NET keeps a copy.</summary>
    public static string? NativeVariable(string name)
    {
        fixed (byte* text = System.Text.Encoding.UTF8.GetBytes(name + '\0'))
        {
            return !OperatingSystem.IsWindows()
                && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "getenv", out nint get)
                ? Marshal.PtrToStringUTF8(((delegate* unmanaged<byte*, nint>)get)(text))
                : null;
        }
    }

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
