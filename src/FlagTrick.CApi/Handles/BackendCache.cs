namespace FlagTrick.CApi;

/// <summary>The back ends asked for so far. None is ever unloaded, so the C view of each lasts too.</summary>
internal static unsafe class BackendCache
{
    private static readonly Dictionary<(BackendKind, string?), LoadedBackend> Loaded = [];

    public static LoadedBackend Load(BackendKind kind, byte* path)
    {
        string? file = path is null || *path == 0 ? null : Arguments.Text(path, "The back end's path");
        lock (Loaded)
        {
            if (!Loaded.TryGetValue((kind, file), out LoadedBackend? loaded))
            {
                bool isDefault = kind == BackendKind.Automatic && file is null;
                loaded = new LoadedBackend(isDefault ? Backend.Default : Backend.Load(kind, file));
                Loaded.Add((kind, file), loaded);
            }

            return loaded;
        }
    }
}

internal sealed class LoadedBackend(Backend backend) : Described<NativeBackendInfo>
{
    public Backend Backend => backend;

    protected override NativeBackendInfo Describe(Pinned pinned) => new(backend, pinned);
}
