namespace FlagTrick.Extensions;

/// <summary>A model that follows its file. Any number of threads may read it while it is replaced.</summary>
public sealed class ServedModel
{
    private volatile Loaded loaded;

    internal ServedModel(ModelFile first) => loaded = new(first, 1);

    /// <summary>
    /// The latest sound file. Read it once for each request, so that one model gives the whole answer.
    /// </summary>
    public ModelFile Current => loaded.File;

    /// <summary>How many files have been served, counting the current one.</summary>
    public int Version => loaded.Version;

    internal void Replace(ModelFile next) => loaded = new(next, Version + 1);

    private sealed record Loaded(ModelFile File, int Version);
}
