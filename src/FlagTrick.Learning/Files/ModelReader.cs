using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace FlagTrick;

/// <summary>
/// Reads the container of a model file. No entry may claim more bytes than the file has, shapes are checked before
/// anything is allocated for them, and every entry read is checked against its CRC.
/// </summary>
internal sealed class ModelReader
{
    /// <summary>A file up to this size is read in one call, which also spares the stream a buffer of its own.</summary>
    private const int SmallFile = 1 << 20;

    private readonly ZipArchive archive;
    private readonly long fileLength;
    private readonly JsonElement manifest;

    private ModelReader(ZipArchive archive, long fileLength, ModelParts known)
    {
        (this.archive, this.fileLength, Known) = (archive, fileLength, known);
        ZipArchiveEntry entry = Entry(ModelWriter.Manifest);
        Check(entry.Length <= 1 << 28, "its manifest is too large");
        using JsonDocument document = JsonDocument.Parse(ReadChecked<byte>(entry, head: [], (int)entry.Length));
        manifest = document.RootElement.Clone();
        Check(
            manifest.ValueKind == JsonValueKind.Object && Text("format") == ModelWriter.Format,
            "its manifest is of another format");
        int version = Integer("version", 1, int.MaxValue);
        if (version > ModelWriter.LatestVersion)
        {
            throw new InvalidDataException(
                $"The model file has format version {version}, but this FlagTrick reads up to version {ModelWriter.LatestVersion}. Upgrade FlagTrick."
            );
        }

        Parts = version > 1 && Has("parts") ? Texts("parts") : [];
        Check(version == 1 || Parts.Count > 0, $"it declares version {version}, but lists no parts");
        if (!Parts.All(known.Contains))
        {
            throw new InvalidDataException(
                "The model file has a part that this FlagTrick does not know. Upgrade FlagTrick.");
        }
    }

    public string Kind => Text("kind");

    /// <summary>The parts that a file of version 2 lists.</summary>
    public IReadOnlyList<string> Parts { get; }

    /// <summary>The parts that it can read.</summary>
    public ModelParts Known { get; }

    public static T Open<T>(string path, Func<ModelReader, T> read)
    {
        using FileStream stream = AtomicFile.OpenRead(path);
        if (!stream.CanSeek || stream.Length > SmallFile)
        {
            return Open(stream, read);
        }

        byte[] bytes = ArrayPool<byte>.Shared.Rent(Math.Max((int)stream.Length, 1 << 13));
        try
        {
            int length = stream.ReadAtLeast(bytes, (int)stream.Length, throwOnEndOfStream: false);
            return Open(new MemoryStream(bytes, 0, length), read);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(bytes);
        }
    }

