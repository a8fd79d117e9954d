using System.Runtime.InteropServices;

namespace FlagTrick.Native;

/// <summary>Finds a native library, and records why each failed attempt failed.</summary>
internal static class LapackLoader
{
    private static readonly string[] MklNames = OperatingSystem.IsWindows()
        ? ["mkl_rt.dll", "mkl_rt.3.dll", "mkl_rt.2.dll"]
        : ["libmkl_rt.so", "libmkl_rt.so.3", "libmkl_rt.so.2"];

    private static readonly string[] OpenBlasNames =
        OperatingSystem.IsWindows() ? ["libopenblas.dll", "openblas.dll"]
        : OperatingSystem.IsMacOS() ? ["libopenblas.dylib"]
        : ["libopenblas.so.0", "libopenblas.so"];

    /// <summary>The libraries that we have opened, and whether the process held each before.</summary>
    private static readonly Dictionary<nint, bool> Opened = [];

    /// <summary>Binds the first library that works, or returns null.</summary>
    /// <param name="vendor">The vendor wanted, or null for either.</param>
    /// <param name="path">The only file to try, or null to search.</param>
    /// <param name="attempts">Receives a line for each failure.</param>
    public static Lapack? Load(BlasVendor? vendor, string? path, List<string> attempts)
    {
        string[] candidates = path is not null
            ? [path]
            : vendor switch
            {
                BlasVendor.Mkl => [.. MklNames, .. CondaFiles()],
                BlasVendor.OpenBlas => OpenBlasNames,
                _ => [.. MklNames, .. CondaFiles(), .. OpenBlasNames],
            };
        foreach (string candidate in candidates)
        {
            try
            {
                lock (Opened)
                {
                    return Bind(candidate, vendor, search: path is null);
                }
            }
            catch (Exception error)
                when (error is TypeLoadException or BadImageFormatException or NotSupportedException)
            {
                attempts.Add($"{candidate}: {Reason(error.Message)}");
            }
        }

        return null;
    }

    /// <summary>Loads a library if the search finds it.</summary>
    public static bool CanFind(string name)
    {
        try
        {
            return Search(name) != 0;
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            return false;
        }
    }

    // An active conda environment is not on the loader's path.
    private static IEnumerable<string> CondaFiles() =>
        Environment.GetEnvironmentVariable("CONDA_PREFIX") is { } prefix && Path.IsPathFullyQualified(prefix)
            ? MklNames.Select(name => Path.Combine(prefix, OperatingSystem.IsWindows() ? @"Library\bin" : "lib", name))
                .Where(File.Exists)
            : [];

    // The assembly overload also probes the runtimes/<rid>/native folders of referenced packages. Windows's default
    // order includes the working folder, where anyone may have left a DLL; its safe order lacks the PATH.
    private static nint Search(string name)
    {
        System.Reflection.Assembly assembly = typeof(LapackLoader).Assembly;
        if (!OperatingSystem.IsWindows())
        {
            return NativeLibrary.Load(name, assembly, null);
        }

        const DllImportSearchPath Safe = DllImportSearchPath.AssemblyDirectory | DllImportSearchPath.SafeDirectories;
        return NativeLibrary.TryLoad(name, assembly, Safe, out nint handle)
            ? handle
            : NativeLibrary.Load(
                (Environment.GetEnvironmentVariable("PATH") ?? "").Split(';')
                    .Where(Path.IsPathFullyQualified)
                    .Select(folder => Path.Combine(folder, name))
                    .FirstOrDefault(File.Exists)
                ?? throw new DllNotFoundException("it was not found beside the program, in the system or on the PATH"));
    }

    // A library is never unloaded, even when refused: its initialiser may have started threads.
    private static Lapack Bind(string name, BlasVendor? wanted, bool search)
    {
        bool isHosts = MklDispatcher.IsOne(name) && MklNames.Append(name).Any(LoadedFile.IsLoaded);
        nint handle = search && !Path.IsPathFullyQualified(name) ? Search(name) : NativeLibrary.Load(name);
        Opened.TryAdd(handle, isHosts);
        BlasVendor vendor =
            NativeLibrary.TryGetExport(handle, "MKL_Get_Version_String", out nint symbol) ? BlasVendor.Mkl
            : NativeLibrary.TryGetExport(handle, "openblas_get_config", out symbol) ? BlasVendor.OpenBlas
            : throw new NotSupportedException("it lacks the symbols MKL_Get_Version_String and openblas_get_config");
        if (wanted is not null && vendor != wanted)
        {
            throw new NotSupportedException($"it is {vendor}, not {wanted}");
        }

        string file = LoadedFile.Containing(symbol) ?? name;
        bool isNamed = wanted is not null || !search, mayThread = true;
        if (vendor == BlasVendor.Mkl && MklDispatcher.IsOne(file) && File.Exists(file))
        {
            mayThread = MklDispatcher.Prepare(handle, file, isNamed, Opened[handle]);
        }

        var library = new Lapack(handle, vendor, file, mayThread);
        return library.UsesWideIntegers()
            ? throw new NotSupportedException("it uses 64-bit integers; the 32-bit (LP64) interface is needed")
            : library;
    }

    // The runtime's message is a paragraph of advice, then the system loader's reason for each place it tried.
    private static string Reason(string message)
    {
        string[] lines = message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return lines.Length == 1 ? lines[0] : string.Join("; ", lines.Skip(1).Select(WithoutFile).Distinct());

        static string WithoutFile(string line) =>
            line.Contains("No such file", StringComparison.Ordinal) ? "it, or a library it needs, was not found" : line;
    }
}
