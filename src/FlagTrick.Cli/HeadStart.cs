using System.Runtime.CompilerServices;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli;

/// <summary>
/// A short run spends most of its time compiling. So while the arguments are parsed, a spare core runs a later step on
/// a few made-up rows, and the real step finds its code ready.
/// </summary>
internal static class HeadStart
{
    public static void Begin(string[] arguments)
    {
        ThreadStart? rehearsal = arguments switch
        {
            ["fit", "pca", _, ..] => () => NestedPca.Fit(Rows(), [1, 2], Options()),
            ["fit", "robust", _, ..] => () => RobustPca.Fit(Rows(), [1, 2], Options()),
            ["fit", "outliers", _, ..] => () => OutlierDetector.Fit(Rows(), [1, 2], Options()),
            [not "bench", _, _, ..] => Read,
            _ => null,
        };
        if (rehearsal is not null && RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1)
        {
            new Thread(rehearsal) { IsBackground = true }.Start();
        }
    }

    private static void Read() =>
        TableReader.Read("-", new ReadOptions(), new MemoryStream([.. "id,a,b\nx,1.5,2\ny,3,4.5"u8])).Dispose();

    private static FitOptions Options() =>
        new() { Workspace = new WorkspaceOptions { Backend = Backend.Load(BackendKind.Managed), Threads = 1 } };

    private static double[,] Rows()
    {
        var random = new Random(0);
        double[,] rows = new double[100, 6];
        for (int cell = 0; cell < rows.Length; cell++)
        {
            rows[cell / 6, cell % 6] = random.NextDouble() * (1 + (cell % 6));
        }

        return rows;
    }
}
