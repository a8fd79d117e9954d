using System.Globalization;
using System.Text;

namespace FlagTrick.Cli.Reading.Text;

/// <summary>Turns a file's bytes into characters.</summary>
internal static class TextDecoding
{
    // UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked =
    [
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
        new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
    ];

    static TextDecoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The reader throws <see cref="DecoderFallbackException"/> at bytes that it cannot decode.</summary>
    public static DecodedText Open(InputStream input, ReadContext context) => new(input, Choose(input.Head, context));

    private static Encoding Choose(ReadOnlySpan<byte> head, ReadContext context)
    {
        Encoding? named = context.Options.Encoding is { } name ? Find(name) : null;
        foreach (Encoding encoding in Marked)
        {
            if (head.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        if (named is not null && !head.StartsWith(Encoding.UTF8.Preamble))
        {
            return named;
        }

        return DetectUnmarked(head, context);
    }

    private static Encoding DetectUnmarked(ReadOnlySpan<byte> head, ReadContext context)
    {
        Span<int> zerosByParity = [0, 0];
        int controls = 0;
        for (int index = 0; index < head.Length; index++)
        {
            zerosByParity[index % 2] += head[index] == 0 ? 1 : 0;
            controls += head[index] is < 0x09 or (> 0x0D and < 0x1A) ? 1 : 0;
        }

        // Digits and delimiters in UTF-16 have a zero in every other byte.
        int commoner = Math.Max(zerosByParity[0], zerosByParity[1]);
        int rarer = Math.Min(zerosByParity[0], zerosByParity[1]);
        if (commoner > head.Length / 4 && rarer <= commoner / 8)
        {
            return new UnicodeEncoding(zerosByParity[0] > rarer, byteOrderMark: false, throwOnInvalidBytes: true);
        }

        if (controls > 1 + (head.Length / 25))
        {
            throw context.Error(
                "holds binary data, in no format that can be read. If it is text, name its --encoding.");
        }

        return Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback(context));
    }

    private static Encoding Find(string name)
    {
        string known = name.Trim().ToLowerInvariant() switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" => "utf-16",
            "latin-1" => "latin1",
            ['c', 'p', .. string number] => number,
            string other => other,
        };
        try
        {
            return int.TryParse(known, NumberStyles.None, CultureInfo.InvariantCulture, out int codePage)
                ? Encoding.GetEncoding(codePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                : Encoding.GetEncoding(known, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"--encoding {Wording.Quote(name)} is unknown. Examples: utf-8, utf-16, windows-1251, shift_jis, gbk.");
        }
    }
}
