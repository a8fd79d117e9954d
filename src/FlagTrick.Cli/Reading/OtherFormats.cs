namespace FlagTrick.Cli.Reading;

/// <summary>Names the formats that cannot be read, so that none is mistaken for text.</summary>
internal static class OtherFormats
{
    private const string Convert = "Save the table as CSV, Parquet or .npy.";
    private const string Unpack = "Unpack it first; only gzip, bzip2, xz, Zstandard and zip are read directly.";

    private static readonly (byte[] Signature, string Description)[] Binary =
    [
        ([0xD0, 0xCF, 0x11, 0xE0], "an old Excel workbook (.xls), or one with a password. Save it as a plain .xlsx."),
        ([0x89, .. "HDF"u8], $"an HDF5 file. {Convert}"),
        ([.. "CDF"u8, 1], $"a NetCDF file. {Convert}"),
        ([.. "CDF"u8, 2], $"a NetCDF file. {Convert}"),
        ([.. "MATLAB 5.0 MAT"u8], $"a MATLAB file. {Convert}"),
        ([.. "MATLAB 7.3 MAT"u8], $"a MATLAB file. {Convert}"),
        ([.. "FEA1"u8, 0], $"a Feather file of version 1. {Convert}"),
        ([.. "Obj"u8, 1], $"an Avro file. {Convert}"),
        ([.. "SQLite format 3"u8, 0], $"an SQLite database. {Convert}"),
        ([0x80, 2], $"a Python pickle. {Convert}"),
        ([0x80, 3], $"a Python pickle. {Convert}"),
        ([0x80, 4], $"a Python pickle. {Convert}"),
        ([0x80, 5], $"a Python pickle. {Convert}"),
        ([.. "X\n"u8, 0, 0, 0], $"an R object (.rds). {Convert}"),
        ([.. "RDX2\n"u8], $"an R workspace (.RData). {Convert}"),
        ([.. "RDX3\n"u8], $"an R workspace (.RData). {Convert}"),
        ([.. "$FL2@"u8], $"an SPSS file. {Convert}"),
        ([.. "<stata_dta>"u8], $"a Stata file. {Convert}"),
        ([.. "HEADER RECORD*******"u8], $"a SAS transport file. {Convert}"),
        ([.. new byte[12], 0xC2, 0xEA, 0x81, 0x60], $"a SAS file. {Convert}"),
        ([.. "SIMPLE  ="u8], $"a FITS file. {Convert}"),
        ([.. "%PDF-"u8], $"a PDF document. {Convert}"),
        ([.. @"{\rtf"u8], $"a rich text document. {Convert}"),
        ([0x89, .. "PNG"u8], "a PNG image, not a table."),
        ([0xFF, 0xD8, 0xFF], "a JPEG image, not a table."),
        ([0x04, 0x22, 0x4D, 0x18], $"compressed with LZ4. {Unpack}"),
        ([.. "7z"u8, 0xBC, 0xAF], $"a 7-Zip archive. {Unpack}"),
        ([.. "Rar!"u8, 0x1A], $"a RAR archive. {Unpack}"),
    ];

    private static readonly (string Start, string Description)[] Textual =
    [
        ("<?xml", $"XML. {Convert}"),
        ("<!DOCTYPE", $"a web page. {Convert}"),
        ("<html", $"a web page. {Convert}"),
        ("<table", $"an HTML table. {Convert}"),
        ("%YAML", $"YAML. {Convert}"),
        ("##TITLE=", $"a JCAMP-DX spectrum. {Convert}"),
        ("version https://git-lfs", "a Git LFS pointer, not the file itself. Run git lfs pull."),
    ];

    public static void Refuse(ReadOnlySpan<byte> head, ReadContext context)
    {
        const int TarSignature = 257;
        if (head.Length > TarSignature && head[TarSignature..].StartsWith("ustar"u8) && head.Contains((byte)0))
        {
            throw context.Error($"is a tar archive. {Unpack}");
        }

        foreach ((byte[] signature, string description) in Binary)
        {
            if (head.StartsWith(signature))
            {
                throw context.Error($"is {description}");
            }
        }
    }

    public static void Refuse(ReadOnlySpan<char> text, ReadContext context)
    {
        foreach ((string start, string description) in Textual)
        {
            if (text.TrimStart().StartsWith(start, StringComparison.OrdinalIgnoreCase))
            {
                throw context.Error($"is {description}");
            }
        }
    }
}
