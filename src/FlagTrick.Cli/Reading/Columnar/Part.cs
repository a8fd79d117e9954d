using System.Text.RegularExpressions;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>One file of a table.</summary>
/// <param name="Name">Its path within the table's folder.</param>
/// <param name="File">Its contents.</param>
/// <param name="Keys">The columns that folders such as year=2024 stand for.</param>
internal sealed partial record Part(string Name, ColumnarFile File, (string Name, string Value)[] Keys)
{
    private static readonly string[] Extensions = [".parquet", ".parq", ".pq", ".arrow", ".feather"];

    /// <summary>
    /// A folder's parts in the order of their names, with 2 before 10. Spark's own files start with _ or a dot.
    /// </summary>
    public static string[] List(string folder) =>
    [
        .. Directory.EnumerateFiles(
            folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 })
            .Where(path => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
            .Select(path => Path.GetRelativePath(folder, path))
            .Where(name => !name.Split(Path.DirectorySeparatorChar).Any(step => step[0] is '_' or '.'))
            .OrderBy(name => Digits().Replace(name, digits => digits.Value.PadLeft(20, '0')), StringComparer.Ordinal),
    ];

    /// <summary>Opens each in turn, and closes it when the next is asked for.</summary>
    public static IEnumerable<Part> Open(string folder, string[] names, ReadOptions options)
    {
        foreach (string name in names)
        {
            string path = Path.Combine(folder, name);
            using var context = new ReadContext(path, options with { Progress = null });
            ColumnarFile file =
                ColumnarFile.TryOpen(new InputStream(context.Own(Formats.OpenFile(path, context)), context), context)
                ?? throw context.Error("is neither a Parquet nor an Arrow file.");
            yield return new(name, file,
            [
                .. name.Split(Path.DirectorySeparatorChar)[..^1].Select(step => step.Split('=', 2))
                    .Where(pair => pair.Length == 2 && !file.Leaves.Any(leaf => leaf.Name == pair[0]))
                    .Select(pair =>
                        (pair[0], pair[1] == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(pair[1]))),
            ]);
        }
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
