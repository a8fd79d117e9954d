using FlagTrick.Native;

namespace FlagTrick.Cli.Reading.Streams;

/// <summary>
/// Reads forward through a stream that it does not own. It shows the first bytes in advance, as a pipe cannot be
/// rewound, and it is where progress is reported and cancellation noticed.
/// </summary>
internal sealed class InputStream : ForwardStream
{
    private const int HeadLength = 1024;

    private readonly Stream source;
    private readonly ReadContext context;
    private readonly string? compression;
    private readonly long? length;
    private readonly ReadOnlyMemory<byte> head;
    private bool hasEnded;

    /// <param name="source">The bytes.</param>
    /// <param name="context">The read in progress.</param>
    /// <param name="compression">What the source unpacks, if anything, for the message about damaged data.</param>
    public InputStream(Stream source, ReadContext context, string? compression = null)
    {
        this.source = source;
        this.context = context;
        this.compression = compression;
        length = source.CanSeek && source.Length > source.Position ? source.Length - source.Position : null;
        byte[] first = new byte[HeadLength];
        int count = 0;
        while (count < first.Length && !hasEnded && !(first.Contains((byte)'\n') && Pipe?.ArrivesSoon() == false))
        {
            count += ReadSource(first.AsSpan(count));
        }

        head = first.AsMemory(0, count);
    }

    /// <summary>The first bytes, wherever reading has got to.</summary>
    public ReadOnlySpan<byte> Head => head.Span;

    /// <summary>The bytes not yet read, if the source knows.</summary>
    public long? Remaining => length - BytesRead;

    /// <summary>The source, if it is a file on disk that is being read from its start.</summary>
    public FileStream? File => source is FileStream { CanSeek: true } file && file.Length == length ? file : null;

    /// <summary>The source, if its rows are to be served as they arrive.</summary>
    public LivePipe? Pipe => source as LivePipe;

    /// <summary>Whether a read would return without a long wait.</summary>
    public bool ArrivesSoon() => BytesRead < head.Length || Pipe?.ArrivesSoon() != false;

    protected override int ReadSome(Span<byte> buffer)
    {
        context.Options.Cancellation.ThrowIfCancellationRequested();
        if (BytesRead < head.Length)
        {
            int known = Math.Min(buffer.Length, head.Length - (int)BytesRead);
            Head.Slice((int)BytesRead, known).CopyTo(buffer);
            return known;
        }

        // A terminal would wait if it were asked again after its end.
        int count = hasEnded ? 0 : ReadSource(buffer);
        if (length is { } total)
        {
            context.Options.Progress?.Invoke(Math.Min(1, (double)(BytesRead + count) / total));
        }

        return count;
    }

    private int ReadSource(Span<byte> buffer)
    {
        if (Pipe is { HasArrived: false })
        {
            context.BeforeWaiting?.Invoke();
        }

        try
        {
            int count = source.Read(buffer);
            hasEnded = count == 0;
            return count;
        }
        catch (Exception error) when (
            compression is not null
                && error is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            throw context.Error($"the {compression} data is damaged or cut short. Copy or compress the file again.");
        }
        catch (IOException exception) when (compression is null)
        {
            throw context.Unreadable(exception);
        }
    }
}
