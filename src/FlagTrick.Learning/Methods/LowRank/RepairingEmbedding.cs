namespace FlagTrick;

public sealed partial class FlagModel
{
    /// <summary>
    /// Copies a row with each corrupted or missing cell replaced by its fit. The other cells keep their very bits.
    /// <see cref="LowRankPlusSparse"/> models only.
    /// </summary>
    /// <returns>How many cells were replaced.</returns>
    public int Repair(ReadOnlySpan<double> row, Span<double> repaired)
    {
        RequireRow(row.Length);
        RequireRow(repaired.Length, nameof(repaired));
        RepairingEmbedding flag = Embedding as RepairingEmbedding ?? throw Require.Unsupported(
            $"A {Method} model cannot tell which cells are corrupted. Fit {Method.LowRank}.");
        return steps?.Edit(
                (flag, Contents.FillRange),
                row,
                repaired,
                static (call, cells, result) => call.flag.Repair(cells, call.FillRange, result))
            ?? flag.Repair(row, Contents.FillRange, repaired);
    }
}

/// <summary>A linear flag whose coordinates are those of the repaired row.</summary>
internal sealed class RepairingEmbedding(StoredFlag flag, RowRepairer repairer) : LinearEmbedding(flag, repairer)
{
    public override BlockServer<double>? DoubleBlocks => null;

    public override BlockServer<float>? SingleBlocks => null;

    public override SparseServer? Sparse => null;

    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
        Span<double> repaired = scratch.Take(row.Length);
        Repair(row, range: null, repaired);
        RequireFinite(Double.TryTransform(repaired, coordinates) ? 0 : double.NaN, row);
    }

    public override void Transform(ReadOnlySpan<float> row, Span<float> coordinates) =>
        TransformInDoubles(row, coordinates);

    /// <summary>Copies a row with its corrupted and missing cells replaced, and returns how many those were.</summary>
    public int Repair(ReadOnlySpan<double> row, FillRange? range, Span<double> repaired)
    {
        RequireObserved(row);
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], 2 * Double.Stride);
        Span<double> point = scratch.Take(Double.Stride), fit = scratch.Take(Double.Stride)[..row.Length];
        Double.Preprocessor.Apply(row, point);
        repairer.Judge(point[..row.Length], fit);
        int count = 0;
        for (int feature = 0; feature < row.Length; feature++)
        {
            bool isSound = !double.IsNaN(point[feature]);
            double fill = Preprocessing.Center[feature] + (fit[feature] * Preprocessing.Scale[feature]);
            repaired[feature] = isSound ? row[feature] : range?.Clamp(fill, feature) ?? fill;
            count += isSound ? 0 : 1;
        }

        return count;
    }

    public override EmbeddedRow Describe(Node point, ServingGraph graph) =>
        throw graph.Refusal("it repairs each row by an iteration");
}
