using System.Globalization;

namespace FlagTrick.Native;

/// <summary>Where a path really leads.</summary>
/// <param name="FullPath">The full path, with every link followed as the system follows it. It need not exist.</param>
/// <param name="Descriptor">The process's own descriptor that it names, as /dev/stdout does; or null.</param>
internal readonly record struct Destination(string FullPath, int? Descriptor = null)
{
    /// <summary>The most symbolic links followed, which is also Linux's limit.</summary>
    private const int MostLinks = 40;

    private const UnixFileMode AnyWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;

    /// <summary>Whether it is a stream or a device, which is written as it is and not replaced.</summary>
    public bool IsWrittenInPlace => Descriptor is not null || (OperatingSystem.IsWindows()
        ? FullPath.StartsWith(@"\\.\", StringComparison.Ordinal)
        : Posix.Status(FullPath)?.IsSpecial
            ?? (FullPath.StartsWith("/dev/", StringComparison.Ordinal) && File.Exists(FullPath)));

    /// <summary>Whether it exists, and either nobody or not this user may write to it.</summary>
    public bool IsReadOnly => File.Exists(FullPath) && (OperatingSystem.IsWindows()
        ? new FileInfo(FullPath).IsReadOnly
        : (File.GetUnixFileMode(FullPath) & AnyWrite) == 0 || !Posix.MayWrite(FullPath));

    public static Destination Of(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        var given = new FileInfo(path);
        if (OperatingSystem.IsWindows())
        {
            bool isLink = given.Exists && given.Attributes.HasFlag(FileAttributes.ReparsePoint);
            return new((isLink ? given.ResolveLinkTarget(returnFinalTarget: true) : null)?.FullName ?? given.FullName);
        }

        // A link's .. is the parent of the folder that the link is really in, so no .. is resolved as text.
        for (int links = 0; links < MostLinks; links++)
        {
            string name = Path.GetFileName(path);
            if (Posix.RealPath(path[..^name.Length] + ".") is not { } folder)
            {
                return new(Path.IsPathRooted(path) ? path : Path.Join(Environment.CurrentDirectory, path));
            }

            path = Path.GetFullPath(name, folder);
            if ((folder == "/dev/fd" || folder == Posix.RealPath("/proc/self/fd"))
                && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int descriptor))
            {
                return new(path, descriptor);
            }

            if (new FileInfo(path).LinkTarget is not { } target)
            {
                return new(path);
            }

            path = Path.Combine(folder, target);
        }

        throw new IOException($"{given} is in a loop of links.");
    }
}
