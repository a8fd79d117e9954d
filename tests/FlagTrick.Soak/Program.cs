using System.Globalization;
using FlagTrick.Soak;

switch (args)
{
    case ["solves", string count, string first]:
        return Campaign.Run("solves", Number(count), Number(first), RandomSolves.Run);
    case ["files", string count, string first]:
        return Campaign.Run("files", Number(count), Number(first), RandomFiles.Run);
    case ["concurrent", string count]:
        return ConcurrentFits.Run(Number(count));
    case ["mkl", .. string[] steps]:
        return MklLoads.Run(steps);
    case ["kill"]:
        return KilledSave.Run();
    case ["save", string path]:
        KilledSave.SaveForEver(path);
        return 0;
    default:
        Console.Error.WriteLine("Usage: solves|files COUNT FIRST-SEED, concurrent COUNT, mkl STEP..., or kill");
        return 2;
}

static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
