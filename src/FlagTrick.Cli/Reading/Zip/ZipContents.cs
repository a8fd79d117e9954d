using System.IO.Compression;
using FlagTrick.Cli.Reading.Excel;
using FlagTrick.Cli.Reading.Npy;
using FlagTrick.Cli.Reading.Sparse;

namespace FlagTrick.Cli.Reading.Zip;

/// <summary>Tells apart the formats that are zip archives: a workbook, NumPy's arrays, or a packed table.</summary>
internal static class ZipContents
{
    private static readonly string[] TableExtensions =
    [
        ".csv", ".tsv", ".data", ".dat", ".npy", ".npz", ".xlsx", ".parquet", ".json", ".jsonl", ".ndjson", ".arff",
        ".mtx", ".libsvm", ".svm", ".arrow", ".feather",
    ];

    private static readonly (string Member, string Description)[] OtherFormats =
    [
        ("xl/workbook.bin", "a binary Excel workbook (.xlsb). Save it as .xlsx."),
        ("content.xml", "an OpenDocument file, such as .ods. Save it as .xlsx or CSV."),
        ("word/document.xml", "a Word document. Save the table as CSV."),
        ("ppt/presentation.xml", "a PowerPoint presentation. Save the table as CSV."),
        ("Index/Document.iwa", "a Numbers document. Export it as .xlsx or CSV."),
        ("data.pkl", "a PyTorch file. Save the tensor as .npy."),
    ];

    /// <param name="input">The archive.</param>
    /// <param name="context">The read in progress.</param>
    /// <param name="openInner">Reads a packed file, in whatever format it has.</param>
    public static Records Open(InputStream input, ReadContext context, Func<InputStream, Records> openInner)
    {
        Stream bytes = Spool.Of(input, context);
        ZipArchive archive = context.Own(
            context.Parse(
                "zip archive, .xlsx or .npz file", () => new ZipArchive(bytes, ZipArchiveMode.Read, leaveOpen: true)));
        ZipArchiveEntry[] files = context.Parse("zip archive", () => archive.Entries.Where(IsContent).ToArray());
        if (files.Any(file => file.FullName.Equals("xl/workbook.xml", StringComparison.OrdinalIgnoreCase)))
        {
            WorkbookLimits.Check(files, context);
            return new WorkbookRecords(files, context);
        }

        if (files.Any(file => file.FullName == "manifest.json") && files.Any(file => file.FullName == "basis.npy"))
        {
            throw context.Error("is a FlagTrick model, not a table.");
        }

        foreach ((string member, string description) in OtherFormats)
        {
            if (files.Length > 1 && files.Any(file => file.FullName == member || file.Name == member))
            {
                throw context.Error($"is {description}");
            }
        }

        return files.Length > 0 && files.All(file => file.FullName.EndsWith(".npy", StringComparison.Ordinal))
            ? SciPyRecords.TryOpen(files, context) ?? (Records)new NpzRecords(files, context)
            : openInner(
                ZipMember.Open(Members.Choose(files, file => file.FullName, IsTable, "file", context), context));
    }

    private static bool IsContent(ZipArchiveEntry entry) =>
        entry.Name is not ("" or ".DS_Store") && !entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal);

    private static bool IsTable(ZipArchiveEntry file) =>
        TableExtensions.Contains(Path.GetExtension(file.Name), StringComparer.OrdinalIgnoreCase);
}
