using System.IO.Compression;
using FlagTrick.Cli.Reading.Zip;

namespace FlagTrick.Cli.Reading.Excel;

/// <summary>Applies the limits to a workbook before its parser, which has none, sees it.</summary>
internal static class WorkbookLimits
{
    /// <summary>
    /// Memory for each byte of a sheet's XML. It is read row by row, and an 8-byte number takes under 64 bytes of XML.
    /// </summary>
    private const double SheetShare = 1.0 / 8;

    /// <summary>Memory for each byte of strings and styles, which are held whole as UTF-16 objects.</summary>
    private const double HeldShare = 3;

    public static void Check(ZipArchiveEntry[] files, ReadContext context)
    {
        ZipArchiveEntry[] sheets = Array.FindAll(files, file => IsXml(file) && file.FullName.Contains("sheets/"));
        ZipArchiveEntry[] held =
            [.. files.Except(sheets).Where(file => IsXml(file) && file.FullName.AsSpan().Count('/') <= 1)];
        context.CheckUnpacked(
            "the workbook",
            (HeldShare * held.Sum(file => (double)file.Length))
                + (SheetShare * sheets.Sum(file => (double)file.Length)));
        Array.ForEach(held, file => Scan(file, isSheet: false, context));
        Array.ForEach(sheets, file => Scan(file, isSheet: true, context));
    }

    private static bool IsXml(ZipArchiveEntry file) => file.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);

    // Reading to the end also verifies the checksum.
    private static void Scan(ZipArchiveEntry file, bool isSheet, ReadContext context)
    {
        InputStream input = ZipMember.Open(file, context);
        byte[] buffer = new byte[1 << 16];
        long rowLength = 0;
        for (int count; (count = input.Read(buffer)) > 0;)
        {
            ReadOnlySpan<byte> text = buffer.AsSpan(0, count);
            bool startsRow = text.IndexOf("<row"u8) >= 0 || text.IndexOf(":row"u8) >= 0;
            rowLength = startsRow ? 0 : rowLength + count;
            if (isSheet && rowLength > Limits.LineLength)
            {
                throw context.Error(
                    $"a row of the workbook is longer than the limit of {Wording.Number(Limits.LineLength)} characters.");
            }
        }
    }
}
