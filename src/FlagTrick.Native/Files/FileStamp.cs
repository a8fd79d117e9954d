namespace FlagTrick.Native;

/// <summary>What changes when a file is replaced or rewritten, or when a link to it is.</summary>
internal readonly record struct FileStamp(string Target, long Length, DateTime Written, DateTime Created)
{
    /// <exception cref="IOException">There is no such file.</exception>
    public static FileStamp Of(string path)
    {
        var file = new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path);
        return new(file.FullName, file.Length, file.LastWriteTimeUtc, file.CreationTimeUtc);
    }
}