    public static T Open<T>(Stream stream, Func<ModelReader, T> read, ModelParts? known = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (!stream.CanSeek)
        {
            using var copy = new MemoryStream();
            stream.CopyTo(copy);
            return Open(copy, read, known);
        }

        // Some parts rebuild their tables as a fit does, so they borrow their scratch as a fit does.
        using Recycler.Scope scratch = Recycler.OpenFit();
        try
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            return read(new ModelReader(archive, stream.Length, known ?? ModelParts.Known));
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or EndOfStreamException
                        or ArgumentException
                        or InvalidOperationException
                        or OverflowException
                        or NotSupportedException
                || (error is InvalidDataException && !error.Message.StartsWith("The model", StringComparison.Ordinal)))
        {
            throw new InvalidDataException(
                $"The model file is truncated, damaged or not a FlagTrick model: {error.Message}", error);
        }
    }

    public static void Check([DoesNotReturnIf(false)] bool condition, string fault)
    {
        if (!condition)
        {
            throw new InvalidDataException($"The model file is damaged or not a FlagTrick model: {fault}.");
        }
    }

    /// <summary>The same, but the text is put together only if the check fails.</summary>
    public static void Check(
        [DoesNotReturnIf(false)] bool condition, [InterpolatedStringHandlerArgument(nameof(condition))] ref Fault fault)
    {
        if (!condition)
        {
            Check(condition, fault.ToString());
        }
    }

    public void RequireKind(string kind)
    {
        if (Kind != kind)
        {
            throw new InvalidDataException($"The model file does not hold {(kind[0] == 'a' ? "an" : "a")} {kind}.");
        }
    }

    public bool Has(string name) => manifest.TryGetProperty(name, out _) || archive.GetEntry(name + ".npy") is not null;

    public double Number(string name)
    {
        JsonElement value = Field(name);
        bool parsed =
            value.ValueKind == JsonValueKind.Number
                ? value.TryGetDouble(out double number)
                : double.TryParse(value.GetString(), CultureInfo.InvariantCulture, out number);
        Check(parsed, $"{name} is not a number");
        return number;
    }

    public double Positive(string name)
    {
        double value = Number(name);
        Check(value > 0 && double.IsFinite(value), $"{name} is not positive and finite");
        return value;
    }

    public int Integer(string name, int least, int most)
    {
        double value = Number(name);
        Check(
            double.IsInteger(value) && value >= least && value <= most,
            $"{name} is not an integer from {least} to {most}");
        return (int)value;
    }

    public T Name<T>(string name)
        where T : struct, Enum
    {
        T? value = EnumNames.Parse<T>(Text(name));
        Check(value is not null, $"its {name} is unknown, perhaps from a newer FlagTrick");
        return value.Value;
    }

    public string[] Texts(string name) => Texts(Field(name), name);

    public string[][] TextLists(string name) => [.. Field(name).EnumerateArray().Select(list => Texts(list, name))];

    /// <summary>The length of an array's first axis, which is at least 1.</summary>
    public int Rows(string name)
    {
        int rows = Header(name).Rows;
        Check(rows > 0, $"{name} is empty");
        return rows;
    }

    /// <summary>A finite vector, or with columns a matrix, of exactly this shape.</summary>
    public double[] Array(string name, int rows, int columns = 0)
    {
        double[] values = Npy<double>(name, new ArrayHeader(ArrayHeader.Doubles, rows, columns));
        Check(double.IsFinite(Vectors.MaxAbs(values)), $"{name} holds a value that is not finite");
        return values;
    }

    /// <summary>A vector of values from 1e-50 to 1e50, whose products and ratios cannot overflow.</summary>
    public double[] Positives(string name, int count)
    {
        double[] values = Array(name, count);
        Check(System.Array.TrueForAll(values, value => value is >= 1e-50 and <= 1e50),
            $"{name} holds a value out of range");
        return values;
    }

    public double[] NotNegatives(string name, int count)
    {
        double[] values = Array(name, count);
        Check(values.All(value => value >= 0), $"{name} holds a negative value");
        return values;
    }

    /// <summary>A vector of integers from 0 to below a bound.</summary>
    public int[] Indices(string name, int count, int bound)
    {
        int[] values = Npy<int>(name, new ArrayHeader(ArrayHeader.Integers, count, 0));
        Check(
            !values.AsSpan().ContainsAnyExceptInRange(0, bound - 1), $"{name} holds a value outside 0 to {bound - 1}");
        return values;
    }

    private static string[] Texts(JsonElement list, string name) =>
    [
        .. list.EnumerateArray().Select(value => value.GetString() ?? throw new JsonException($"{name} holds a null.")),
    ];

    private static T[] ReadChecked<T>(ZipArchiveEntry entry, Span<byte> head, int count)
        where T : unmanaged
    {
        const int Piece = 1 << 20;
        using var stream = new CheckedEntry(entry);
        stream.ReadExactly(head);
        T[] values = Recycler.New<T>(count);
        for (Span<T> rest = values; !rest.IsEmpty; rest = rest[Math.Min(Piece, rest.Length)..])
        {
            stream.ReadExactly(MemoryMarshal.AsBytes(rest[..Math.Min(Piece, rest.Length)]));
        }

        return values;
    }

    private string Text(string name) => Field(name).GetString() ?? "";

    private JsonElement Field(string name)
    {
        Check(manifest.TryGetProperty(name, out JsonElement value), $"its manifest lacks {name}");
        return value;
    }

    private ZipArchiveEntry Entry(string name)
    {
        ZipArchiveEntry? entry = archive.GetEntry(name);
        Check(entry is not null, $"it lacks {name}");
        Check(entry.Length >= 0 && entry.Length <= fileLength, $"{name} claims more bytes than the file has");
        return entry;
    }

    private ArrayHeader Header(string name)
    {
        using Stream stream = Entry(name + ".npy").Open();
        Span<byte> bytes = stackalloc byte[ArrayHeader.Length];
        stream.ReadExactly(bytes);
        ArrayHeader? header = ArrayHeader.Parse(bytes);
        Check(header is not null, $"{name} has no valid .npy header");
        return header.Value;
    }

    private T[] Npy<T>(string name, ArrayHeader expected)
        where T : unmanaged
    {
        ZipArchiveEntry entry = Entry(name + ".npy");
        long count = (long)expected.Rows * Math.Max(expected.Columns, 1);
        Span<byte> head = stackalloc byte[ArrayHeader.Length];
        if (count > System.Array.MaxLength || entry.Length != head.Length + (count * Unsafe.SizeOf<T>()))
        {
            Check(false, $"{name} has the wrong {(Header(name) == expected ? "size" : "type or shape")}");
        }

        T[] values = ReadChecked<T>(entry, head, (int)count);
        Check(ArrayHeader.Parse(head) == expected, $"{name} has the wrong type or shape");
        return values;
    }

    [InterpolatedStringHandler]
    internal ref struct Fault
    {
        private DefaultInterpolatedStringHandler text;

        public Fault(int literalLength, int formattedCount, bool condition, out bool isNeeded)
        {
            isNeeded = !condition;
            text = isNeeded ? new(literalLength, formattedCount, CultureInfo.InvariantCulture) : default;
        }

        public void AppendLiteral(string value) => text.AppendLiteral(value);

        public void AppendFormatted<T>(T value) => text.AppendFormatted(value);

        public override string ToString() => text.ToStringAndClear();
    }
}
