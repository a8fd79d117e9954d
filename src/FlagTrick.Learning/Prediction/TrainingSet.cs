namespace FlagTrick;

/// <summary>The embedded training rows of a predictor, without those of zero weight.</summary>
/// <param name="Coordinates">Each row's coordinates at the last level.</param>
/// <param name="Targets">Each row's class number or value.</param>
/// <param name="Weights">Each row's positive weight.</param>
/// <param name="Classes">The number of classes, or 0 for regression.</param>
internal sealed record TrainingSet(double[] Coordinates, double[] Targets, double[] Weights, int Classes)
{
    public int Count => Targets.Length;

    public int Dimension => Coordinates.Length / Count;

    /// <summary>How many values a prediction has.</summary>
    public int Outputs => Math.Max(Classes, 1);

    public static TrainingSet Embed(FlagModel model, Samples samples, double[] targets, int classes)
    {
        int dimension = model.Signature.Dimension;
        double[] all = new double[checked(targets.Length * dimension)];
        model.Transform(samples.Rows, all);
        double[] weights = samples.Weights.IsEmpty
            ? [.. Enumerable.Repeat(1.0, targets.Length)]
            : samples.Weights.ToArray();
        return new TrainingSet(all, targets, weights, classes).Where(row => weights[row] > 0);
    }

    public ReadOnlySpan<double> Row(int row) => Coordinates.AsSpan(row * Dimension, Dimension);

    public TrainingSet Where(Func<int, bool> keep)
    {
        int[] rows = [.. Enumerable.Range(0, Count).Where(keep)];
        double[] coordinates = new double[rows.Length * Dimension];
        for (int index = 0; index < rows.Length; index++)
        {
            Row(rows[index]).CopyTo(coordinates.AsSpan(index * Dimension));
        }

        return new(coordinates, [.. rows.Select(row => Targets[row])], [.. rows.Select(row => Weights[row])], Classes);
    }

    /// <summary>Adds a multiple of a row's target to a prediction.</summary>
    public void Vote(int row, double amount, Span<double> outputs) =>
        outputs[Classes > 0 ? (int)Targets[row] : 0] += Classes > 0 ? amount : amount * Targets[row];

    /// <summary>The prediction from no coordinates: the classes' shares, or the mean.</summary>
    public double[] Prior()
    {
        double[] prior = new double[Outputs];
        double total = Weights.Sum();
        for (int row = 0; row < Count; row++)
        {
            Vote(row, Weights[row] / total, prior);
        }

        return prior;
    }
}
