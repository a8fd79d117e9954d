using System.Diagnostics;
using FlagTrick.Kernels;

namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>Whole clustering fits of five touching Gaussian groups in R^10, through a 10-neighbour graph.</summary>
internal static class GraphScaling
{
    public static void Run()
    {
        Timing.Header("points", "beta", "time", "stop", "iterations", "labels right", "process peak memory");
        Cluster(10_000, 1e-6);
        Cluster(50_000, 0);
    }

    private static void Cluster(int count, double beta)
    {
        const int Features = 10;
        const int Groups = 5;
        double[] values = new double[count * Features];
        new SplitMix(1).FillGaussian(values);
        for (int row = 0; row < count; row++)
        {
            values[(row * Features) + (row % Groups)] += 4.5;
        }

        var options = new FitOptions
        {
            GraphNeighbors = 10,
            Beta = beta,
            Workspace = new() { Threads = 2 },
        };
        FlagModel model = null!;
        double seconds = Timing.Once(() =>
            model = SpectralClustering.Fit(new MatrixView(values, count, Features), [1, 2, Groups], options));
        int right = model
            .ClusterLabels.ToArray()
            .Index()
            .GroupBy(pair => pair.Item)
            .Sum(cluster => cluster.CountBy(pair => pair.Index % Groups).Max(group => group.Value));
        using var process = Process.GetCurrentProcess();
        Timing.Row(
            $"{count:N0}",
            $"{beta}",
            Timing.Format(seconds),
            $"{model.Result.Stop}",
            $"{model.Result.Iterations}",
            $"{(double)right / count:P1}",
            $"{process.PeakWorkingSet64 / 1e6:F0} MB");
    }
}
