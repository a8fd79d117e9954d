using System.IO.Compression;
using FlagTrick.Native;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace FlagTrick.Cli.Reading.Streams;

/// <summary>The ways in which one file may be packed. Each library is loaded only when its format is met.</summary>
internal static class Compression
{
    // Without this, .NET reads a gzip file that was cut short as if it were whole.
    static Compression() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    /// <summary>The format's name, or null.</summary>
    public static string? Of(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => "gzip",
        [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => "Zstandard",
        [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, ..] => "xz",
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, 0x26, ..] => "bzip2",
        _ => null,
    };

    public static InputStream Unpack(InputStream input, string format, ReadContext context) => new(
        context.Own(context.Parse($"{format} data", () => format switch
        {
            "gzip" => new GZipStream(input, CompressionMode.Decompress, leaveOpen: true),
            "Zstandard" => Zstandard(input),
            "bzip2" => Bzip2(input),
            _ => new XzStreams(input),
        })),
        context,
        format);

#pragma warning disable CA1859 // Naming these types would load their libraries for every format.
    private static Stream Zstandard(Stream input) => new ZstdSharp.DecompressionStream(input);

    private static Stream Bzip2(Stream input) => new BZip2Stream(
        new BufferedStream(input), SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true);
#pragma warning restore CA1859

    /// <summary>A file may hold several streams, with zeros between them. The library reads only one.</summary>
    private sealed class XzStreams(Stream input) : ForwardStream
    {
        private readonly Lookahead bytes = new(new BufferedStream(input));
        private XZStream? current;

        protected override int ReadSome(Span<byte> buffer)
        {
            while (current is not null || bytes.SkipZeros())
            {
                if ((current ??= new XZStream(bytes)).Read(buffer) is > 0 and int count)
                {
                    return count;
                }

                current = null;
            }

            return 0;
        }
    }

    private sealed class Lookahead(Stream source) : ForwardStream
    {
        private int next = -1;

        /// <summary>Returns whether anything else follows.</summary>
        public bool SkipZeros()
        {
            while ((next = source.ReadByte()) == 0)
            {
            }

            return next > 0;
        }

        protected override int ReadSome(Span<byte> buffer)
        {
            int first = 0;
            if (next >= 0)
            {
                (buffer[0], next, first) = ((byte)next, -1, 1);
            }

            return first + source.ReadAtLeast(buffer[first..], buffer.Length - first, throwOnEndOfStream: false);
        }
    }
}
