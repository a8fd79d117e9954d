using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>How the compiler should treat the innermost code.</summary>
internal static class Hot
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// Optimised from the first call, as unoptimised vector wrappers are a hundred times slower; and never
    /// inlined, so that the kernel has the registers and the inlining budget to itself.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
