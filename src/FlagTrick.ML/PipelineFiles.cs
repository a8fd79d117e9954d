using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using FlagTrick.Native;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.ML;

/// <summary>
/// Saves and loads pipelines that hold FlagTrick's steps, which ML.NET's own file has no public way to keep.
/// </summary>
/// <remarks>
/// The file is a zip. It holds each FlagTrick step as a model file, and each run of steps around them as ML.NET's file.
/// </remarks>
public static class PipelineFiles
{
    private const string ManifestName = "flagtrick-pipeline.json";

    /// <summary>Version 2 is the same with a regressor, which readers of version 1 would call damaged.</summary>
    private const int LatestVersion = 2;

    /// <summary>A file may unpack to this many bytes, or to a hundred times its size if that is more.</summary>
    private const long MostUnpacked = 1 << 27;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter() },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Saves a pipeline atomically: after a failure, the path holds what it held before.</summary>
    public static void SaveWithFlags(
        this ModelOperationsCatalog catalog, ITransformer model, DataViewSchema? inputSchema, string path) =>
        AtomicFile.Write(path, stream => catalog.SaveWithFlags(model, inputSchema, stream));

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void SaveWithFlags(
        this ModelOperationsCatalog catalog, ITransformer model, DataViewSchema? inputSchema, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(model);
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        (List<Step> steps, List<(ITransformer, TransformerScope)> run) = ([], []);
        foreach ((ITransformer transformer, TransformerScope scope) in Chains.Flatten(model))
        {
            if (transformer is not FlagTransformer { Fitted: var fitted } own)
            {
                run.Add((transformer, scope));
                continue;
            }

            WriteRun();
            Write(archive, $"{steps.Count}.flag", fitted.Save);
            steps.Add(own.Step with { Scope = scope });
        }

        WriteRun();
        var manifest = new Manifest(steps.Any(step => step.Kind == StepKind.Values) ? LatestVersion : 1, [.. steps]);
        Write(archive, ManifestName, entry => JsonSerializer.Serialize(entry, manifest, Json));

        void WriteRun()
        {
            TransformerChain<ITransformer> chain = Chains.Join(run);
            Write(archive, $"{steps.Count}.zip", entry =>
                catalog.Save(chain, steps.Count == 0 ? inputSchema : null, entry));
            run.Clear();
        }
    }

    /// <summary>Opens a file from <c>SaveWithFlags</c>.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, of another kind, or of a newer format.</exception>
    public static ITransformer LoadWithFlags(
        this ModelOperationsCatalog catalog, string path, out DataViewSchema? inputSchema)
    {
        using FileStream stream = AtomicFile.OpenRead(path);
        return catalog.LoadWithFlags(stream, out inputSchema);
    }

    /// <inheritdoc cref="LoadWithFlags(ModelOperationsCatalog, string, out DataViewSchema?)"/>
    public static ITransformer LoadWithFlags(
        this ModelOperationsCatalog catalog, Stream stream, out DataViewSchema? inputSchema)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        try
        {
            using ZipArchive archive = Open(stream);
            Manifest? manifest = JsonSerializer.Deserialize<Manifest>(Read(archive, ManifestName), Json);
            if (manifest?.Version is not (1 or LatestVersion))
            {
                throw new InvalidDataException(
                    $"The pipeline's file has version {manifest?.Version}. Upgrade FlagTrick.ML.");
            }

            List<(ITransformer, TransformerScope)> chain = [.. LoadRun(0, out inputSchema)];
            foreach ((int index, Step step) in manifest.Steps.Index())
            {
                chain.Add((new FlagTransformer(step, ReadModel(step, Read(archive, $"{index}.flag"))), step.Scope));
                chain.AddRange(LoadRun(index + 1, out _));
            }

            return Chains.Join(chain);

            IEnumerable<(ITransformer, TransformerScope)> LoadRun(int index, out DataViewSchema? schema)
            {
                MemoryStream file = Read(archive, $"{index}.zip");
                Open(file).Dispose();
                file.Position = 0;
                return Chains.Flatten(catalog.Load(file, out schema));
            }
        }
        catch (Exception error) when (error is JsonException or FormatException or KeyNotFoundException)
        {
            throw new InvalidDataException($"The pipeline's file is damaged: {error.Message}", error);
        }
    }

    // An entry is never read beyond its declared length, so those lengths bound the memory.
    private static ZipArchive Open(Stream stream)
    {
        var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        double unpacked = archive.Entries.Sum(entry => (double)entry.Length);
        double packed = stream.CanSeek ? stream.Length : archive.Entries.Sum(entry => (double)entry.CompressedLength);
        return unpacked <= Math.Max(MostUnpacked, 100 * packed) ? archive : throw new InvalidDataException(
            $"The pipeline's file unpacks to {unpacked / 1e6:F0} MB. The limit is 134 MB, or 100 times its size.");
    }

    private static Fitted ReadModel(Step step, Stream file)
    {
        if (step.Kind == StepKind.Values)
        {
            var regressor = FlagRegressor.Load(file);
            return new(regressor.Model, Regressor: regressor);
        }

        FlagClassifier<int>? classifier = step.Kind == StepKind.Classes ? FlagClassifier.Load<int>(file) : null;
        return classifier is null
            || (step.Keys is { } keys && !classifier.Classes.ContainsAnyExceptInRange(0, keys.Count - 1))
            ? new(classifier?.Model ?? FlagModel.Load(file), classifier)
            : throw new FormatException("a classifier's classes are not among its keys.");
    }

    // ML.NET and the zip reader both need a stream that can seek.
    private static void Write(ZipArchive archive, string name, Action<Stream> write)
    {
        using var buffer = new MemoryStream();
        write(buffer);
        using Stream entry = archive.CreateEntry(name, CompressionLevel.NoCompression).Open();
        entry.Write(buffer.ToArray());
    }

    private static MemoryStream Read(ZipArchive archive, string name)
    {
        ZipArchiveEntry entry = archive.GetEntry(name) ?? throw new InvalidDataException(
            $"The file lacks {name}, so it is damaged or was not saved by SaveWithFlags.");
        var buffer = new MemoryStream();
        try
        {
            using var stored = new CheckedEntry(entry);
            stored.CopyTo(buffer);
        }
        catch (InvalidDataException error)
        {
            throw new FormatException(error.Message, error);
        }

        buffer.Position = 0;
        return buffer;
    }

    private sealed record Manifest(int Version, Step[] Steps);
}
