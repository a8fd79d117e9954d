using FlagTrick.Kernels;
using FlagTrick.Native;

namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>
/// The fused robust kernel against two BLAS products, and against what one core can compute and read.
/// </summary>
internal static class KernelLimits
{
    public static void Run()
    {
        Lapack openBlas = Backend.Load(BackendKind.OpenBlas).Lapack!;
        Lapack mkl = BackendChoice.Mkl().Lapack!;
        openBlas.SetProcessThreads(1);
        var peak = default(FmaPeak);
        double peakSeconds = Timing.Median(() => Simd.Run(ref peak));
        double peakRate = peak.Flops / peakSeconds;
        Console.WriteLine($"{Simd.Bits}-bit vectors; one core's FMA peak is {peakRate / 1e9:F1} GFLOP/s.");
        Timing.Header(
            "rows x features",
            "fused",
            "two OpenBLAS dgemm",
            "two MKL dgemm",
            "times the faster",
            "share of FMA peak",
            "plain read",
            "share of that");
        foreach ((int rows, int features) in new[] { (96, 64), (1792, 64), (100_000, 128) })
        {
            using var kernel = new RobustKernel(rows, features, 5);
            double[] times = Timing.Medians(
                0.5,
                kernel.Fused,
                () => kernel.TwoProducts(openBlas),
                () => kernel.TwoProducts(mkl),
                () => Simd.Run(new ReadPeak(kernel.Rows)));
            Timing.Row([
                $"{rows} x {features}",
                .. times[..3].Select(Timing.Format),
                $"{Math.Min(times[1], times[2]) / times[0]:F2}",
                $"{kernel.Flops / times[0] / peakRate:P0}",
                $"{8e-9 * rows * features / times[3]:F0} GB/s",
                $"{times[3] / times[0]:P0}",
            ]);
        }

        Sweep("q, at 1792 x 64", [.. Enumerable.Range(1, 16)], dimension => new RobustKernel(1792, 64, dimension));
        Sweep(
            "p, at 1792 rows and q = 5",
            [13, 31, 32, 33, 57, 63, 64, 65, 71, 127, 128, 129],
            features => new RobustKernel(1792, features, 5));

        void Sweep(string title, int[] values, Func<int, RobustKernel> create)
        {
            Timing.Header([title, .. values.Select(value => $"{value}")]);
            Timing.Row([
                "% of FMA peak",
                .. values.Select(value =>
                {
                    using RobustKernel kernel = create(value);
                    return $"{100 * kernel.Flops / Timing.Median(kernel.Fused, 0.1) / peakRate:F0}";
                }),
            ]);
        }
    }
}
