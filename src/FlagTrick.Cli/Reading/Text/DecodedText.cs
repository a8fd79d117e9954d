using System.Text;

namespace FlagTrick.Cli.Reading.Text;

/// <summary>Decodes what has arrived. <see cref="StreamReader"/> may wait for more before it returns any.</summary>
internal sealed class DecodedText : TextReader
{
    private readonly InputStream input;
    private readonly Decoder decoder;
    private readonly byte[] bytes;
    private int start;
    private int end;
    private bool hasEnded;

    public DecodedText(InputStream input, Encoding encoding)
    {
        this.input = input;
        decoder = encoding.GetDecoder();
        bytes = new byte[input.Remaining is { } length ? Math.Clamp(length, 128, 1 << 16) : 1 << 14];
        if (input.Head.StartsWith(encoding.Preamble))
        {
            input.ReadExactly(bytes, 0, encoding.Preamble.Length);
        }
    }

    /// <summary>Whether the next read may have to wait for a pipe.</summary>
    public bool MayWait => input.Pipe is not null && start == end && !hasEnded;

    public bool ArrivesSoon() => start < end || input.ArrivesSoon();

    public override int Read(Span<char> buffer)
    {
        int written = 0;
        while (written == 0 && !hasEnded)
        {
            if (start == end)
            {
                (start, end) = (0, input.Read(bytes));
                hasEnded = end == 0;
            }

            decoder.Convert(bytes.AsSpan(start..end), buffer, flush: hasEnded, out int used, out written, out _);
            start += used;
        }

        return written;
    }
}
