using System.Buffers;

namespace FlagTrick.Cli.Reading.Csv;

/// <summary>
/// Rewrites lines, one for one, as the regular CSV that Sep expects: comments become empty, runs of spaces become
/// one delimiter, and a quote inside a cell is escaped. Sep would take the one in <c>5" pipe</c> to open a quotation
/// and swallow the rows after it.
/// </summary>
internal sealed class RegularText(LineReader lines, char delimiter, ReadContext context) : TextReader
{
    /// <summary>What stands in a comment's place: one blank cell, unlike an empty line.</summary>
    public const string Comment = "\uFEFF";

    private readonly ArrayBufferWriter<char> pending = new();
    private int delivered;
    private long rowLine;
    private int rowLength;
    private long openQuoteLine;
    private bool hasRow;
    private bool isPaused;

    /// <summary>Whether bad quoting is let through: a preview may end in a quote, or try the wrong delimiter.</summary>
    public bool IsLenient { get; init; }

    /// <summary>The first fault in the quoting that was let through.</summary>
    public InputException? QuoteError { get; private set; }

    /// <summary>Hash signs and a space, or a Markdown fence. Cells such as "#N/A" and "#12" are not comments.</summary>
    public static bool IsComment(ReadOnlySpan<char> line) =>
        (line.StartsWith('#') && line.TrimStart('#') is [] or [' ', ..]) || line.StartsWith("```");

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int written = 0;
        while (written < buffer.Length && (delivered < pending.WrittenCount || RewriteNextLine()))
        {
            int count = Math.Min(buffer.Length - written, pending.WrittenCount - delivered);
            pending.WrittenSpan.Slice(delivered, count).CopyTo(buffer[written..]);
            delivered += count;
            written += count;
        }

        return written;
    }

    /// <summary>Goes on after an end that was only a pause. Returns false after the real end.</summary>
    public bool Resume()
    {
        bool wasPaused = isPaused;
        (isPaused, hasRow) = (false, false);
        return wasPaused;
    }

    private static int IndexOfClosingQuote(ReadOnlySpan<char> text)
    {
        int index = text.IndexOf('"');
        while (index >= 0 && text[index..].StartsWith("\"\""))
        {
            int next = text[(index + 2)..].IndexOf('"');
            index = next < 0 ? -1 : index + 2 + next;
        }

        return index;
    }

    private bool RewriteNextLine()
    {
        pending.ResetWrittenCount();
        delivered = 0;
        isPaused = hasRow && openQuoteLine == 0 && lines.MayWait;
        if (isPaused)
        {
            return false;
        }

        hasRow = true;
        if (!lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (openQuoteLine > 0)
            {
                ReportUnclosedQuote();
            }

            return false;
        }

        bool startsRow = openQuoteLine == 0;
        if (startsRow)
        {
            rowLine = lines.LineNumber;
            rowLength = 0;
        }

        if (startsRow && IsComment(line))
        {
            pending.Write(Comment);
        }
        else if (startsRow && delimiter != ' ' && !line.ContainsAny('"', '['))
        {
            pending.Write(line);
        }
        else
        {
            RewriteCells(line);
        }

        if (rowLength + pending.WrittenCount > Limits.LineLength)
        {
            throw LineReader.TooLong(rowLine, context);
        }

        pending.Write("\n");
        rowLength += pending.WrittenCount;
        return true;
    }

    private void RewriteCells(ReadOnlySpan<char> line)
    {
        while (true)
        {
            if (openQuoteLine == 0)
            {
                line = OpenCell(line);
            }

            if (openQuoteLine > 0)
            {
                int closing = IndexOfClosingQuote(line);
                pending.Write(closing < 0 ? line : line[..closing]);
                if (closing < 0)
                {
                    return;
                }

                line = line[(closing + 1)..];
            }

            int end = delimiter == ' ' ? line.IndexOfAny(' ', '\t') : line.IndexOf(delimiter);
            CloseCell(end < 0 ? line : line[..end]);
            if (end < 0 || (delimiter == ' ' && line[end..].IsWhiteSpace()))
            {
                return;
            }

            pending.Write([delimiter]);
            line = line[(end + 1)..];
        }
    }

    private ReadOnlySpan<char> OpenCell(ReadOnlySpan<char> line)
    {
        line = delimiter == '\t' ? line.TrimStart(' ') : line.TrimStart(" \t");
        if (line.StartsWith('[') && line[..(line.IndexOf(']') + 1)] is var list && VectorSyntax.Read(list, []) > 1)
        {
            // A vector that was printed without quotes is still one cell.
            pending.Write($"\"{list}\"");
            return line[list.Length..];
        }

        if (!line.StartsWith('"'))
        {
            return line;
        }

        openQuoteLine = lines.LineNumber;
        pending.Write("\"");
        return line[1..];
    }

    /// <summary>Writes the part of a cell that stands outside quotes, and ends the cell.</summary>
    private void CloseCell(ReadOnlySpan<char> unquoted)
    {
        bool isQuoted = openQuoteLine > 0;

        // Text after a quote that was opened lines ago shows two stray quotes, with whole rows between them.
        if (isQuoted && openQuoteLine < lines.LineNumber && !unquoted.IsWhiteSpace())
        {
            ReportUnclosedQuote();
        }

        openQuoteLine = 0;
        if (unquoted.Contains('"'))
        {
            pending.Write(isQuoted ? "" : "\"");
            unquoted = unquoted.ToString().Replace("\"", "\"\"", StringComparison.Ordinal);
            isQuoted = true;
        }

        pending.Write(unquoted);
        if (isQuoted)
        {
            pending.Write("\"");
        }
    }

    private void ReportUnclosedQuote()
    {
        QuoteError ??= context.Error(
            openQuoteLine, "a cell opens with a quote (\") that is never closed. Close or remove the quote.");
        if (!IsLenient)
        {
            throw QuoteError;
        }
    }
}
