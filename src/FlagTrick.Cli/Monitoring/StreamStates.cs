using System.IO.Compression;
using System.Text.Json;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Native;

namespace FlagTrick.Cli.Monitoring;

/// <summary>A monitor's state for each stream in a table: one for each value of --by, or else only one.</summary>
/// <remarks>
/// One state is saved as the library saves it. Those of --by are a zip of such files, with a list of their names.
/// </remarks>
internal sealed class StreamStates(FlagModel model, int? mostStreams)
{
    public const int DefaultMostStreams = 10_000;

    /// <summary>A state is kept for as long as the run lasts, so its name must not be a whole document.</summary>
    private const int LongestName = 256;

    private const string ListName = "flagtrick-streams.json";
    private const int Version = 1;

    private readonly Dictionary<string, MonitorState> states = [];

    /// <summary>Whether each stream takes the level of its next rows for the new normal.</summary>
    public bool Accepts { get; init; }

    public bool HasNames => mostStreams is not null;

    public static ArgumentException TooMany(int most) =>
        new($"--by has more than {Wording.Count(most, "value")}. If each is a stream, raise --max-streams.");

    /// <summary>The name and the state of a row's stream, which is made if it is new.</summary>
    public (string Name, MonitorState State) Of(ReadOnlySpan<char> name)
    {
        name = name.Trim();
        if (states.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out string? key, out MonitorState? state))
        {
            return (key, state);
        }

        return name.Length > LongestName ? throw new ArgumentException(
            $"The --by cell is over {LongestName} characters long.")
            : states.Count >= mostStreams ? throw TooMany(mostStreams.Value)
            : Add(name.ToString(), new MonitorState(model));
    }

    /// <summary>Takes up the states in a file, if it exists.</summary>
    public void Resume(string? path)
    {
        if (!File.Exists(path))
        {
            return;
        }

        try
        {
            using FileStream file = AtomicFile.OpenRead(path);
            using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            if (archive.GetEntry(ListName) is null == HasNames)
            {
                throw new InvalidDataException($"It is not the state of a run {(HasNames ? "with" : "without")} --by.");
            }

            if (HasNames)
            {
                ReadNamed(archive, file.Length);
            }
            else
            {
                Add("", MonitorState.Load(model, file));
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException
            or JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw new InputException($"--state {path}: {Failures.Describe(error)}");
        }
    }

    public void Save(Stream stream)
    {
        if (!HasNames)
        {
            Of("").State.Save(stream);
            return;
        }

        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach ((int index, MonitorState state) in states.Values.Index())
        {
            using var buffer = new MemoryStream();
            state.Save(buffer);
            using Stream entry = archive.CreateEntry($"{index}.state", CompressionLevel.NoCompression).Open();
            buffer.WriteTo(entry);
        }

        using Stream list = archive.CreateEntry(ListName, CompressionLevel.NoCompression).Open();
        using var json = new Utf8JsonWriter(list);
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        json.WriteStartArray("streams");
        states.Keys.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    // The entries are stored as they are, so none can be longer than the file.
    private static CheckedEntry Open(ZipArchive archive, string name, long fileLength) =>
        archive.GetEntry(name) is { } entry && entry.Length <= fileLength
            ? new(entry)
            : throw new InvalidDataException($"It is damaged: it lacks {name}.");

    private void ReadNamed(ZipArchive archive, long fileLength)
    {
        using CheckedEntry list = Open(archive, ListName, fileLength);
        using var document = JsonDocument.Parse(list);
        if (document.RootElement.GetProperty("version").GetInt32() != Version)
        {
            throw new InvalidDataException("It is of a newer format. Upgrade FlagTrick.");
        }

        foreach ((int index, JsonElement name) in document.RootElement.GetProperty("streams").EnumerateArray().Index())
        {
            using CheckedEntry entry = Open(archive, $"{index}.state", fileLength);
            Add(name.GetString() ?? "", MonitorState.Load(model, entry));
        }
    }

    private (string, MonitorState) Add(string name, MonitorState state)
    {
        if (Accepts)
        {
            state.Accept();
        }

        return (name, states[name] = state);
    }
}
