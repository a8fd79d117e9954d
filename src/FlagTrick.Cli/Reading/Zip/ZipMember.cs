using System.IO.Compression;
using System.IO.Hashing;

namespace FlagTrick.Cli.Reading.Zip;

/// <summary>Unpacks one file of a zip archive, and checks its checksum, which .NET does not.</summary>
internal sealed class ZipMember(ZipArchiveEntry entry, Stream unpacked) : ForwardStream
{
    private readonly Crc32 checksum = new();

    public static InputStream Open(ZipArchiveEntry entry, ReadContext context)
    {
        if (entry.IsEncrypted)
        {
            throw context.Error("the zip archive has a password. Unpack it first.");
        }

        Stream unpacked = context.Own(context.Parse("zip archive", entry.Open));
        return new InputStream(new ZipMember(entry, unpacked), context, "zip");
    }

    protected override int ReadSome(Span<byte> buffer)
    {
        int count = unpacked.Read(buffer);
        checksum.Append(buffer[..count]);
        bool isAtEnd = count == 0 || BytesRead + count >= entry.Length;
        return isAtEnd && checksum.GetCurrentHashAsUInt32() != entry.Crc32 ? throw new InvalidDataException() : count;
    }
}
