namespace FlagTrick;

/// <summary>
/// The kernel voter's sums over all the rows of a large table, a block at a time. Its metric and its landmarks grow
/// with the rows. It borrows from the caller's arena scope.
/// </summary>
internal sealed class WholeTableRidge
{
    private const int BlockRows = 768;

    /// <summary>The most dimensions that the metric grows to.</summary>
    private const int MostDimensions = 112;

    private readonly double meanWeight;
    private readonly Deadline deadline;
    private readonly Arena arena;

    /// <param name="sample">Rows to learn the metric and to draw the landmarks from.</param>
    /// <param name="landmarks">How many to draw.</param>
    /// <param name="growth">How many times as large the model may be as that of a small table.</param>
    /// <param name="meanWeight">The mean weight of the table's rows.</param>
    /// <param name="seed">For the draws.</param>
    /// <param name="deadline">When to stop adding rows.</param>
    /// <param name="arena">Holds the sums.</param>
    public WholeTableRidge(
        PredictorRows sample,
        int landmarks,
        double growth,
        double meanWeight,
        long seed,
        Deadline deadline,
        Arena arena)
    {
        (this.meanWeight, this.deadline, this.arena) = (meanWeight, deadline, arena);
        int dimensions = (int)Math.Min(MetricLearner.UsualDimensions * growth, MostDimensions);
        using (arena.Open())
        {
            Metric = new MetricLearner(sample, seed, deadline, arena, (int)(SampleSizes.Metric * growth), dimensions)
                .Metric;
        }

        Landmarks = Metric.Place(sample.Pick(Sampler.Shuffled(sample.Count, landmarks, seed)).Rows, arena);
        Targets = new KernelTargets(sample, arena);
        Sums = new LandmarkRidge(Landmarks, sample.Outputs, arena);
    }

    public KernelMetric Metric { get; }

    public KernelTargets Targets { get; }

    public Matrix Landmarks { get; }

    public LandmarkRidge Sums { get; }

    public void Add(Samples samples, ReadOnlySpan<double> targets, ReadOnlySpan<int> rows)
    {
        using Arena.Scope scope = arena.Open();
        Matrix cells = arena.Take(BlockRows, samples.Features), points = arena.Take(BlockRows, Metric.Dimension);
        Matrix values = arena.Take(BlockRows, Targets.Values.Columns);
        Span<double> roots = arena.Take(BlockRows);
        for (int count; !rows.IsEmpty && !deadline.HasPassed; rows = rows[count..])
        {
            count = Math.Min(BlockRows, rows.Length);
            for (int index = 0; index < count; index++)
            {
                samples.Rows.Data.CopyRow(rows[index], cells[index]);
                roots[index] = samples.Weights.IsEmpty ? 1 : Math.Sqrt(samples.Weights[rows[index]] / meanWeight);
                Targets.Encode(targets[rows[index]], roots[index], values[index]);
            }

            Metric.Place(cells.Slice(0, count), points.Slice(0, count), arena);
            Sums.Add(points.Slice(0, count), values, roots, deadline, arena);
        }
    }
}
