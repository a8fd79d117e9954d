using FlagTrick.Cli.Tests.Reading;
using FlagTrick.Learning.Tests.Files;

namespace FlagTrick.Soak;

// A damaged table of any format, or a damaged model file, must give a result or a clear error.
internal static class RandomFiles
{
    private static readonly byte[][] Models =
    [
        .. Directory
            .EnumerateFiles(Path.Combine(Repository.Root, "tests", "reference", "models-v1"), "*.flag")
            .Order()
            .Select(File.ReadAllBytes),
    ];

    public static string Run(Random random)
    {
        (string name, byte[] sample) = FuzzedReads.Samples[random.Next(FuzzedReads.Samples.Length)];
        (string kind, bool isRead) = random.Next(5) switch
        {
            0 => (".csv", FuzzedReads.Run(FuzzedFiles.Csv(random), random)),
            1 => (".npy", FuzzedReads.Run(FuzzedFiles.Npy(random), random)),
            2 => ("model", DamagedModels.Loads(DamagedModels.Mutate(Models[random.Next(Models.Length)], random))),
            _ => (Path.GetExtension(name), FuzzedReads.Run(FuzzedFiles.Mutate(sample, random), random)),
        };
        return $"{kind} {(isRead ? "read" : "refused")}";
    }
}
