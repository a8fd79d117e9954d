namespace FlagTrick;

/// <summary>
/// Each feature's mean and standard deviation over all the rows, without copying them. The rows may be sparse,
/// weighted, in a source or in shards. A refit of the same shape reuses its buffers.
/// </summary>
internal sealed class TableMoments(int features)
{
    private readonly FeatureProfile profile = new(features);

    /// <summary>What the first pass found, if the rows were plain.</summary>
    public FeatureProfile? Profile { get; private set; }

    /// <summary>Writes the means, and the deviations unless that span is empty.</summary>
    /// <param name="samples">The rows.</param>
    /// <param name="allowsMissing">Whether NaN, and a cell that sparse rows lack, is a gap.</param>
    /// <param name="means">Receives the means.</param>
    /// <param name="deviations">Receives the standard deviations.</param>
    /// <param name="arena">Scratch.</param>
    public void Learn(Samples samples, bool allowsMissing, Span<double> means, Span<double> deviations, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Profile = !allowsMissing && profile.TryLearn(samples, arena) ? profile : null;
        if (Profile is not null)
        {
            profile.Means.CopyTo(means);
            TensorPrimitives.Sqrt<double>(profile.Variances.AsSpan(0, deviations.Length), deviations);
            return;
        }

        Span<double> observed = default;
        if (allowsMissing)
        {
            var cells = new ObservedCells(samples, arena);
            observed = cells.Weights;
            cells.Means.CopyTo(means);
        }
        else if (!samples.IsSparse || !samples.Weights.IsEmpty
            || !samples.Sparse.TryMean(means, arena.TakeIntegers(means.Length).Span))
        {
            var raw = new RowData(samples, arena);
            Centers.MoveToMean(ref raw);
            raw.Center.CopyTo(means);
        }

        if (!deviations.IsEmpty)
        {
            Deviations(samples with { Center = means }, observed, deviations, arena);
        }
    }

    // The observed weights are empty unless the rows may have gaps.
    private static void Deviations(Samples centered, ReadOnlySpan<double> observed, Span<double> result, Arena arena)
    {
        var data = new RowData(centered, arena, allowMissing: !observed.IsEmpty);
        data.Survey(RowStorage.Streamed);
        var squares = new ColumnMoments(1, data.Features, squares: true);
        var offsets = new ColumnMoments(1, data.Features);
        Matrix squareSums = arena.Take(1, squares.SumLength), offsetSums = arena.TakeZeroed(1, offsets.SumLength);
        if (centered.IsSparse)
        {
            data.Sparse.SumSquares(squareSums[0][..data.Features], data.TotalWeight, arena);
        }
        else
        {
            data.Sum(squares, squareSums);
            data.Sum(offsets, offsetSums);
        }

        for (int feature = 0; feature < data.Features; feature++)
        {
            double weight = observed.IsEmpty ? data.TotalWeight : observed[feature];
            double offset = offsetSums[0, feature] / weight;
            result[feature] = Math.Sqrt((squareSums[0, feature] / weight) - (offset * offset)) / data.Unit;
        }
    }
}
