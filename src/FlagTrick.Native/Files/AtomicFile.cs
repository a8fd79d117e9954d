using System.Diagnostics;

namespace FlagTrick.Native;

/// <summary>
/// Writes a file beside its destination and renames it there, so that the path never holds half of one.
/// </summary>
internal static class AtomicFile
{
    /// <summary>How long a rename on Windows waits for readers to close the old file.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public static void Write(string path, Action<Stream> write)
    {
        var destination = Destination.Of(path);
        string target = destination.FullPath;
        if (destination.IsWrittenInPlace)
        {
            using Stream stream = destination.Descriptor is int descriptor
                ? new DescriptorStream(descriptor)
                : new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(stream);
            return;
        }

        string folder = Path.GetDirectoryName(target) ?? target;
        if (Directory.Exists(target) || !FolderExists(folder))
        {
            throw new DirectoryNotFoundException(
                Directory.Exists(target) ? $"{path} is a folder." : $"The folder of {path} does not exist.");
        }

        string temporary = TemporaryIn(folder);
        try
        {
            WriteToDisk(temporary, target, write);
            Rename(temporary, target);
        }
        finally
        {
            File.Delete(temporary);
        }

        SyncFolder(folder, path);
    }

    /// <summary>Opens the file that <see cref="Write"/> would replace, and does not stand in a writer's way.</summary>
    public static FileStream OpenRead(string path)
    {
        var destination = Destination.Of(path);
        string name = destination.Descriptor is null && File.Exists(destination.FullPath) ? destination.FullPath : path;
        return new(name, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
    }

    public static string TemporaryIn(string folder) =>
        Path.Combine(folder, $".flagtrick-{Path.GetRandomFileName()}.tmp");

    // .NET collapses "missing/.." as text, and would report a folder where the system finds none.
    private static bool FolderExists(string folder) =>
        OperatingSystem.IsWindows() ? Directory.Exists(folder) : Posix.RealPath(folder + "/.") is not null;

    private static void WriteToDisk(string temporary, string target, Action<Stream> write)
    {
        using var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write);
        if (OperatingSystem.IsWindows())
        {
            write(stream);
            stream.Flush(flushToDisk: true);
            return;
        }

        if (File.Exists(target))
        {
            KeepOwner(stream, target);
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
            if (OperatingSystem.IsLinux())
            {
                Posix.CopyAccessList(target, stream.SafeFileHandle);
            }
        }

        write(stream);
        stream.Flush();
        Posix.Sync(stream.SafeFileHandle);
    }

    // Only root may change a file's owner. For other users the write proceeds if the old file's readers keep access.
    private static void KeepOwner(FileStream stream, string target)
    {
        if (Posix.Status(target) is not { } old || Posix.TryChangeOwner(stream.SafeFileHandle, old.Owner, old.Group))
        {
            return;
        }

        bool keepsGroup = Posix.TryChangeOwner(stream.SafeFileHandle, uint.MaxValue, old.Group);
        bool keepsOwner = Posix.Status(stream.Name)?.Owner == old.Owner;
        bool groupReads = old.Permissions.HasFlag(UnixFileMode.GroupRead);
        if (!old.Permissions.HasFlag(UnixFileMode.OtherRead) && (groupReads ? !keepsGroup : !keepsOwner))
        {
            throw new UnauthorizedAccessException(
                $"Replacing {target} would take it from user {old.Owner} and group {old.Group}, who could no longer read it. Save as its owner, or to another path."
            );
        }
    }

    private static void Rename(string temporary, string target)
    {
        for (long started = Stopwatch.GetTimestamp(); ; Thread.Sleep(2))
        {
            try
            {
                File.Move(temporary, target, overwrite: true);
                return;
            }
            catch (Exception error) when (
                OperatingSystem.IsWindows() && error is IOException or UnauthorizedAccessException
                    && File.Exists(target))
            {
                if (Stopwatch.GetElapsedTime(started) > Patience || new FileInfo(target).IsReadOnly)
                {
                    throw new IOException(
                        $"{target} is read-only or open in another program, and was not replaced.", error);
                }
            }
        }
    }

    private static void SyncFolder(string folder, string path)
    {
        try
        {
            if (!OperatingSystem.IsWindows())
            {
                Posix.SyncFolder(folder);
            }
        }
        catch (IOException error)
        {
            throw new IOException(
                $"{path} was replaced, but a crash may bring the old file back: {error.Message}.", error);
        }
    }
}
