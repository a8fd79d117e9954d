using FlagTrick.Cli.Reading.Arff;
using FlagTrick.Cli.Reading.Columnar;
using FlagTrick.Cli.Reading.Csv;
using FlagTrick.Cli.Reading.Json;
using FlagTrick.Cli.Reading.Npy;
using FlagTrick.Cli.Reading.Sparse;
using FlagTrick.Cli.Reading.Zip;

namespace FlagTrick.Cli.Reading;

/// <summary>Opens a file in whatever format it has. The content decides, never the name.</summary>
internal static class Formats
{
    /// <summary>A workbook in a zip archive in a gzip file is the deepest that makes sense.</summary>
    private const int MostLayers = 3;

    /// <summary>Opens the file at a path, or <paramref name="standardInput"/>, which stays open, for "-".</summary>
    public static Records Open(string path, Stream standardInput, ReadContext context)
    {
        if (context.Options.Decimal is { } mark and not ('.' or ','))
        {
            throw new InputException($"--decimal is a point or a comma, not {Wording.Quote([mark])}.");
        }

        if (context.Options.SkipLines < 0)
        {
            throw new InputException("--skip is a number of lines, 0 or more.");
        }

        try
        {
            if (path != "-" && Directory.Exists(path) && Part.List(path) is [_, ..] names)
            {
                return new ColumnarRecords(Part.Open(path, names, context.Options), isOneFile: false, context);
            }

            Stream source = path == "-" ? standardInput : context.Own(OpenFile(path, context));
            context.IsLive = context.Options.IsStream && !source.CanSeek;
            source = context.IsLive ? context.Own(new LivePipe(source, context.Options.Cancellation)) : source;
            return Unpack(new InputStream(source, context), context, layers: 0, isInArchive: false);
        }
        catch (IOException exception)
        {
            throw context.Unreadable(exception);
        }
    }

    public static FileStream OpenFile(string path, ReadContext context)
    {
        if (path.Length == 0)
        {
            throw new InputException("The file name is empty. Give a path, or - for standard input.");
        }

        if (Directory.Exists(path))
        {
            throw context.Error("is a folder, not a file, and holds no Parquet or Arrow parts.");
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

    private static Records Unpack(InputStream input, ReadContext context, int layers, bool isInArchive)
    {
        string? packing = Compression.Of(input.Head);
        if (packing is null && input.Head is not ([0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..]))
        {
            if (context.Options.Sheet is not null && !isInArchive)
            {
                context.Notice("--sheet does not apply, as this is no workbook or archive.");
            }

            return OpenPlain(input, context);
        }

        if (layers == MostLayers)
        {
            throw context.Error("is packed several times over. Unpack it first.");
        }

        if (packing is null)
        {
            return ZipContents.Open(input, context, inner => Unpack(inner, context, layers + 1, isInArchive: true));
        }

        InputStream unpacked = Compression.Unpack(input, packing, context);
        return packing == "gzip" && Compression.Of(unpacked.Head) == packing
            ? throw context.Error("is gzipped twice. Unpack it once first.")
            : Unpack(unpacked, context, layers + 1, isInArchive);
    }

    private static Records OpenPlain(InputStream input, ReadContext context)
    {
        if (input.Head.StartsWith(NpyHeader.Signature))
        {
            return new NpyRecords(input, context);
        }

        if (ColumnarFile.TryOpen(input, context) is { } file)
        {
            return new ColumnarRecords([new("", file, [])], isOneFile: true, context);
        }

        OtherFormats.Refuse(input.Head, context);
        return OpenText(new LineReader(context.Own(TextDecoding.Open(input, context)), context), context);
    }

    private static Records OpenText(LineReader lines, ReadContext context)
    {
        ReadOptions options = context.Options;
        lines.ReadAhead();
        char? declared = lines.Unread.TrimStart("\uFEFF\"") is ['s' or 'S', ..]
            ? DelimiterDetection.ReadDeclared(lines)
            : null;
        lines.SkipThrough(options.SkipLines ?? 0);
        lines.ReadAhead();
        ReadOnlySpan<char> text = lines.Unread;
        OtherFormats.Refuse(text, context);
        char? delimiter = options.Delimiter ?? declared;
        return MatrixMarketRecords.Recognises(text) ? new MatrixMarketRecords(lines, context)
            : ArffRecords.Recognises(text) ? new ArffRecords(lines, context)
            : delimiter is null && JsonSplitter.Recognises(text) ? new JsonRecords(lines, context)
            : delimiter is null && LibsvmRecords.Recognises(text) ? new LibsvmRecords(lines, context)
            : new CsvRecords(lines, delimiter, context);
    }
}
