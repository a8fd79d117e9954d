using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Tests.Reading;

/// <summary>Reads a damaged file whole and as a stream. Each must give finite rows or a clear error.</summary>
internal static class FuzzedReads
{
    public static (string Name, byte[] Content)[] Samples { get; } =
    [
        .. ((string[])["formats", "layouts"])
            .SelectMany(folder => Directory.EnumerateFiles(Path.Combine(Repository.Root, "tests", "reference", folder)))
            .Where(path => !path.EndsWith(".py", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(path => (Path.GetFileName(path), File.ReadAllBytes(path))),
    ];

    /// <summary>Returns whether the file was read.</summary>
    public static bool Run(byte[] file, Random random)
    {
        var options = new ReadOptions
        {
            Missing = (MissingPolicy)random.Next(3),
            Categorical = random.Next(8) == 0 ? [] : null,
            Label = random.Next(8) == 0 ? "1" : null,
            MaxBytes = 1 << 22,
        };
        if (random.Next(4) == 0)
        {
            return Succeeds(() => ReadSparse(file, options with { Missing = MissingPolicy.Keep }));
        }

        string[] names = [];
        bool isRead = Succeeds(() =>
        {
            using Table table = TableReader.Read("-", options, new MemoryStream(file));
            names = table.FeatureNames;
            Require(table.RowCount > 0 && names.Length > 0);
            double[] room = new double[names.Length];
            Require(Enumerable.Range(0, table.RowCount)
                .All(row => table.Row(row, room).ToArray().All(double.IsFinite)));
        });
        if (isRead)
        {
            Succeeds(
                () => Stream(file, options with { IsStream = true, ModelColumns = names, ModelWidth = names.Length }));
        }

        return isRead;
    }

    // Completion keeps a sparse file sparse at any size.
    private static void ReadSparse(byte[] file, ReadOptions options)
    {
        using Table table = TableReader.Read("-", options.For(Method.Complete), new MemoryStream(file));
        Require(table.RowCount > 0 && table.Samples.Features == table.FeatureNames.Length);
        Require(!table.Row(table.RowCount - 1, new double[table.FeatureNames.Length]).ToArray().Any(double.IsInfinity));
    }

    private static void Stream(byte[] file, ReadOptions options)
    {
        using var context = new ReadContext("-", options with { Missing = MissingPolicy.Drop });
        var stream = new RecordStream("-", new MemoryStream(file), context);
        RecordBatch batch = stream.CreateBatch(results: 1 << 14);
        stream.Run(batch, () =>
            Require(Enumerable.Range(0, batch.Count).All(row => batch.Features(row).ToArray().All(double.IsFinite))));
    }

    private static bool Succeeds(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static void Require(bool holds) =>
        _ = holds ? 0 : throw new InvalidOperationException("The table is empty or not finite.");
}
