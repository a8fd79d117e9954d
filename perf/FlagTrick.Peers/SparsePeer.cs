using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using FlagTrick.Benchmarks;

namespace FlagTrick.Comparison;

/// <summary>PCA of 100,000 x 50,000 with 5 million entries, against the faster of svds and TruncatedSVD.</summary>
internal static class SparsePeer
{
    public static IEnumerable<Outcome> Compare()
    {
        foreach ((string name, SparseTable table) in new[] { ("text", SparseTable.Text()),
            ("noise", SparseTable.Noise()) })
        {
            string path = Path.GetTempFileName();
            File.WriteAllBytes(path, MemoryMarshal.AsBytes<double>(table.Values));
            File.AppendAllBytes(path, MemoryMarshal.AsBytes<int>([.. table.Indices, .. table.Starts]));

            // TruncatedSVD cannot centre.
            foreach (Centering center in new[] { Centering.Mean, Centering.None })
            {
                FlagModel model = null!;
                var options = new FitOptions { Center = center, Workspace = new() { Threads = 2 } };
                double seconds = Timing.Median(() => model = NestedPca.Fit(table.View, [10], options), 4);
                double cost = model.Result.Objective;
                string centering = center == Centering.Mean ? "mean" : "none";
                JsonElement peer = PythonPeers.Run(
                    "sparse.py",
                    2,
                    path,
                    $"{table.View.Rows}",
                    $"{table.Columns}",
                    centering,
                    cost.ToString(CultureInfo.InvariantCulture));
                yield return new Outcome(
                    $"NestedPca.Fit to 10, sparse {name}, centre {centering}",
                    peer.GetProperty("peer").GetString()!,
                    2,
                    seconds,
                    PythonPeers.Number(peer, "seconds")).WithCosts(cost, PythonPeers.Number(peer, "cost"), 1e-9);
            }

            File.Delete(path);
        }
    }
}
