using System.Numerics.Tensors;

namespace FlagTrick.Cli.Monitoring;

/// <summary>
/// A stream's scores and cells over time, in bounded memory. Rows are gathered in buckets, which keep their extremes.
/// When there are too many buckets, neighbours merge.
/// </summary>
internal sealed class Timeline(int features)
{
    private const int MostBuckets = 800;

    private readonly List<Bucket> buckets = [];
    private long rowsInBucket = 1;

    public IReadOnlyList<Bucket> Buckets => buckets;

    public long Rows { get; private set; }

    public long Alarms { get; private set; }

    /// <summary>Each feature's shares, summed over the alarms.</summary>
    public double[] Blame { get; } = new double[features];

    /// <param name="line">Where the row stands in its file.</param>
    /// <param name="row">Its cells.</param>
    /// <param name="score">Its score.</param>
    /// <param name="shares">The features' shares of its alarm, or empty if it raised none.</param>
    public void Add(long line, ReadOnlySpan<double> row, double score, ReadOnlySpan<double> shares)
    {
        if (Rows == rowsInBucket * MostBuckets)
        {
            Bucket[] merged = [.. buckets.Chunk(2).Select(pair => pair[0].Merge(pair[1]))];
            buckets.Clear();
            buckets.AddRange(merged);
            rowsInBucket *= 2;
        }

        if (Rows++ % rowsInBucket == 0)
        {
            buckets.Add(new(line, [.. row], [.. row]));
        }

        Bucket last = buckets[^1];
        last.Widen(row, row, score);
        if (!shares.IsEmpty)
        {
            Alarms++;
            TensorPrimitives.Add(Blame, shares, Blame);
            last.Blamed.Add(TensorPrimitives.IndexOfMax(shares));
        }
    }

    /// <summary>Some consecutive rows: the first one's line, and each feature's least and greatest cell.</summary>
    internal sealed record Bucket(long Line, double[] Least, double[] Greatest)
    {
        public double HighestScore { get; private set; }

        /// <summary>The features that were most to blame for an alarm among these rows.</summary>
        public HashSet<int> Blamed { get; } = [];

        public void Widen(ReadOnlySpan<double> least, ReadOnlySpan<double> greatest, double score)
        {
            TensorPrimitives.MinNumber(Least, least, Least);
            TensorPrimitives.MaxNumber(Greatest, greatest, Greatest);
            HighestScore = Math.Max(HighestScore, score);
        }

        public Bucket Merge(Bucket later)
        {
            Widen(later.Least, later.Greatest, later.HighestScore);
            Blamed.UnionWith(later.Blamed);
            return this;
        }
    }
}
