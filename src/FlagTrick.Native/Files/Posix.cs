using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace FlagTrick.Native;

/// <summary>A file's owner and mode.</summary>
internal readonly record struct FileStatus(uint Owner, uint Group, int Mode)
{
    private const int KindMask = 0xF000, Regular = 0x8000, Folder = 0x4000;

    /// <summary>Whether it is a device, a pipe or a socket, which a rename would replace.</summary>
    public bool IsSpecial => (Mode & KindMask) is not (Regular or Folder);

    public UnixFileMode Permissions => (UnixFileMode)(Mode & ~KindMask);
}

/// <summary>The system's file calls that .NET lacks, or whose errors it hides. Not for Windows.</summary>
internal static unsafe class Posix
{
    private const int Interrupted = 4, Invalid = 22, NotSupported = 95;

    /// <summary>A folder's path with every link followed, or null if there is no such folder.</summary>
    public static string? RealPath(string path)
    {
        const int MostBytes = 4096;
        byte* room = stackalloc byte[MostBytes];
        fixed (byte* name = Text(path))
        {
            return Marshal.PtrToStringUTF8(((delegate* unmanaged<byte*, byte*, nint>)Find("realpath"))(name, room));
        }
    }

    /// <summary>Null if there is no such file, or if the system lacks statx, as macOS does.</summary>
    public static FileStatus? Status(string path)
    {
        // Unlike stat's, this record has one layout on every processor.
        const int CurrentFolder = -100, BasicFields = 0x7FF, Bytes = 256;
        byte* record = stackalloc byte[Bytes];
        var statx = (delegate* unmanaged<int, byte*, int, uint, byte*, int>)Find("statx");
        fixed (byte* name = Text(path))
        {
            return statx is not null && statx(CurrentFolder, name, 0, BasicFields, record) == 0
                ? new FileStatus(*(uint*)(record + 20), *(uint*)(record + 24), *(ushort*)(record + 28))
                : null;
        }
    }

    public static bool MayWrite(string path)
    {
        const int WriteAccess = 2;
        fixed (byte* name = Text(path))
        {
            return ((delegate* unmanaged<byte*, int, int>)Find("access"))(name, WriteAccess) == 0;
        }
    }

    /// <summary>An owner of <see cref="uint.MaxValue"/> stays as it is.</summary>
    public static bool TryChangeOwner(SafeFileHandle file, uint owner, uint group) =>
        ((delegate* unmanaged<int, uint, uint, int>)Find("fchown"))(Descriptor(file), owner, group) == 0;

    /// <summary>
    /// Gives a file the access list of another, or none, in place of its folder's default. Linux only.
    /// </summary>
    public static void CopyAccessList(string from, SafeFileHandle file)
    {
        const int MostBytes = 1 << 14;
        byte[] list = new byte[MostBytes];
        fixed (byte* name = Text(from), key = "system.posix_acl_access\0"u8, value = list)
        {
            nint length =
                ((delegate* unmanaged<byte*, byte*, byte*, nint, nint>)Find("getxattr"))(name, key, value, MostBytes);
            var set = (delegate* unmanaged<int, byte*, byte*, nint, int, int>)Find("fsetxattr");
            if (length <= 0)
            {
                // This fails only if there is no list to remove.
                _ = ((delegate* unmanaged<int, byte*, int>)Find("fremovexattr"))(Descriptor(file), key);
            }
            else if (set(Descriptor(file), key, value, length, 0) != 0)
            {
                throw Failure(Marshal.GetLastSystemError());
            }
        }
    }

    /// <summary>Waits until the file is on the disk. .NET's own flush would not say if that failed.</summary>
    public static void Sync(SafeFileHandle file) => Sync(Descriptor(file));

    /// <summary>The same for a folder's list of names, unless we may not read the folder.</summary>
    public static void SyncFolder(string path)
    {
        nint folder;
        fixed (byte* name = Text(path))
        {
            folder = ((delegate* unmanaged<byte*, nint>)Find("opendir"))(name);
        }

        if (folder == 0)
        {
            return;
        }

        try
        {
            Sync(((delegate* unmanaged<nint, int>)Find("dirfd"))(folder));
        }
        finally
        {
            ((delegate* unmanaged<nint, int>)Find("closedir"))(folder);
        }
    }

    /// <summary>Writes all the bytes at a descriptor's own position, and moves it.</summary>
    public static void Write(int descriptor, ReadOnlySpan<byte> bytes)
    {
        const int WouldBlock = 11;
        var write = (delegate* unmanaged<int, byte*, nint, nint>)Find("write");
        while (!bytes.IsEmpty)
        {
            fixed (byte* first = bytes)
            {
                nint written = write(descriptor, first, bytes.Length);
                int error = written < 0 ? Marshal.GetLastSystemError() : 0;
                bytes = error is 0 or Interrupted or WouldBlock
                    ? bytes[(int)Math.Max(written, 0)..] : throw Failure(error);
                if (error == WouldBlock)
                {
                    Thread.Sleep(1);
                }
            }
        }
    }

    private static void Sync(int descriptor)
    {
        var sync = (delegate* unmanaged<int, int>)Find("fsync");
        int error;
        do
        {
            error = sync(descriptor) == 0 ? 0 : Marshal.GetLastSystemError();
        }
        while (error == Interrupted);

        // Some file systems have nothing to sync, and say so.
        if (error is not (0 or Invalid or NotSupported))
        {
            throw Failure(error);
        }
    }

    private static IOException Failure(int error) => new(Marshal.GetPInvokeErrorMessage(error), error);

    private static int Descriptor(SafeFileHandle file) => (int)file.DangerousGetHandle();

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    // The process's own scope holds the C library under whatever name it has.
    private static nint Find(string name) =>
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), name, out nint address) ? address : 0;
}
