using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace FlagTrick;

/// <summary>Writes the container of a model file: a zip of a JSON manifest and .npy arrays, all uncompressed.</summary>
internal sealed class ModelWriter
{
    public const string Format = "flagtrick-model";
    public const string Manifest = "manifest.json";
    public const int Version = 1;

    private readonly ZipArchive archive;
    private readonly Utf8JsonWriter json;

    private ModelWriter(ZipArchive archive, Utf8JsonWriter json)
    {
        this.archive = archive;
        this.json = json;
    }

    public static void Write(Stream stream, string kind, Action<ModelWriter> contents)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        using var manifest = new MemoryStream();
        using var json = new Utf8JsonWriter(manifest, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        var writer = new ModelWriter(archive, json);
        json.WriteStartObject();
        json.WriteString("format", Format);
        json.WriteNumber("version", Version);
        json.WriteString("kind", kind);
        contents(writer);
        json.WriteEndObject();
        json.Flush();
        using Stream entry = writer.Create(Manifest);
        manifest.WriteTo(entry);
    }

    /// <summary>JSON has no NaN or infinity, so those are written as text.</summary>
    public void Number(string name, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumber(name, value);
        }
        else
        {
            json.WriteString(name, value.ToString(CultureInfo.InvariantCulture));
        }
    }

    public void Name<T>(string name, T value)
        where T : struct, Enum => json.WriteString(name, EnumNames.Of(value));

    public void Texts(string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    /// <summary>A vector, or with columns a matrix.</summary>
    public void Array(string name, ReadOnlySpan<double> values, int columns = 0) =>
        Npy(name, new ArrayHeader(ArrayHeader.Doubles, values.Length / Math.Max(columns, 1), columns), values);

    public void Indices(string name, ReadOnlySpan<int> values) =>
        Npy(name, new ArrayHeader(ArrayHeader.Integers, values.Length, 0), values);

    private void Npy<T>(string name, ArrayHeader header, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        const int Piece = 1 << 20;
        using Stream entry = Create(name + ".npy");
        entry.Write(header.ToBytes());
        for (; !values.IsEmpty; values = values[Math.Min(Piece, values.Length)..])
        {
            entry.Write(MemoryMarshal.AsBytes(values[..Math.Min(Piece, values.Length)]));
        }
    }

    private Stream Create(string name)
    {
        // A fixed date makes equal models equal files.
        ZipArchiveEntry entry = archive.CreateEntry(name, CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        return entry.Open();
    }
}
