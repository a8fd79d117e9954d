using System.Text;

namespace FlagTrick.Cli.Reading.Text;

/// <summary>Reads lines with any ending, without allocating, and refuses one that is beyond the limit.</summary>
internal sealed class LineReader(TextReader source, ReadContext context)
{
    private const int PreviewLength = 1 << 18;
    private const int PreambleLength = 1 << 16;

    private char[] buffer = new char[1024];
    private int start;
    private int end;
    private bool isExhausted;

    /// <summary>The number of the line last read, from 1.</summary>
    public long LineNumber { get; private set; }

    /// <summary>The characters at hand, which are valid until the next <see cref="Fill"/>.</summary>
    public ReadOnlySpan<char> Unread => buffer.AsSpan(start, end - start);

    /// <summary>Whether the next line may have to wait for a pipe.</summary>
    public bool MayWait => source is DecodedText { MayWait: true } && !Unread.Contains('\n');

    /// <summary>Reads a preview again, numbering its lines as they are in the file.</summary>
    public static LineReader Over(TextPreview preview, ReadContext context) =>
        new(new StringReader(preview.Text), context) { LineNumber = preview.LinesBefore };

    public static InputException TooLong(long line, ReadContext context) => context.Error(
        line,
        $"the row is longer than the limit of {Wording.Number(Limits.LineLength)} characters. "
        + "Look for an unclosed quote, or save so wide a table as .npy.");

    /// <summary>The line, which lacks its ending, is valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<char> line)
    {
        line = PeekLine();
        if (start == end)
        {
            return false;
        }

        start += line.Length;
        start += Unread.StartsWith("\r\n") ? 2 : Math.Min(1, Unread.Length);
        LineNumber++;
        return true;
    }

    /// <summary>The next line, which stays unread.</summary>
    public ReadOnlySpan<char> PeekLine()
    {
        int searched = 0;
        while (true)
        {
            int found = Unread[searched..].IndexOfAny('\r', '\n');
            searched = found < 0 ? Unread.Length : searched + found;
            if (searched > Limits.LineLength)
            {
                throw TooLong(LineNumber + 1, context);
            }

            // One more character shows whether a carriage return has a line feed after it.
            if (searched + 1 < Unread.Length || isExhausted || Unread[searched..] is ['\n'])
            {
                return Unread[..searched];
            }

            Fill();
        }
    }

    public void SkipThrough(long line)
    {
        bool hasMore = true;
        while (hasMore && LineNumber < line)
        {
            hasMore = TryRead(out _);
        }
    }

    /// <summary>Puts enough in <see cref="Unread"/> to show the table's layout, unless a pipe pauses first.</summary>
    public void ReadAhead()
    {
        while (!isExhausted && Unread.Length <= 2 * Limits.LineLength && !HoldsPreview() && !IsPaused())
        {
            Fill();
        }
    }

    /// <summary>The next whole lines, which stay unread.</summary>
    public TextPreview Preview()
    {
        ReadAhead();
        int lastEnding = Unread.LastIndexOfAny('\r', '\n');
        bool isCutLine = !isExhausted && lastEnding >= 0 && Unread.Length - lastEnding <= Limits.LineLength;
        return new TextPreview(isCutLine ? Unread[..lastEnding].ToString() : Unread.ToString(), LineNumber);
    }

    /// <summary>Passes over characters, for a format that is not read by lines.</summary>
    public void Skip(int count) => start += count;

    /// <summary>Waits for a pipe that cut the last preview short. Returns false if nothing did.</summary>
    public bool WaitForMore() =>
        source is DecodedText { MayWait: true } && Unread.Length < PreviewLength && (Fill() || isExhausted);

    /// <summary>Whether anything but spaces is at hand, or arrives without a long wait.</summary>
    public bool ArrivesSoon() => !Unread.IsWhiteSpace() || source is not DecodedText text || text.ArrivesSoon();

    private bool IsPaused() =>
        source is DecodedText { MayWait: true } text && Unread.Contains('\n') && !text.ArrivesSoon();

    // Two line ends past the room for titles give a header and a row, or two rows, however wide the table is.
    private bool HoldsPreview() =>
        Unread.Length >= PreviewLength
        && Math.Max(Unread[PreambleLength..].Count('\n'), Unread[PreambleLength..].Count('\r')) >= 2;

    /// <summary>Adds to <see cref="Unread"/>. Returns false at the end of the text.</summary>
    public bool Fill()
    {
        int length = Unread.Length;
        if (end > buffer.Length / 4 * 3)
        {
            char[] target = length > buffer.Length / 2 ? new char[buffer.Length * 2] : buffer;
            Unread.CopyTo(target);
            (buffer, start, end) = (target, 0, length);
        }

        try
        {
            int count = isExhausted ? 0 : source.Read(buffer.AsSpan(end));
            end += count;
            isExhausted = count == 0;
            return !isExhausted;
        }
        catch (DecoderFallbackException exception)
        {
            throw context.Error(
                $"the bytes {Convert.ToHexString(exception.BytesUnknown ?? [])}, at or after line {LineNumber + 1}, "
                + "are not valid in the encoding used. The file is damaged, or needs another --encoding.");
        }
    }
}
