using System.Text;

namespace FlagTrick.Cli.Reading.Text;

/// <summary>
/// Reads bytes that are not UTF-8 as Windows-1252, and says so once. Deciding byte by byte needs no second pass,
/// however late the first accent comes.
/// </summary>
internal sealed class Windows1252Fallback(ReadContext context) : DecoderFallback
{
    private static readonly Lazy<Encoding> Windows1252 =
        new(() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!);

    private bool hasNoticed;

    /// <summary>One character for each byte of the longest unfinished UTF-8 sequence.</summary>
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Replacement(this);

    private string Decode(byte[] bytes)
    {
        if (!hasNoticed)
        {
            hasNoticed = true;
            context.Notice(
                "some text is not UTF-8 and was read as Windows-1252. If names or labels look wrong, "
                + "name the --encoding.");
        }

        return Windows1252.Value.GetString(bytes);
    }

    private sealed class Replacement(Windows1252Fallback owner) : DecoderFallbackBuffer
    {
        private string text = "";
        private int position;

        public override int Remaining => text.Length - position;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            text = owner.Decode(bytesUnknown);
            position = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? text[position++] : '\0';

        public override bool MovePrevious()
        {
            if (position == 0)
            {
                return false;
            }

            position--;
            return true;
        }
    }
}
