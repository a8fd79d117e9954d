using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Tests.Reading;
using FlagTrick.Learning.Tests.Files;

namespace FlagTrick.Soak;

// A damaged CSV, .npy or model file must give a result or a clear error.
internal static class RandomFiles
{
    private static readonly byte[][] Models =
    [
        .. Directory
            .EnumerateFiles(Path.Combine(Repository.Root, "tests", "reference", "models-v1"), "*.flag")
            .Order()
            .Select(File.ReadAllBytes),
    ];

    public static string Run(Random random) =>
        random.Next(3) switch
        {
            0 => $"CSV {Read(FuzzedFiles.Csv(random))}",
            1 => $".npy {Read(FuzzedFiles.Npy(random))}",
            _ =>
                $"model {(DamagedModels.Loads(DamagedModels.Mutate(Models[random.Next(Models.Length)], random)) ? "read" : "refused")}",
        };

    private static string Read(byte[] file)
    {
        try
        {
            using Table table = TableReader.Read("-", new ReadOptions(), new MemoryStream(file));
            double[,] cells = Dense.Create(table.RowCount, table.FeatureNames.Length, (row, column) =>
                table[row, column]);
            return cells.Length > 0 && cells.Flat().All(double.IsFinite)
                ? "read"
                : throw new InvalidOperationException("The table is empty or not finite.");
        }
        catch (InputException)
        {
            return "refused";
        }
    }
}
