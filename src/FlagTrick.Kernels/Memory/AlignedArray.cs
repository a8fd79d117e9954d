using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Collected memory that starts on a cache line, for a model's tables: a vector load that straddles two lines
/// costs double, and a model has no moment at which to free native memory.
/// </summary>
internal readonly unsafe struct AlignedArray<T>
    where T : unmanaged
{
    private const int Line = 64;

    private readonly T[] values;
    private readonly int start;
    private readonly int length;

    public AlignedArray(int length)
    {
        this.length = length;
        values = Recycler.NewPinned<T>(checked(length + (Line / sizeof(T))));
        start = (int)(-(nint)Unsafe.AsPointer(ref values[0]) & (Line - 1)) / sizeof(T);
    }

    public Span<T> Span
    {
        [MethodImpl(Hot.Inline)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), start), length);
    }
}
