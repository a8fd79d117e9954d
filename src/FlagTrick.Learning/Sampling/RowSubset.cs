namespace FlagTrick;

/// <summary>A copy of some rows that are in memory, with their weights and labels.</summary>
internal sealed class RowSubset
{
    private readonly double[] values;
    private readonly int features;

    public RowSubset(Samples samples, int[] indices, double[]? weights = null)
    {
        features = samples.Features;
        Indices = indices;
        values = Recycler.Scratch<double>(checked(indices.Length * features));
        Weights = weights ?? Recycler.Scratch<double>(samples.Weights.IsEmpty ? 0 : indices.Length);
        Labels = Recycler.Scratch<int>(samples.Labels.IsEmpty ? 0 : indices.Length);
        for (int row = 0; row < indices.Length; row++)
        {
            Cutoff.Check(4L * features);
            samples.Rows.Data.CopyRow(indices[row], values.AsSpan(row * features, features));
            if (weights is null && Weights.Length > 0)
            {
                Weights[row] = samples.Weights[indices[row]];
            }

            if (Labels.Length > 0)
            {
                Labels[row] = samples.Labels[indices[row]];
            }
        }
    }

    /// <summary>Each row's place among the original rows.</summary>
    public int[] Indices { get; }

    public int Count => Indices.Length;

    /// <summary>Empty if the samples had none, like the labels.</summary>
    public double[] Weights { get; }

    public int[] Labels { get; }

    public Samples Samples => new(new MatrixView(values, Count, features)) { Weights = Weights, Labels = Labels };

    /// <summary>The rows outside a fold, and those inside it.</summary>
    public static (RowSubset Training, RowSubset Test) Split(Samples samples, int[] folds, int fold)
    {
        ILookup<bool, int> rows = Enumerable.Range(0, folds.Length).ToLookup(row => folds[row] == fold);
        return (new(samples, [.. rows[false]]), new(samples, [.. rows[true]]));
    }

    public ReadOnlySpan<double> Row(int row) => values.AsSpan(row * features, features);

    public double Weight(int row) => Weights.Length == 0 ? 1 : Weights[row];
}
