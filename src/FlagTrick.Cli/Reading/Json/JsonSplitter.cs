using System.Buffers;

namespace FlagTrick.Cli.Reading.Json;

/// <summary>
/// Cuts JSON Lines, or one array of records, into records. It also rewrites the NaN and Infinity that Python writes,
/// which a JSON parser would refuse.
/// </summary>
internal sealed class JsonSplitter
{
    /// <summary>An object that is the whole table is held as text, as bytes and as a tree.</summary>
    private const int BytesPerLetter = 8, LongestWhole = 500_000_000;

    private static readonly SearchValues<char> OutsideText = SearchValues.Create("\"[]{}NI\n\r");
    private static readonly SearchValues<char> InsideText = SearchValues.Create("\"\\\n");

    private readonly LineReader text;
    private readonly ReadContext context;
    private readonly ArrayBufferWriter<char> record = new();
    private bool isInList;
    private bool isAfterRecord;
    private long line, count;
    private char lastEnding;

    public JsonSplitter(LineReader text, ReadContext context)
    {
        this.text = text;
        this.context = context;
        line = text.LineNumber + 1;
        IsList = PastComments(text.Unread) is ['[', .. var rest] && rest.TrimStart() is [] or ['[' or '{' or ']', ..];
    }

    /// <summary>Whether the records are the elements of an outer array.</summary>
    public bool IsList { get; }

    /// <summary>The line on which the current record starts.</summary>
    public long Line { get; private set; }

    public ReadOnlySpan<char> Record => record.WrittenSpan;

    /// <summary>Whether the record is the first, and an object that no list holds.</summary>
    public bool MayBeWhole => !IsList && count == 1 && Record is [] or ['{', ..];

    /// <summary>Whether text starts as JSON does, and not as a table whose first cell is in brackets.</summary>
    public static bool Recognises(ReadOnlySpan<char> text)
    {
        text = PastComments(text);
        ReadOnlySpan<char> next = text.IsEmpty ? [] : text[1..].TrimStart();
        if (text.StartsWith('{'))
        {
            return next is ['"' or '}', ..];
        }

        ReadOnlySpan<char> first = text.IndexOfAny('\r', '\n') is >= 0 and int end ? text[..end].TrimEnd() : text;
        bool isRow = first.EndsWith(']') && first.Count(']') == 1 && first.Contains(',');
        bool startsValue = next is ['-' or (>= '0' and <= '9'), ..]
            || next.StartsWith("null") || next.StartsWith("NaN") || next.StartsWith("true") || next.StartsWith("false");
        return text.StartsWith('[')
            && (next is ['[' or '{' or '"' or ']', ..] || (startsValue && (isRow || first is "[")));
    }

    public bool MoveNext()
    {
        record.ResetWrittenCount();
        while (Peek() is { } next)
        {
            if (next is '{' or '[' && IsList == isInList && !(isInList && isAfterRecord))
            {
                (Line, count) = (line, count + 1);
                CopyRecord();
                isAfterRecord = true;
                return true;
            }

            PassBetweenRecords(next);
        }

        return isInList ? throw CutShort() : false;
    }

    /// <summary>Whether nothing else follows, or for a live pipe nothing soon.</summary>
    public bool IsAtEnd()
    {
        while (text.ArrivesSoon() && Peek() is { } next)
        {
            if (next is '{' or '[')
            {
                return false;
            }

            PassBetweenRecords(next);
        }

        return true;
    }

    // People paste JSON with its Markdown fence, or put remarks between the records.
    private static bool StartsComment(char character) => character is '#' or '`' or '/';

    private static ReadOnlySpan<char> PastComments(ReadOnlySpan<char> text)
    {
        text = text.TrimStart();
        while (text is [char first, ..] && StartsComment(first) && text.IndexOfAny('\r', '\n') is > 0 and int end)
        {
            text = text[end..].TrimStart();
        }

        return text;
    }

    private void PassBetweenRecords(char next)
    {
        if (StartsComment(next))
        {
            while (Peek() is not (null or '\r' or '\n'))
            {
                Take(' ');
            }

            return;
        }

        if (IsList && next == (isInList ? ']' : '['))
        {
            (isInList, isAfterRecord) = (!isInList, false);
        }
        else if (next == ',' && isInList && isAfterRecord)
        {
            isAfterRecord = false;
        }
        else if (!Cell.Trim([next]).IsEmpty)
        {
            throw context.Error(
                line, $"{Wording.Quote([next])} cannot stand here. Each JSON record is an object or an array.");
        }

        Take(next);
    }

    private void CopyRecord()
    {
        int depth = 0;
        do
        {
            char found = CopyThrough(OutsideText);
            depth += found is '[' or '{' ? 1 : found is ']' or '}' ? -1 : 0;
            if (found == '"')
            {
                CopyRestOfText();
            }
            else if (found is 'N' or 'I')
            {
                RewriteWord(found);
            }
        }
        while (depth > 0);
    }

    private void CopyRestOfText()
    {
        for (char found; (found = CopyThrough(InsideText)) != '"';)
        {
            char escaped = found == '\\'
                ? Peek() ?? throw CutShort()
                : throw context.Error(Line, "a JSON string is never closed.");
            record.Write([escaped]);
            Take(escaped);
        }
    }

    private void RewriteWord(char initial)
    {
        (string rest, string replacement) = initial == 'N' ? ("aN", "null") : ("nfinity", "1e999");
        foreach (char expected in rest)
        {
            Take(Peek() == expected ? expected : throw context.Error(line, "a word in the JSON lacks its quotes."));
        }

        record.Write(replacement);
    }

    /// <summary>Copies up to the next of some characters, and that one too unless it starts a word.</summary>
    private char CopyThrough(SearchValues<char> stops)
    {
        while (Peek() is not null)
        {
            ReadOnlySpan<char> unread = text.Unread;
            int index = unread.IndexOfAny(stops);
            ReadOnlySpan<char> plain = index < 0 ? unread : unread[..index];
            if (MayBeWhole)
            {
                context.CheckUnpacked("the JSON", BytesPerLetter * (record.WrittenCount + (double)plain.Length));
            }

            if (record.WrittenCount + plain.Length > (MayBeWhole ? LongestWhole : Limits.LineLength))
            {
                throw context.Error(
                    Line,
                    $"the JSON record is longer than the limit of "
                    + $"{Wording.Number(MayBeWhole ? LongestWhole : Limits.LineLength)} characters. "
                    + "Save the table as one array of records, or as JSON Lines.");
            }

            record.Write(plain);
            text.Skip(plain.Length);
            if (index >= 0)
            {
                record.Write(unread[index] is 'N' or 'I' ? [] : unread.Slice(index, 1));
                Take(unread[index]);
                return unread[index];
            }
        }

        throw CutShort();
    }

    private char? Peek() => !text.Unread.IsEmpty || text.Fill() ? text.Unread[0] : null;

    private void Take(char character)
    {
        line += character == '\r' || (character == '\n' && lastEnding != '\r') ? 1 : 0;
        lastEnding = character;
        text.Skip(1);
    }

    private InputException CutShort() => context.Error(Math.Max(Line, 1), "the JSON is cut short, or lacks a bracket.");
}
