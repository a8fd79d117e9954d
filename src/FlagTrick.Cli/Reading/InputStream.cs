namespace FlagTrick.Cli.Reading;

/// <summary>
/// Reads forward through a stream that it does not own. It shows the first bytes in advance, as a pipe cannot be
/// rewound, and it is where progress is reported and cancellation noticed.
/// </summary>
internal sealed class InputStream : Stream
{
    private const int HeadLength = 1024;

    private readonly Stream source;
    private readonly ReadOptions options;
    private readonly long? length;
    private readonly ReadOnlyMemory<byte> head;
    private long position;

    public InputStream(Stream source, ReadOptions options)
    {
        this.source = source;
        this.options = options;
        length = source.CanSeek && source.Length > source.Position ? source.Length - source.Position : null;
        byte[] first = new byte[HeadLength];
        head = first.AsMemory(0, source.ReadAtLeast(first, first.Length, throwOnEndOfStream: false));
    }

    /// <summary>The first bytes, wherever reading has got to.</summary>
    public ReadOnlySpan<byte> Head => head.Span;

    /// <summary>The bytes not yet read, if the source knows.</summary>
    public long? Remaining => length - position;

    /// <summary>The source, if it is a file on disk that is being read from its start.</summary>
    public FileStream? File => source is FileStream { CanSeek: true } file && file.Length == length ? file : null;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => position;
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        int count;
        if (position < head.Length)
        {
            count = Math.Min(buffer.Length, head.Length - (int)position);
            Head.Slice((int)position, count).CopyTo(buffer);
        }
        else
        {
            // A short head means the end was met, and a terminal would wait if it were asked again.
            count = head.Length < HeadLength ? 0 : source.Read(buffer);
        }

        position += count;
        if (length is { } total && position > head.Length)
        {
            options.Progress?.Invoke(Math.Min(1, (double)position / total));
        }

        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
