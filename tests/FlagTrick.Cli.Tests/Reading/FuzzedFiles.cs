using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace FlagTrick.Cli.Tests.Reading;

/// <summary>Builds small input files, whole or damaged. It stands alone, so that a fuzzer can link it.</summary>
internal static class FuzzedFiles
{
    private static readonly string[] Delimiters = [",", ",", ";", "\t", " ", "|", ", "];
    private static readonly string[] LineEndings = ["\n", "\n", "\r\n", "\r"];
    private static readonly string[] Preambles = ["sep=;", "sep=", "# a b", "Title", "Rows,5", "", "\"", "0,1,2"];
    private static readonly string[] Types = ["<f8", "<f4", ">f8", ">f4", "<f2", "<i8", ">i2", "|u1", "|b1", "<c16"];

    private static readonly string[] Tokens =
    [
        "", "NA", "?", "nan", "-inf", "1e999", "1,234", "1.234", "1.234,5", "1 234", "12%", "%", "-", ".", "e", "\"",
        "\"\"", "\"a\nb\"", "5\" pipe", "# ", "word", "2024-01-05", "\u00E9", "\0", "\u001B[1m", "\uFEFF", "\r", "\n",
        ",", ";", "(", ")", "'", "True", "0", "-1", "2147483648", "99999999999999999999",
        "[", "]", "{", "}", ":", "[1, 2]", "NaN", "Infinity", "\\", "$", "(1.5)", "@data", "%%", " 3:1", "1000000",
    ];

    private static readonly Encoding[] Encodings =
        [Encoding.UTF8, Encoding.UTF8, Encoding.Latin1, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];

    public static byte[] Csv(Random random)
    {
        string delimiter = Pick(Delimiters, random);
        int columns = random.Next(1, 6);
        var lines = new List<string>();
        while (random.Next(4) == 0)
        {
            lines.Add(Pick(Preambles, random));
        }

        if (random.Next(3) > 0)
        {
            lines.Add(string.Join(delimiter, "abcde"[..columns].ToCharArray()));
        }

        for (int row = random.Next(8); row > 0; row--)
        {
            lines.Add(string.Join(delimiter, Enumerable.Range(0, columns).Select(_ => Cell(random))));
        }

        string text = Splice(string.Join(Pick(LineEndings, random), lines), random);
        Encoding encoding = Pick(Encodings, random);
        return Damage([.. random.Next(2) == 0 ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)], random);
    }

    public static byte[] Npy(Random random)
    {
        string type = Pick(Types, random);
        int[] shape = [.. Enumerable.Range(0, Pick([0, 1, 2, 2, 2, 2, 2, 3], random)).Select(_ => random.Next(6))];
        int size = int.Parse(type[2..], CultureInfo.InvariantCulture);
        byte[] data = new byte[shape.Aggregate(size, (product, length) => product * length)];
        random.NextBytes(data);
        if (random.Next(4) == 0)
        {
            // All bits set is NaN in every float type.
            data.AsSpan(0, Math.Min(size, data.Length)).Fill(0xFF);
        }

        string header = NpyHeader(type, isColumnMajor: random.Next(2) == 0, $"({string.Join(", ", shape)})");
        return Damage(NpyFile(Splice(header, random), data, version: random.Next(1, 4)), random);
    }

    /// <summary>A file that another library wrote, with its text, or its packed members, damaged.</summary>
    public static byte[] Mutate(byte[] file, Random random)
    {
        if (file is not [0x50, 0x4B, ..])
        {
            return Damage(Encoding.Latin1.GetBytes(Mangle(Encoding.Latin1.GetString(file), random)), random);
        }

        using var archive = new ZipArchive(new MemoryStream(file));
        int chosen = random.Next(archive.Entries.Count);
        (string, byte[])[] members = [.. archive.Entries.Select((entry, index) =>
        {
            string text = new StreamReader(entry.Open(), Encoding.Latin1).ReadToEnd();
            return (entry.FullName, Encoding.Latin1.GetBytes(index == chosen ? Mangle(text, random) : text));
        })];
        return Damage(Zip(CompressionLevel.Fastest, members), random);
    }

    public static byte[] Zip(CompressionLevel level, (string Name, byte[] Content)[] members)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in members)
            {
                using Stream member = archive.CreateEntry(name, level).Open();
                member.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static string NpyHeader(string type, bool isColumnMajor, string shape) =>
        $"{{'descr': '{type}', 'fortran_order': {isColumnMajor}, 'shape': {shape}, }}";

    /// <summary>Pads the header as NumPy does, so that the data starts at a multiple of 64 bytes.</summary>
    public static byte[] NpyFile(string header, ReadOnlySpan<byte> data, int version = 1)
    {
        int lengthSize = version == 1 ? 2 : 4;
        int padding = 63 - ((8 + lengthSize + header.Length) % 64);
        byte[] text = Encoding.Latin1.GetBytes(header + new string(' ', padding) + "\n");
        byte[] length = new byte[4];
        BinaryPrimitives.WriteInt32LittleEndian(length, text.Length);
        return [0x93, .. "NUMPY"u8, (byte)version, 0, .. length[..lengthSize], .. text, .. data];
    }

    public static byte[] Gzip(byte[] content)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return compressed.ToArray();
    }

    private static T Pick<T>(T[] choices, Random random) => choices[random.Next(choices.Length)];

    private static string Cell(Random random) => random.Next(12) == 0
        ? Pick(Tokens, random)
        : Math.Round((random.NextDouble() - 0.3) * 20, random.Next(4)).ToString(CultureInfo.InvariantCulture);

    // Declarations stand at the top, so half the changes are made there.
    private static string Mangle(string text, Random random)
    {
        int top = Math.Min(text.Length, 100);
        return Splice(Splice(text[..top], random), random) + Splice(Splice(text[top..], random), random);
    }

    private static string Splice(string text, Random random)
    {
        while (random.Next(4) == 0)
        {
            int start = random.Next(text.Length + 1);
            int removed = Math.Min(random.Next(3), text.Length - start);
            text = text.Remove(start, removed).Insert(start, Pick(Tokens, random));
        }

        return text;
    }

    private static byte[] Damage(byte[] bytes, Random random)
    {
        bytes = random.Next(10) == 0 ? Gzip(bytes) : bytes;
        while (bytes.Length > 0 && random.Next(5) == 0)
        {
            int position = random.Next(bytes.Length);
            bytes = random.Next(4) switch
            {
                0 => bytes[..position],
                1 => [.. bytes, .. bytes[position..]],
                2 => [.. bytes[..position], .. bytes[(position + 1)..]],
                _ => [.. bytes[..position], (byte)random.Next(256), .. bytes[(position + 1)..]],
            };
        }

        return bytes;
    }
}
