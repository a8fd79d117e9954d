using System.Diagnostics;

namespace FlagTrick.Soak;

// Kills a process that does nothing but save a large model over itself, and then opens what is left.
internal static class KilledSave
{
    public static int Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string path = Path.Combine(folder.FullName, "model.flag");
        NestedPca.Fit(new Random(1).Gaussian(12, 20_000), [10]).Save(path);
        byte[] whole = File.ReadAllBytes(path);
        int kills = 0;
        bool intact = true;

        // A temporary file left behind shows that a kill fell inside a save.
        for (; intact && folder.GetFiles().Length < 4 && kills < 50; kills++)
        {
            using Process child = Process.Start(
                new ProcessStartInfo(Environment.ProcessPath!, ["save", path]) { RedirectStandardOutput = true })!;
            child.StandardOutput.ReadLine();
            Thread.Sleep(3 + kills);
            child.Kill();
            child.WaitForExit();
            intact = whole.SequenceEqual(File.ReadAllBytes(path));
        }

        bool passed = intact && folder.GetFiles().Length > 1;
        folder.Delete(recursive: true);
        Console.WriteLine($"After {kills} kills the model is {(intact ? "whole" : "damaged")}.");
        Console.WriteLine(passed ? "kill: 1 passed, 0 failed" : "kill: 0 passed, 1 failed");
        return passed ? 0 : 1;
    }

    public static void SaveForEver(string path)
    {
        FlagModel model = FlagModel.Load(path);
        while (true)
        {
            model.Save(path);
            Console.WriteLine();
        }
    }
}
