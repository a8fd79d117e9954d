using System.IO.Compression;
using FlagTrick.Native;

namespace FlagTrick.Cli.Reading.Zip;

/// <summary>Opens one file of a zip archive as a table's input.</summary>
internal static class ZipMember
{
    public static InputStream Open(ZipArchiveEntry entry, ReadContext context)
    {
        if (entry.IsEncrypted)
        {
            throw context.Error("the zip archive has a password. Unpack it first.");
        }

        return new InputStream(
            context.Own(context.Parse("zip archive", () => new CheckedEntry(entry))), context, "zip");
    }
}
