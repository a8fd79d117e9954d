using System.Runtime.InteropServices;
using FlagTrick.Native;

namespace FlagTrick.Kernels;

/// <summary>
/// A stack of 64-byte-aligned native memory, with the threads and the native library that its kernels may use.
/// Growing adds a chunk, so nothing handed out ever moves; the chunks merge when the stack is empty.
/// </summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int Alignment = 64;
    private const long SmallestChunk = 1 << 16;

    // A chunk serves the stack positions from its start up to the next chunk's start.
    private readonly List<Chunk> chunks = new(4);
    private int current = -1;
    private long position;
    private long highWater;
    private ThreadTeam? team;

    ~Arena() => Release();

    public long Capacity { get; private set; }

    public long MaxBytes { get; set; } = long.MaxValue;

    /// <summary>Builds the exception for a request above the cap, worded for whoever set the cap.</summary>
    public Func<long, long, Exception>? CapError { get; set; }

    public int Threads { get; set; } = 1;

    public Lazy<Lapack?>? Library { get; set; }

    /// <summary>Whether the native library was asked for by name, and so takes work of every size.</summary>
    public bool PreferLapack { get; set; }

    /// <summary>Fills all scratch with NaN when it is handed out, so that tests see a stale read.</summary>
    public bool Poison { get; set; }

    /// <summary>Set when a solve starts its products in floats, for the fit around it to report.</summary>
    public bool TookSingles { get; set; }

    public ThreadTeam Team => team ??= new ThreadTeam();

    /// <summary>What one more request could still get, from the cap and from the machine.</summary>
    public long AvailableBytes => Math.Min(MaxBytes, MachineBytes) - position;

    // Under a heap limit the first figure is that limit, which says nothing about native memory.
    public static long MachineBytes { get; } =
        Math.Max(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, GC.GetGCMemoryInfo().HighMemoryLoadThresholdBytes);

    /// <summary>The native library if it was asked for, or is both faster and safe here; otherwise null.</summary>
    public Lapack? LapackFor(bool fasterAtThisSize) =>
        PreferLapack || (fasterAtThisSize && Library?.Value?.IsSafeToChoose(Threads) == true) ? Library?.Value : null;

    /// <summary>
    /// Does two things, at once if there are threads. Only the first may use the arena, on one thread.
    /// </summary>
    public void RunBoth(Action first, Action second, bool isWorthAThread)
    {
        int threads = Threads;
        if (threads == 1 || !isWorthAThread)
        {
            first();
            second();
            return;
        }

        // The thread team is busy with these two actions, so the first must run single-threaded.
        Threads = 1;
        try
        {
            Team.Run(first, second);
        }
        finally
        {
            Threads = threads;
        }
    }

    /// <summary>Everything taken after this is given back when the scope is disposed.</summary>
    public Scope Open() => new(this, position, current);

    /// <summary>An uninitialised contiguous matrix.</summary>
    public Matrix Take(int rows, int columns) => new(TakeDoubles((long)rows * columns), rows, columns, columns);

    public Matrix TakeLike(Matrix shape) => Take(shape.Rows, shape.Columns);

    public Matrix TakeZeroed(int rows, int columns)
    {
        Matrix matrix = Take(rows, columns);
        matrix.Clear();
        return matrix;
    }

    /// <summary>An uninitialised matrix whose rows each start on a cache line.</summary>
    public Matrix TakePadded(int rows, long columns)
    {
        if (columns > int.MaxValue - (2 * Simd.MaxLanes))
        {
            throw new InsufficientMemoryException(
                $"The problem needs {columns:N0} values in one buffer, which must hold fewer than 2^31.");
        }

        int stride = PaddedStride((int)columns);
        return new(TakeDoubles((long)rows * stride), rows, (int)columns, stride);
    }

    /// <summary>An uninitialised matrix of floats whose rows each start on a cache line.</summary>
    public Matrix<float> TakeSingles(int rows, int columns)
    {
        Matrix room = TakePadded(rows, (columns + 1L) / 2);
        return room.Overlay<float>(0, rows, columns, 2 * room.Stride);
    }

    public Matrix Copy(Matrix source)
    {
        Matrix copy = TakeLike(source);
        source.CopyTo(copy);
        return copy;
    }

    public Matrix Copy(ReadOnlySpan<double> source, int rows, int columns)
    {
        Matrix copy = Take(rows, columns);
        source.CopyTo(copy.Span);
        return copy;
    }

    public Span<double> Take(int count) => new(TakeDoubles(count), count);

    public Integers TakeIntegers(int count) => new((int*)TakeDoubles((count + 1L) / 2), count);

    /// <summary>Whole cache lines, and not a large power of two, which would map a column to few cache sets.</summary>
    public static int PaddedStride(int columns)
    {
        int stride = Simd.Pad(columns);
        return stride % 128 == 0 ? stride + Simd.MaxLanes : stride;
    }

    /// <summary>Makes one chunk of at least this size. The stack must be empty.</summary>
    public void Reserve(long bytes)
    {
        if (bytes > Capacity)
        {
            RequireAvailable(bytes);
            Clear();
            AddChunk(bytes);
        }
    }

    /// <summary>Frees the memory. The stack must be empty.</summary>
    public void Clear()
    {
        foreach (Chunk chunk in chunks)
        {
            NativeMemory.AlignedFree((void*)chunk.Address);
        }

        chunks.Clear();
        current = -1;
        Capacity = highWater = 0;
    }

    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    private void Release()
    {
        Clear();
        team?.Dispose();
        team = null;
    }

    private double* TakeDoubles(long count)
    {
        if (count > long.MaxValue / 16)
        {
            RequireAvailable(long.MaxValue / 2);
        }

        // What is taken is about to be filled, and even a small piece stands for some work.
        Cutoff.Check(count + 1024);
        long bytes = ((count * sizeof(double)) + Alignment - 1) & -Alignment;
        if (current < 0 || position + bytes > chunks[current].Start + chunks[current].Bytes)
        {
            Advance(bytes);
        }

        var data = (double*)(chunks[current].Address + (position - chunks[current].Start));
        position += bytes;
        highWater = Math.Max(highWater, position);
        if (Poison)
        {
            NativeMemory.Fill(data, (nuint)bytes, 0xFF);
        }

        return data;
    }

    private void Advance(long bytes)
    {
        RequireAvailable(bytes);
        while (chunks.Count > current + 1 && chunks[current + 1].Bytes < bytes)
        {
            Capacity -= chunks[current + 1].Bytes;
            NativeMemory.AlignedFree((void*)chunks[current + 1].Address);
            chunks.RemoveAt(current + 1);
        }

        if (chunks.Count == current + 1)
        {
            AddChunk(Math.Max(bytes, SmallestChunk));
        }

        current++;

        // The cap bounds the stack's depth, so a reused chunk must not reach beyond it.
        chunks[current] = chunks[current] with { Start = position };
        if (chunks[current].Bytes > MaxBytes - position)
        {
            Capacity -= chunks[current].Bytes - (MaxBytes - position);
            chunks[current] = chunks[current] with { Bytes = MaxBytes - position };
        }
    }

    private void AddChunk(long bytes)
    {
        chunks.Add(new Chunk((nint)NativeMemory.AlignedAlloc((nuint)bytes, Alignment), bytes, 0));
        HugePages.Request(chunks[^1].Address, bytes);
        Capacity += bytes;
    }

    private void RequireAvailable(long bytes)
    {
        if (bytes > AvailableBytes)
        {
            throw (MaxBytes < MachineBytes ? CapError?.Invoke(position + bytes, MaxBytes) : null)
                ?? new InsufficientMemoryException(
                    $"The workspace needs at least {position + bytes:N0} bytes, "
                    + $"but {Math.Min(MaxBytes, MachineBytes):N0} are available.");
        }
    }

    private void Close(long oldPosition, int oldChunk)
    {
        position = oldPosition;
        current = oldChunk;
        if (position == 0 && chunks.Count > 1)
        {
            long bytes = highWater;
            Clear();
            AddChunk(bytes);
        }
    }

    internal readonly struct Scope(Arena arena, long position, int chunk) : IDisposable
    {
        public void Dispose() => arena.Close(position, chunk);
    }

    private readonly record struct Chunk(nint Address, long Bytes, long Start);
}
