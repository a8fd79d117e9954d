using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace FlagTrick.Kernels;

/// <summary>
/// Memory that will be needed next. A product prefetches a little of it in each iteration of its inner loop: the
/// hardware prefetcher idles while a block is being computed, and a burst of requests would stall the core.
/// </summary>
internal readonly unsafe struct Lookahead(byte* address, nint bytes)
{
    /// <summary>Beyond this length, two blocks of rows do not fit in the second-level cache.</summary>
    public const int LongRow = 2048;

    private const int CacheLine = 64;

    public readonly byte* Address = address;

    public Lookahead FirstHalf => new(Address, bytes / 2);

    public Lookahead SecondHalf => new(Address + (bytes / 2), bytes / 2);

    /// <summary>The step in bytes that spreads this memory over the given turns, at one prefetch each.</summary>
    public nint Spread(nint turns) => bytes == 0 ? 0 : Math.Min(CacheLine, (bytes / (turns + 1)) + 1);

    /// <summary>The part at an index, when this memory is cut into equal parts.</summary>
    public Lookahead Part(int index, int parts) => new(Address + (bytes / parts * index), bytes / parts);

    /// <summary>Fetches two steps' worth, and returns where the next turn starts.</summary>
    [MethodImpl(Hot.Inline)]
    public static byte* Fetch(byte* next, nint step)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(next);
            Sse.Prefetch1(next + step);
        }

        return next + (2 * step);
    }

    [MethodImpl(Hot.Inline)]
    public static void Fetch(void* line)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(line);
        }
    }

    /// <summary>Fetches four lines that a product will soon reach in its own rows.</summary>
    [MethodImpl(Hot.Inline)]
    public static void Fetch(void* first, void* second, void* third, void* fourth)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(first);
            Sse.Prefetch1(second);
            Sse.Prefetch1(third);
            Sse.Prefetch1(fourth);
        }
    }

    /// <summary>
    /// The step that spreads this over the turns of a product of these sides. It is 0 if there is nothing to fetch,
    /// and negative if the rows are so long that the product should look ahead within them instead.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public nint Step<TLanes, T>(int tiledRows, int rows, int columns)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged
    {
        if (bytes == 0 || columns > LongRow)
        {
            return bytes == 0 ? 0 : -1;
        }

        nint turns = (tiledRows + TLanes.TileRows - 1) / TLanes.TileRows * ((nint)rows * columns / (4 * TLanes.Count));
        return Math.Min(CacheLine, (bytes / ((2 * turns) + 1)) + 1);
    }
}
