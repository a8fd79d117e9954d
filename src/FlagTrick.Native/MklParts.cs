namespace FlagTrick.Native;

/// <summary>MKL's dispatcher loads its other parts on first use, and ends the process if one is missing.</summary>
internal static class MklParts
{
    /// <exception cref="NotSupportedException">A part is missing from the dispatcher's folder.</exception>
    public static void Require(string file)
    {
        if (!Path.GetFileName(file).Contains("mkl_rt", StringComparison.OrdinalIgnoreCase) || !File.Exists(file))
        {
            return;
        }

        // The dispatcher would load its 64-bit interface for the probe that refuses it, and that part may be missing.
        string? integers = Environment.GetEnvironmentVariable("MKL_INTERFACE_LAYER");
        if (integers?.Contains("ILP64", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new NotSupportedException("MKL_INTERFACE_LAYER asks for 64-bit integers; LP64 is needed");
        }

        string folder = Path.GetDirectoryName(Path.GetFullPath(file))!;
        string layer = Environment.GetEnvironmentVariable("MKL_THREADING_LAYER")?.ToUpperInvariant() switch
        {
            "SEQUENTIAL" => "mkl_sequential",
            "GNU" => "mkl_gnu_thread",
            "TBB" => "mkl_tbb_thread",
            _ => "mkl_intel_thread",
        };
        string[] parts = OperatingSystem.IsWindows() ? ["mkl_core", layer] : ["mkl_core", layer, "mkl_intel_lp64"];
        foreach (string part in parts)
        {
            if (!Has(folder, part))
            {
                throw new NotSupportedException($"its part {part} is not in {folder}");
            }
        }

        if (!Has(folder, "mkl_def") && !Has(folder, "mkl_avx2"))
        {
            throw new NotSupportedException($"its kernels (mkl_def or mkl_avx2) are not in {folder}");
        }
    }

    private static bool Has(string folder, string part) => Directory.EnumerateFiles(folder, $"*{part}.*").Any();
}
