namespace FlagTrick;

/// <summary>What a kernel ridge fits: centred class indicators, or the standardised value.</summary>
internal sealed class KernelTargets
{
    /// <summary>The matrices are in the caller's arena scope.</summary>
    public KernelTargets(PredictorRows rows, Arena arena)
    {
        double total = Enumerable.Range(0, rows.Count).Sum(rows.Rows.Weight);
        RootWeights = Recycler.Scratch<double>(rows.Count);
        Values = arena.TakeZeroed(rows.Count, rows.Outputs);
        Means = new double[rows.Outputs];
        double unit = rows.Classes > 0 ? 1 : Rounding.UnitScale(Vectors.MaxAbs(rows.Targets));
        for (int row = 0; row < rows.Count; row++)
        {
            (int output, double value) = rows.Classes > 0 ? ((int)rows.Targets[row], 1) : (0, rows.Targets[row] * unit);
            Values[row, output] = value;
            RootWeights[row] = Math.Sqrt(rows.Rows.Weight(row) / total * rows.Count);
            Means[output] += value * (rows.Rows.Weight(row) / total);
        }

        for (int row = 0; row < rows.Count; row++)
        {
            Vectors.AddScaled(Values[row], -1, Means);
            Vectors.Scale(Values[row], RootWeights[row]);
        }

        double spread = Math.Sqrt(Vectors.Dot(Values, Values) / rows.Count);
        spread = rows.Classes == 0 && spread > 0 ? spread : 1;
        Vectors.Scale(Values.Span, 1 / spread);
        Vectors.Scale(Means, 1 / unit);
        Scale = spread / unit;
    }

    /// <summary>Each row's targets, times the root of its weight.</summary>
    public Matrix Values { get; }

    /// <summary>The roots of the rows' weights, which are scaled to a mean of 1.</summary>
    public double[] RootWeights { get; }

    /// <summary>A prediction is this plus the scale times the ridge's output.</summary>
    public double[] Means { get; }

    public double Scale { get; }

    /// <summary>Writes what a row of <see cref="Values"/> would be for another target.</summary>
    public void Encode(double target, double rootWeight, Span<double> values)
    {
        values.Clear();
        values[values.Length > 1 ? (int)target : 0] = values.Length > 1 ? 1 : target;
        Vectors.AddScaled(values, -1, Means);
        TensorPrimitives.Divide(values, Scale, values);
        Vectors.Scale(values, rootWeight);
    }
}
