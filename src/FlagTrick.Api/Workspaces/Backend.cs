using System.ComponentModel;
using System.Text.Json.Serialization;
using FlagTrick.Native;

namespace FlagTrick;

/// <summary>Who computes dense eigendecompositions, SVDs and large products.</summary>
public enum BackendKind
{
    /// <summary>
    /// MKL if found, else OpenBLAS, else managed code; a native library takes only the sizes it wins.
    /// </summary>
    Automatic = 0,

    /// <summary>FlagTrick's own SIMD code, with no native library.</summary>
    Managed = 1,

    /// <summary>Intel oneMKL.</summary>
    Mkl = 2,

    /// <summary>OpenBLAS.</summary>
    OpenBlas = 3,
}

/// <summary>A loaded back end. Immutable, and never unloaded.</summary>
[JsonConverter(typeof(BackendJsonConverter)), TypeConverter(typeof(BackendTypeConverter))]
public sealed class Backend
{
    private static readonly Lazy<Backend> FromEnvironment = new(() =>
        Parse(
            Environment.GetEnvironmentVariable("FLAGTRICK_BACKEND"),
            Environment.GetEnvironmentVariable("FLAGTRICK_BLAS_PATH")));

    private Backend(Lazy<Lapack?>? library, bool named)
    {
        Library = library;
        IsNamed = named;
    }

    /// <summary>The back end that <c>FLAGTRICK_BACKEND</c> and <c>FLAGTRICK_BLAS_PATH</c> choose, read once.</summary>
    /// <exception cref="DllNotFoundException">They name a library that cannot be used.</exception>
    /// <exception cref="ArgumentException"><c>FLAGTRICK_BACKEND</c> is not auto, mkl, openblas or managed.</exception>
    public static Backend Default => FromEnvironment.Value;

    /// <summary>The width of the SIMD kernels on this processor: 512, 256, 128, or 0 without SIMD.</summary>
    public static int VectorBits => Simd.Bits;

    /// <summary>What was loaded; never <see cref="BackendKind.Automatic"/>.</summary>
    public BackendKind Kind =>
        Lapack is null ? BackendKind.Managed
        : Lapack.Vendor == BlasVendor.Mkl ? BackendKind.Mkl
        : BackendKind.OpenBlas;

    /// <summary>The native library's description of itself, or FlagTrick's version for managed code.</summary>
    public string Version => Lapack?.Version ?? typeof(Backend).Assembly.GetName().Version!.ToString(3);

    /// <summary>The native library's file, or null for managed code.</summary>
    public string? Path => Lapack?.Path;

    internal Lapack? Lapack => Library?.Value;

    /// <summary>A library that was not named is loaded only when needed, since it may start threads.</summary>
    internal Lazy<Lapack?>? Library { get; }

    internal bool IsNamed { get; }

    /// <summary>What was asked for.</summary>
    internal BackendKind Choice => Library is null || IsNamed ? Kind : BackendKind.Automatic;

    /// <summary>
    /// Loads a back end, for <see cref="WorkspaceOptions.Backend"/>. A library that is asked for by kind or by path
    /// takes every dense eigendecomposition and SVD, however small.
    /// </summary>
    /// <param name="kind">The back end wanted.</param>
    /// <param name="path">The library's file, or null to search for it.</param>
    /// <exception cref="DllNotFoundException">
    /// It cannot be used. The message lists each attempt and its reason.
    /// </exception>
    public static Backend Load(BackendKind kind, string? path = null)
    {
        Require.Defined(kind);
        if (kind == BackendKind.Managed)
        {
            return new Backend(null, named: false);
        }

        BlasVendor? vendor =
            kind == BackendKind.Automatic ? null
            : kind == BackendKind.Mkl ? BlasVendor.Mkl
            : BlasVendor.OpenBlas;
        path = string.IsNullOrEmpty(path) ? null : path;
        if (vendor is null && path is null)
        {
            return new Backend(new(() => LapackLoader.Load(null, null, [])), named: false);
        }

        var attempts = new List<string>();
        Lapack? lapack = LapackLoader.Load(vendor, path, attempts);
        return lapack is null
            ? throw new DllNotFoundException(
                $"The {vendor?.ToString() ?? "native"} back end cannot be loaded. Tried:\n  {string.Join("\n  ", attempts)}"
            )
            : new Backend(new(lapack), named: true);
    }

    /// <summary>
    /// Sets OpenBLAS's thread count, which is one for the whole process; other back ends ignore it. FlagTrick never
    /// does so by itself, so call it only from a program that owns its process.
    /// </summary>
    public void ClaimProcessThreads(int threads)
    {
        Require.InRange(threads, 1, 1024);
        Lapack?.SetProcessThreads(threads);
    }

    /// <summary>A back end from settings. They hold no path, so it is the one that the environment names.</summary>
    internal static Backend FromName(string? name) =>
        Enum.TryParse(name is "auto" ? "Automatic" : name, ignoreCase: true, out BackendKind kind)
            && Enum.IsDefined(kind)
            ? Load(kind, Default.IsNamed && kind == Default.Kind ? Default.Path : null)
            : throw new FormatException(
                $"Backend is '{name}', but must be one of {string.Join(", ", Enum.GetNames<BackendKind>())}.");

    internal static Backend Parse(string? name, string? path) =>
        Load(
            name?.Trim().ToUpperInvariant() switch
            {
                null or "" or "AUTO" => BackendKind.Automatic,
                "MANAGED" => BackendKind.Managed,
                "MKL" => BackendKind.Mkl,
                "OPENBLAS" => BackendKind.OpenBlas,
                _ => throw new ArgumentException(
                    $"FLAGTRICK_BACKEND is '{name}', but must be auto, mkl, openblas or managed."),
            },
            path);
}
