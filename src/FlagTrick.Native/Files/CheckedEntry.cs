using System.IO.Compression;
using System.IO.Hashing;

namespace FlagTrick.Native;

/// <summary>
/// Unpacks one file of a zip archive and checks its CRC, which .NET does not. The read that reaches the end throws
/// <see cref="InvalidDataException"/> if the file is damaged.
/// </summary>
internal sealed class CheckedEntry(ZipArchiveEntry entry) : ForwardStream
{
    private readonly Stream unpacked = entry.Open();
    private readonly Crc32 checksum = new();

    protected override int ReadSome(Span<byte> buffer)
    {
        int count = unpacked.Read(buffer);
        checksum.Append(buffer[..count]);
        bool isAtEnd = count == 0 || BytesRead + count >= entry.Length;
        return isAtEnd && checksum.GetCurrentHashAsUInt32() != entry.Crc32
            ? throw new InvalidDataException($"{entry.FullName} fails its CRC.")
            : count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            unpacked.Dispose();
        }

        base.Dispose(disposing);
    }
}
