using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace FlagTrick.Native;

/// <summary>
/// MKL's dispatcher loads its other parts on first use, and ends the process if one is missing. Its default threading
/// needs libiomp5, which corrupts results beside the libgomp that a host may load at any time.
/// </summary>
internal static unsafe class MklDispatcher
{
    private const int SequentialLayer = 1;

    /// <summary>The dispatchers that we set to run without threads.</summary>
    private static readonly ConcurrentDictionary<nint, bool> Sequential = new();

    public static bool IsOne(string file) =>
        Path.GetFileName(file).Contains("mkl_rt", StringComparison.OrdinalIgnoreCase);

    /// <summary>Comes before any call into the library.</summary>
    /// <param name="handle">The dispatcher.</param>
    /// <param name="file">Its file.</param>
    /// <param name="isNamed">Whether the caller asked for it.</param>
    /// <param name="isHosts">Whether the process had loaded it before we did.</param>
    /// <exception cref="NotSupportedException">Calling it could end the process, or corrupt results.</exception>
    public static void Prepare(nint handle, string file, bool isNamed, bool isHosts)
    {
        // Checked before the integer-width probe, which would make the dispatcher load its ILP64 library. That library
        // may be missing, which ends the process.
        string? integers = Environment.GetEnvironmentVariable("MKL_INTERFACE_LAYER");
        if (integers?.Contains("ILP64", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new NotSupportedException("MKL_INTERFACE_LAYER asks for 64-bit integers; LP64 is needed");
        }

        string folder = Path.GetDirectoryName(Path.GetFullPath(file))!;
        Array.ForEach<string>(OperatingSystem.IsWindows() ? ["mkl_core"] : ["mkl_core", "mkl_intel_lp64"], Require);
        if (!Has("mkl_def") && !Has("mkl_avx2"))
        {
            throw new NotSupportedException($"its kernels (mkl_def or mkl_avx2) are not in {folder}");
        }

        string? layer = Environment.GetEnvironmentVariable("MKL_THREADING_LAYER")?.ToUpperInvariant();
        if (layer is "SEQUENTIAL" || Sequential.ContainsKey(handle))
        {
            Require("mkl_sequential");
            return;
        }

        (string part, string runtime) = layer switch
        {
            "GNU" => ("mkl_gnu_thread", "libgomp.so.1"),
            "TBB" => ("mkl_tbb_thread", OperatingSystem.IsWindows() ? "tbb12.dll" : "libtbb.so.12"),
            _ => ("mkl_intel_thread", OperatingSystem.IsWindows() ? "libiomp5md.dll" : "libiomp5.so"),
        };
        bool isIntel = layer is not ("GNU" or "TBB");
        string? hazard = isIntel && !isNamed ? "its Intel threading is used only when MKL is asked for by name"
            : isIntel && LoadedFile.IsLoaded("libgomp.so.1")
                ? "its Intel threading is unsafe beside this process's libgomp"
            : !Has(part) ? $"its part {part} is not in {folder}"
            : !NativeLibrary.TryLoad(Path.Combine(folder, runtime), out _) && !LapackLoader.CanFind(runtime)
                ? $"its threading needs {runtime}, which was not found"
                : null;
        if (hazard is null)
        {
            return;
        }

        // The layer is one for the whole process, so a choice that the host or the user made is left alone.
        if (!string.IsNullOrEmpty(layer) || isHosts)
        {
            throw new NotSupportedException($"{hazard}; set MKL_THREADING_LAYER to SEQUENTIAL");
        }

        Require("mkl_sequential");
        var choose = (delegate* unmanaged<int, int>)Lapack.Export(handle, "MKL_Set_Threading_Layer");
        Sequential[handle] = choose(SequentialLayer) == SequentialLayer
            ? true
            : throw new NotSupportedException($"{hazard}, and it would not run without threads");

        bool Has(string name) => Directory.EnumerateFiles(folder)
            .Any(each => Path.GetFileName(each).Contains(name + ".", StringComparison.OrdinalIgnoreCase));

        void Require(string name)
        {
            if (!Has(name))
            {
                throw new NotSupportedException($"its part {name} is not in {folder}");
            }
        }
    }
}
