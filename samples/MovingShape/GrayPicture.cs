using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace MovingShape;

/// <summary>Writes a PNG file of shades from 0, black, to 1, white.</summary>
internal static class GrayPicture
{
    private const int Zoom = 2;

    public static void Save(string path, int width, int height, Func<int, int, double> shade)
    {
        using var pixels = new MemoryStream();
        using (var packer = new ZLibStream(pixels, CompressionLevel.SmallestSize))
        {
            for (int y = 0; y < Zoom * height; y++)
            {
                // Each line starts with its filter, which is none.
                packer.Write(
                    [0, .. Enumerable.Range(0, Zoom * width)
                        .Select(x => byte.CreateSaturating(255 * shade(x / Zoom, y / Zoom)))]);
            }
        }

        File.WriteAllBytes(path, [
            0x89, .. "PNG\r\n\u001A\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian(Zoom * width), .. BigEndian(Zoom * height), 8, 0, 0, 0, 0]),
            .. Chunk([.. "IDAT"u8, .. pixels.ToArray()]),
            .. Chunk([.. "IEND"u8])]);
    }

    private static byte[] Chunk(byte[] named) =>
        [.. BigEndian(named.Length - 4), .. named, .. BigEndian((int)Crc32.HashToUInt32(named))];

    private static byte[] BigEndian(int value)
    {
        byte[] bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
