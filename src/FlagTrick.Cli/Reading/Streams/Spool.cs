namespace FlagTrick.Cli.Reading.Streams;

/// <summary>Gives random access to an input, for the formats that keep their index at the end.</summary>
internal static class Spool
{
    private const int MostBytesInMemory = 1 << 24;

    /// <summary>The file itself, or else a copy of the input's unread bytes. It stands at the first of those.</summary>
    public static Stream Of(InputStream input, ReadContext context)
    {
        if (input.File is { } file)
        {
            file.Position = input.Position;
            return file;
        }

        Stream copy = context.Own(new MemoryStream());
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = input.Read(buffer)) > 0;)
        {
            context.CheckUnpacked("the input", copy.Position + count);
            if (copy is MemoryStream { Length: > MostBytesInMemory } memory)
            {
                copy = context.Own(OpenTemporary());
                memory.WriteTo(copy);
            }

            copy.Write(buffer, 0, count);
        }

        copy.Position = 0;
        return copy;
    }

    /// <summary>A file that only this user can read, and that leaves nothing behind.</summary>
    public static FileStream OpenTemporary()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(
            path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 4096, FileOptions.DeleteOnClose);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }
}
