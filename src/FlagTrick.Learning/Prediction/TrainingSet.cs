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
        double[] all = Recycler.Scratch<double>(checked(targets.Length * dimension));
        model.Transform(samples.Rows, all);
        int[] rows = Sampler.WithWeight(samples);
        var kept = new TrainingSet(
            Recycler.New<double>(rows.Length * dimension),
            Recycler.New<double>(rows.Length),
            Recycler.New<double>(rows.Length),
            classes);
        for (int index = 0; index < rows.Length; index++)
        {
            int row = rows[index];
            all.AsSpan(row * dimension, dimension).CopyTo(kept.Coordinates.AsSpan(index * dimension));
            kept.Targets[index] = targets[row];
            kept.Weights[index] = samples.Weights.IsEmpty ? 1 : samples.Weights[row];
        }

        return kept;
    }

    public ReadOnlySpan<double> Row(int row) => Coordinates.AsSpan(row * Dimension, Dimension);

    /// <summary>Adds a multiple of a row's target to a prediction.</summary>
    public void Vote(int row, double amount, Span<double> outputs) =>
        outputs[Classes > 0 ? (int)Targets[row] : 0] += Classes > 0 ? amount : amount * Targets[row];

    /// <summary>Each row's outputs, row after row: 1 for its class and 0 for the others, or its value.</summary>
    public double[] Indicators()
    {
        double[] targets = new double[checked(Count * Outputs)];
        for (int row = 0; row < Count; row++)
        {
            Vote(row, 1, targets.AsSpan(row * Outputs));
        }

        return targets;
    }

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

    /// <summary>A copy of the coordinates, times a unit that brings them near 1, less their mean.</summary>
    public Matrix Centered(Arena arena, out double[] mean, out double unit)
    {
        Matrix points = arena.Copy(Coordinates, Count, Dimension);
        (mean, unit) = (new double[Dimension], Rounding.UnitScale(Vectors.MaxAbs(Coordinates)));
        Vectors.Scale(points.Span, unit);
        double total = Weights.Sum();
        for (int row = 0; row < Count; row++)
        {
            Vectors.AddScaled(mean, Weights[row] / total, points[row]);
        }

        for (int row = 0; row < Count; row++)
        {
            Vectors.AddScaled(points[row], -1, mean);
        }

        return points;
    }

    /// <summary>The weighted covariance of some of the points. Adds their mean to a span of zeros.</summary>
    public Matrix Covariance(Matrix points, int[] rows, Span<double> mean, Arena arena)
    {
        Matrix covariance = arena.TakeZeroed(Dimension, Dimension);
        using Arena.Scope scope = arena.Open();
        Matrix deviations = arena.Take(rows.Length, Dimension);
        double total = rows.Sum(row => Weights[row]);
        foreach (int row in rows)
        {
            Vectors.AddScaled(mean, Weights[row] / total, points[row]);
        }

        for (int index = 0; index < rows.Length; index++)
        {
            TensorPrimitives.Subtract<double>(points[rows[index]], mean, deviations[index]);
            Vectors.Scale(deviations[index], Math.Sqrt(Weights[rows[index]] / total));
        }

        Product.AddTransposed(deviations, deviations, covariance);
        return covariance;
    }

    /// <summary>Each centred coordinate's covariance with a regressor's target times a unit.</summary>
    public Matrix Products(Matrix points, out double targetUnit, Arena arena)
    {
        targetUnit = Rounding.UnitScale(Vectors.MaxAbs(Targets));
        Matrix products = arena.TakeZeroed(1, Dimension);
        double total = Weights.Sum(), mean = Prior()[0] * targetUnit;
        for (int row = 0; row < Count; row++)
        {
            Vectors.AddScaled(products[0], Weights[row] / total * ((Targets[row] * targetUnit) - mean), points[row]);
        }

        return products;
    }
}
