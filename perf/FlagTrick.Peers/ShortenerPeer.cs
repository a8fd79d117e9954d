using System.Runtime.InteropServices;
using System.Text.Json;
using FlagTrick.Benchmarks;

namespace FlagTrick.Comparison;

/// <summary>The shortener against the same method in NumPy, on pictures as vectors of 784 floats.</summary>
internal static class ShortenerPeer
{
    private const int Corpus = 6000, Queries = 1500, Tests = 1000, Features = 784;

    public static IEnumerable<Outcome> Compare()
    {
        float[] cells =
            [.. DataSet.Load("fashion").Values.Take((Corpus + Queries + Tests) * Features).Select(cell => (float)cell)];
        foreach (int threads in new[] { 1, 2 })
        {
            FlagModel model = null!;
            double seconds = Timing.Median(() => model = EmbeddingShortener.Fit(
                new MatrixView(cells, Corpus, Features),
                [16, 32, 64, 128],
                new MatrixView(cells.AsSpan(Corpus * Features), Queries, Features),
                new() { Workspace = new() { Threads = threads } }));

            string path = Path.GetTempFileName();
            float[] both = [.. model.Basis.ToArray().Select(entry => (float)entry), .. cells];
            File.WriteAllBytes(path, MemoryMarshal.AsBytes(both.AsSpan()));
            JsonElement peer = PythonPeers.Run("shorten.py", threads, path, $"{Features}", $"{Corpus}", $"{Queries}");
            File.Delete(path);
            (double ours, double theirs) = (PythonPeers.Number(peer, "given"), PythonPeers.Number(peer, "own"));
            yield return new("shortener, 6,000 x 784", "NumPy", threads, seconds, PythonPeers.Number(peer, "seconds"))
            {
                Agrees = ours >= theirs - 0.005,
                Results = $"mean recall {ours:F3} against {theirs:F3}",
            };
        }
    }
}
