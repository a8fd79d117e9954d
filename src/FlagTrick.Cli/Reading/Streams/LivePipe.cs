using System.Diagnostics;
using System.Runtime.ExceptionServices;
using FlagTrick.Native;

namespace FlagTrick.Cli.Reading.Streams;

/// <summary>
/// Reads a pipe on a thread of its own. So the reader can ask whether more has arrived, and a wait can be cancelled.
/// </summary>
internal sealed class LivePipe : ForwardStream
{
    private const int ChunkBytes = 1 << 16;

    private readonly CancellationToken cancellation;
    private readonly Chunk[] chunks = [new(), new()];
    private readonly object gate = new();
    private long filled;
    private long emptied;
    private int offset;
    private bool isClosed;

    /// <summary>How much longer the start of a run may wait for more rows from which to judge the layout.</summary>
    private TimeSpan patience = TimeSpan.FromSeconds(0.3);

    public LivePipe(Stream source, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        new Thread(() => Pump(source)) { IsBackground = true }.Start();
    }

    /// <summary>Whether a read would return at once.</summary>
    public bool HasArrived => Volatile.Read(ref filled) > emptied;

    /// <summary>Waits a little for more. All such waits together are short.</summary>
    public bool ArrivesSoon()
    {
        long started = Stopwatch.GetTimestamp();
        lock (gate)
        {
            if (!HasArrived && patience > TimeSpan.Zero)
            {
                Monitor.Wait(gate, patience);
                patience -= Stopwatch.GetElapsedTime(started);
            }

            return HasArrived;
        }
    }

    protected override int ReadSome(Span<byte> buffer)
    {
        const int MillisecondsBetweenChecks = 50;
        lock (gate)
        {
            while (!HasArrived)
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(gate, MillisecondsBetweenChecks);
            }

            Chunk chunk = chunks[emptied % chunks.Length];
            chunk.Failure?.Throw();
            int count = Math.Min(buffer.Length, chunk.Count - offset);
            chunk.Bytes.AsSpan(offset, count).CopyTo(buffer);
            offset += count;

            // The empty chunk that marks the end stays in place.
            if (count > 0 && offset == chunk.Count)
            {
                offset = 0;
                emptied++;
                Monitor.PulseAll(gate);
            }

            return count;
        }
    }

    protected override void Dispose(bool disposing)
    {
        lock (gate)
        {
            isClosed = true;
            Monitor.PulseAll(gate);
        }

        base.Dispose(disposing);
    }

    private void Pump(Stream source)
    {
        bool hasMore = true;
        while (hasMore && WaitForRoom())
        {
            Chunk chunk = chunks[filled % chunks.Length];
            try
            {
                chunk.Count = source.Read(chunk.Bytes, 0, ChunkBytes);
            }
            catch (Exception error)
            {
                chunk.Failure = ExceptionDispatchInfo.Capture(error);
            }

            hasMore = chunk is { Count: > 0, Failure: null };
            lock (gate)
            {
                filled++;
                Monitor.PulseAll(gate);
            }
        }
    }

    private bool WaitForRoom()
    {
        lock (gate)
        {
            while (!isClosed && filled - emptied == chunks.Length)
            {
                Monitor.Wait(gate);
            }

            return !isClosed;
        }
    }

    private sealed class Chunk
    {
        public byte[] Bytes { get; } = new byte[ChunkBytes];

        public int Count { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }
    }
}
