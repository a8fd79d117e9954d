using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Arrays that are borrowed together, and go back together to one shelf for the whole process. A refit or a reload
/// asks for the same lengths again, so it leaves the collector almost nothing. A loan that is never returned is simply
/// collected.
/// </summary>
internal sealed class Loan
{
    /// <summary>The most that lies on the shelf, and the most that one loan keeps track of.</summary>
    public const long MostBytes = 12 << 20;

    /// <summary>A length that has not been asked for during this many returns may give up its room.</summary>
    private const int StaleAfter = 32;

    /// <summary>About what it costs to keep track of an array.</summary>
    private const int Overhead = 128;

    private const int MostSpareLists = 4;

    private static readonly Lock Gate = new();
    private static readonly Dictionary<Kind, Bin> Shelf = [];

    /// <summary>The emptied lists of returned loans. Growing a new one would leave garbage too.</summary>
    private static readonly Stack<List<(Bin, Array)>> SpareLists = [];
    private static long shelvedBytes, returns;

    private List<(Bin Bin, Array Values)>? borrowed;
    private long borrowedBytes;

    /// <summary>A zeroed array, which is the borrower's until <see cref="Return"/>.</summary>
    public T[] Take<T>(int length, bool isPinned)
        where T : unmanaged
    {
        var kind = new Kind(typeof(T).TypeHandle.Value, length, isPinned);
        long bytes = ((long)length * Unsafe.SizeOf<T>()) + Overhead;
        lock (Gate)
        {
            if (borrowedBytes + bytes > MostBytes)
            {
                return GC.AllocateArray<T>(length, isPinned);
            }

            Bin bin = CollectionsMarshal.GetValueRefOrAddDefault(Shelf, kind, out _) ??= new(bytes);
            if (bin.Arrays.TryPop(out Array? values))
            {
                shelvedBytes -= bytes;
                Array.Clear(values);
            }

            (bin.LastAsked, borrowedBytes) = (returns, borrowedBytes + bytes);
            borrowed ??= SpareLists.TryPop(out List<(Bin, Array)>? spare) ? spare : [];
            borrowed.Add((bin, values ??= GC.AllocateArray<T>(length, isPinned)));
            return (T[])values;
        }
    }

    /// <summary>Gives the arrays to later borrowers. Nothing may read them any more.</summary>
    public void Return()
    {
        if (borrowed is null)
        {
            return;
        }

        lock (Gate)
        {
            if (++returns % StaleAfter == 0 || shelvedBytes + borrowedBytes > MostBytes)
            {
                DropStale();
            }

            foreach ((Bin bin, Array values) in borrowed)
            {
                Poison(values, bin.Bytes - Overhead);
                if (!bin.IsDropped && shelvedBytes + bin.Bytes <= MostBytes)
                {
                    bin.Arrays.Push(values);
                    shelvedBytes += bin.Bytes;
                }
            }

            borrowed.Clear();
            if (SpareLists.Count < MostSpareLists)
            {
                SpareLists.Push(borrowed);
            }

            (borrowed, borrowedBytes) = (null, 0);
        }
    }

    private static void DropStale()
    {
        foreach ((Kind kind, Bin bin) in Shelf)
        {
            if (returns - bin.LastAsked > StaleAfter)
            {
                shelvedBytes -= bin.Arrays.Count * bin.Bytes;
                bin.Arrays.Clear();
                bin.IsDropped = Shelf.Remove(kind);
            }
        }
    }

    // In the tests' build, whoever still reads a returned array finds NaN.
    [Conditional("CHECK_INDICES")]
    private static void Poison(Array values, long bytes) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(values), (int)bytes).Fill(0xFF);

    private readonly record struct Kind(nint Type, int Length, bool IsPinned);

    private sealed class Bin(long bytes)
    {
        public long Bytes => bytes;

        public Stack<Array> Arrays { get; } = new();

        public long LastAsked { get; set; }

        public bool IsDropped { get; set; }
    }
}
