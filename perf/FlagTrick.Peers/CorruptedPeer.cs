using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using FlagTrick.Benchmarks;
using FlagTrick.Testing;

namespace FlagTrick.Comparison;

/// <summary>
/// A rank-5 table with a tenth of its cells off by up to 50, against an augmented Lagrangian in NumPy.
/// </summary>
internal static class CorruptedPeer
{
    private const int Rows = 2000, Columns = 100;

    public static IEnumerable<Outcome> Compare()
    {
        var random = new Random(1);
        double[] truth = random.Gaussian(Rows, 5).Times(random.Gaussian(5, Columns)).Flat();
        double[] cells =
            Array.ConvertAll(truth, value => value + (random.Next(10) == 0 ? (100 * random.NextDouble()) - 50 : 0));
        string path = Path.GetTempFileName();
        File.WriteAllBytes(path, MemoryMarshal.AsBytes<double>([.. cells, .. truth]));
        foreach (int[] levels in new int[][] { [5], [1, 2, 5] })
        {
            FlagModel model = null!;
            var options = new FitOptions { Workspace = new() { Threads = 1 } };
            double seconds = Timing.Median(
                () => model = LowRankPlusSparse.Fit(new MatrixView(cells, Rows, Columns), levels, options), 3);
            double error = Error(model, cells, truth);
            JsonElement report = PythonPeers.Run(
                "corrupted.py", 1, path, $"{Columns}", error.ToString(CultureInfo.InvariantCulture));
            foreach (JsonProperty peer in report.EnumerateObject())
            {
                yield return new Outcome(
                    $"LowRankPlusSparse.Fit, {model.Signature}",
                    $"NumPy, {peer.Name}",
                    1,
                    seconds,
                    PythonPeers.Number(peer.Value, "seconds"))
                {
                    Agrees = error < 1e-4,
                    Results = $"error {error:0e0} against {PythonPeers.Number(peer.Value, "error"):0e0}",
                };
            }
        }

        File.Delete(path);
    }

    private static double Error(FlagModel model, double[] cells, double[] truth)
    {
        double[][] rows = [.. cells.Chunk(Columns)];
        Array.ForEach(rows, row => model.Repair(row, row));
        return Dense.Norm([.. rows.SelectMany(row => row).Zip(truth, (found, cell) => found - cell)])
            / Dense.Norm(truth);
    }
}
