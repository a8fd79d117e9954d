namespace FlagTrick.Cli.Tests.Reading;

/// <summary>Behaves as a slow pipe: it cannot seek, and gives a few bytes at a time.</summary>
internal sealed class TricklingStream(byte[] content) : MemoryStream(content)
{
    private const int BytesPerRead = 7;

    public override bool CanSeek => false;

    public override int Read(byte[] buffer, int offset, int count) =>
        base.Read(buffer, offset, Math.Min(count, BytesPerRead));
}
