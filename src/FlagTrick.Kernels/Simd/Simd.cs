using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

[module: SkipLocalsInit]

namespace FlagTrick.Kernels;

/// <summary>A computation on floats or doubles that can run at any vector width.</summary>
internal interface ISimdKernel<T>
    where T : unmanaged
{
    void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, T>;
}

/// <summary>A computation on doubles.</summary>
internal interface ISimdKernel : ISimdKernel<double>;

/// <summary>Chooses the vector width. The tests fold to constants when the code is compiled.</summary>
internal static class Simd
{
    /// <summary>Doubles in the widest vector, which is one cache line.</summary>
    public const int MaxLanes = 8;

    /// <summary>The width in use, or 0 when vectors are emulated.</summary>
    public static int Bits => Use512 ? 512 : Use256 ? 256 : Vector128.IsHardwareAccelerated ? 128 : 0;

    /// <summary>A small number that differs between any two instruction sets that round differently.</summary>
    public static int Build => Bits
        + System.Numerics.Vector<double>.Count
        + (Fma.IsSupported ? 16 : 0)
        + (1024 * (int)System.Runtime.InteropServices.RuntimeInformation.ProcessArchitecture);

    private static bool Use512 => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;

    private static bool Use256 => Vector256.IsHardwareAccelerated && Avx2.IsSupported;

    [MethodImpl(Hot.Inline)]
    public static void Run<T, TKernel>(ref TKernel kernel)
        where T : unmanaged
        where TKernel : ISimdKernel<T>, allows ref struct
    {
        if (Use512)
        {
            kernel.Run<Lanes512<T>>();
        }
        else if (Use256)
        {
            kernel.Run<Lanes256<T>>();
        }
        else
        {
            kernel.Run<Lanes128<T>>();
        }
    }

    [MethodImpl(Hot.Inline)]
    public static void Run<TKernel>(TKernel kernel)
        where TKernel : ISimdKernel<double>, allows ref struct => Run<double, TKernel>(ref kernel);

    [MethodImpl(Hot.Inline)]
    public static void Run<TKernel>(ref TKernel kernel)
        where TKernel : ISimdKernel<double>, allows ref struct => Run<double, TKernel>(ref kernel);

    [MethodImpl(Hot.Inline)]
    public static void Run<T, TKernel>(TKernel kernel)
        where T : unmanaged
        where TKernel : ISimdKernel<T>, allows ref struct => Run<T, TKernel>(ref kernel);

    /// <summary>Rounds up to whole vectors of every width.</summary>
    public static int Pad(int count) => (count + MaxLanes - 1) & -MaxLanes;

    /// <summary>Rounds up to whole vectors of every width, in elements of this type.</summary>
    public static int Pad<T>(int count) =>
        typeof(T) == typeof(float) ? (count + (2 * MaxLanes) - 1) & (-2 * MaxLanes) : Pad(count);
}
