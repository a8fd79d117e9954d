using System.Runtime.InteropServices;

namespace FlagTrick.Native;

/// <summary>
/// MKL's dispatcher loads its other parts on first use, and ends the process if one is missing. Its threading is chosen
/// once for the process. Intel's needs libiomp5, whose threads corrupt results beside GNU's libgomp.
/// </summary>
internal static unsafe class MklDispatcher
{
    /// <summary>The dispatchers whose threading is settled, so that a second load finds nothing left to do.</summary>
    private static readonly Dictionary<nint, Layer> Prepared = [];

    /// <summary>The numbers that MKL_Set_Threading_Layer takes.</summary>
    private enum Layer
    {
        Intel = 0,
        Sequential = 1,
        Pgi = 2,
        Gnu = 3,
        Tbb = 4,
    }

    public static bool IsOne(string file) =>
        Path.GetFileName(file).Contains("mkl_rt", StringComparison.OrdinalIgnoreCase);

    /// <summary>Comes before any call into the library. Returns whether calls may use threads.</summary>
    /// <param name="handle">The dispatcher.</param>
    /// <param name="file">Its file.</param>
    /// <param name="isNamed">Whether the caller asked for it.</param>
    /// <param name="isHosts">Whether the process had loaded it before we first did.</param>
    /// <exception cref="NotSupportedException">Calling it could end the process, or corrupt results.</exception>
    public static bool Prepare(nint handle, string file, bool isNamed, bool isHosts)
    {
        if (!Prepared.TryGetValue(handle, out Layer layer))
        {
            Prepared[handle] = layer = Settle(handle, file, isNamed, isHosts);
        }

        // The host may load libgomp at any time, so MKL starts threads only for a caller who chose it.
        return isNamed && !(layer == Layer.Intel && HasGnuOpenMP());
    }

    // In a conda environment libgomp is another name for LLVM's libiomp5, which has this function.
    private static bool HasGnuOpenMP() => LoadedFile.Handle("libgomp.so.1") is not 0 and nint gomp
        && !NativeLibrary.TryGetExport(gomp, "__kmpc_fork_call", out _);

    private static Layer Settle(nint handle, string file, bool isNamed, bool isHosts)
    {
        // Checked before the integer-width probe, which would make the dispatcher load its ILP64 library. That library
        // may be missing, which ends the process.
        if (Settings("MKL_INTERFACE_LAYER").Any(text => text.Contains("ILP64", StringComparison.OrdinalIgnoreCase)))
        {
            throw new NotSupportedException("MKL_INTERFACE_LAYER asks for 64-bit integers; LP64 is needed");
        }

        // Which kernels MKL wants depends on the processor and its maker. It can always fall back on mkl_def.
        var parts = new MklParts(file);
        parts.Require(
            OperatingSystem.IsWindows() ? ["mkl_core", "mkl_def"] : ["mkl_core", "mkl_def", "mkl_intel_lp64"]);
        string? asked = Settings("MKL_THREADING_LAYER").FirstOrDefault();
        Layer layer = Enum.GetValues<Layer>()
            .FirstOrDefault(each => each.ToString().Equals(asked, StringComparison.OrdinalIgnoreCase));
        string? hazard = isHosts && !isNamed && asked is null
            ? "the process had loaded it already, and may have chosen its threading"
            : Hazard(layer, parts);

        // A choice that the host or the user made is left alone.
        if (hazard is not null && (asked is not null || isHosts))
        {
            throw new NotSupportedException($"{hazard}; set MKL_THREADING_LAYER to SEQUENTIAL");
        }

        layer = hazard is null ? layer : Layer.Sequential;
        parts.Require(layer == Layer.Sequential ? ["mkl_sequential"] : []);
        if (asked is not null || !isHosts)
        {
            // Native code does not see a variable that C# has set, so MKL is told.
            var choose = (delegate* unmanaged<Layer, Layer>)Lapack.Export(handle, "MKL_Set_Threading_Layer");
            if (choose(layer) is var chosen && chosen != layer && Hazard(chosen, parts) is { } remaining)
            {
                throw new NotSupportedException($"{remaining}, and its threading can no longer be changed");
            }
        }

        return layer;
    }

    // What C# has set comes first, and then what native code has.
    private static IEnumerable<string> Settings(string name) =>
        new[] { Environment.GetEnvironmentVariable(name), LoadedFile.NativeVariable(name) }
            .OfType<string>().Where(text => text.Length > 0);

    private static string? Hazard(Layer layer, MklParts parts)
    {
        (string part, string? runtime) = layer switch
        {
            Layer.Sequential => ("mkl_sequential", null),
            Layer.Gnu => ("mkl_gnu_thread", "libgomp.so.1"),
            Layer.Pgi => ("mkl_pgi_thread", "libpgmp.so"),
            Layer.Tbb => ("mkl_tbb_thread", OperatingSystem.IsWindows() ? "tbb12.dll" : "libtbb.so.12"),
            _ => ("mkl_intel_thread", OperatingSystem.IsWindows() ? "libiomp5md.dll" : "libiomp5.so"),
        };
        return layer == Layer.Intel && HasGnuOpenMP() ? "its Intel threading is unsafe beside this process's libgomp"
            : !parts.Has(part) ? parts.Absence(part)
            : runtime is null || LoadBeside(parts, runtime) || LapackLoader.CanFind(runtime) ? null
            : $"its threading needs {runtime}, which was not found";
    }

    private static bool LoadBeside(MklParts parts, string runtime)
    {
        // conda's libiomp5md.dll only forwards to libomp.dll, and Windows does not look for that in the same folder.
        if (runtime == "libiomp5md.dll")
        {
            _ = NativeLibrary.TryLoad(Path.Combine(parts.Folder, "libomp.dll"), out _);
        }

        return NativeLibrary.TryLoad(Path.Combine(parts.Folder, runtime), out _);
    }
}
