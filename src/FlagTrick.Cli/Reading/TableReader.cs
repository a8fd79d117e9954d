using System.IO.Compression;
using FlagTrick.Cli.Reading.Csv;
using FlagTrick.Cli.Reading.Npy;

namespace FlagTrick.Cli.Reading;

/// <summary>Reads delimited text or a .npy array, gzipped or not. The content decides, never the name.</summary>
internal static class TableReader
{
    private const string ConvertAdvice = "Save the table as CSV or .npy.";
    private const string UnpackAdvice = "Unpack it first; only gzip is read directly.";

    private static readonly (byte[] Signature, string Description)[] OtherFormats =
    [
        ([0x50, 0x4B, 0x03, 0x04], $"an Excel workbook (.xlsx) or another zip archive, such as .npz. {ConvertAdvice}"),
        ([0xD0, 0xCF, 0x11, 0xE0], $"an Excel workbook (.xls) or another Office file. {ConvertAdvice}"),
        ([.. "PAR1"u8, 0x15], $"a Parquet file. {ConvertAdvice}"),
        ([0x89, .. "HDF"u8], $"an HDF5 file. {ConvertAdvice}"),
        ([.. "MATLAB 5.0 MAT"u8], $"a MATLAB file. {ConvertAdvice}"),
        ([.. "%PDF-"u8], $"a PDF document. {ConvertAdvice}"),
        ([.. "BZh91AY"u8], $"compressed with bzip2. {UnpackAdvice}"),
        ([0xFD, .. "7zXZ"u8], $"compressed with xz. {UnpackAdvice}"),
        ([0x28, 0xB5, 0x2F, 0xFD], $"compressed with Zstandard. {UnpackAdvice}"),
        ([0x1F, 0x8B], "gzipped twice. Unpack it once first."),
    ];

    // Without this, .NET reads a gzip file that was cut short as if it were whole.
    static TableReader() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    /// <summary>Reads the file at a path, or <paramref name="standardInput"/>, which stays open, for "-".</summary>
    /// <exception cref="InputException">The file or the options are at fault.</exception>
    public static Table Read(string path, ReadOptions options, Stream standardInput)
    {
        var context = new ReadContext(path, options);
        try
        {
            using FileStream? file = path == "-" ? null : Open(path, context);
            using var input = new InputStream(file ?? standardInput, options);
            Table table = input.Head is [0x1F, 0x8B, ..] ? ReadGzipped(input, context) : ReadPlain(input, context);
            options.Progress?.Invoke(1);
            return table;
        }
        catch (IOException exception)
        {
            throw context.Error($"cannot be read: {Wording.Printable(exception.Message, 300)}");
        }
        catch (OutOfMemoryException)
        {
            throw context.Error("does not fit in the memory that is free. Choose fewer --columns or fewer rows.");
        }
    }

    private static FileStream Open(string path, ReadContext context)
    {
        if (path.Length == 0)
        {
            throw new InputException("The file name is empty. Give a path, or - for standard input.");
        }

        if (Directory.Exists(path))
        {
            throw context.Error("is a folder, not a file.");
        }

        try
        {
            // Sharing for writing lets a file be read while a spreadsheet has it open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw context.Error("there is no such file.");
        }
        catch (UnauthorizedAccessException)
        {
            throw context.Error("you have no permission to read this file.");
        }
    }

    private static Table ReadGzipped(InputStream compressed, ReadContext context)
    {
        try
        {
            using var gzip = new GZipStream(compressed, CompressionMode.Decompress, leaveOpen: true);
            using var input = new InputStream(gzip, context.Options);
            return ReadPlain(input, context);
        }
        catch (InvalidDataException)
        {
            throw context.Error("the gzip data is damaged or cut short. Copy or compress the file again.");
        }
    }

    private static Table ReadPlain(InputStream input, ReadContext context)
    {
        if (input.Head.StartsWith(NpyHeader.Signature))
        {
            return NpyReader.Read(input, context);
        }

        foreach ((byte[] signature, string description) in OtherFormats)
        {
            if (input.Head.StartsWith(signature))
            {
                throw context.Error($"is {description}");
            }
        }

        return CsvReader.Read(input, context);
    }
}
