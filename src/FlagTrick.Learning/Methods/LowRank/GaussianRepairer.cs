namespace FlagTrick;

/// <summary>
/// Repairs the rows of a noisy table, in which each cell is judged by what the others say of it. Where they say
/// nothing, that is its column's own spread.
/// </summary>
/// <param name="columns">Three rows: each feature's mean, its deviation, and the least error of a wrong cell.</param>
/// <param name="axes">The principal axes of the standardised rows.</param>
/// <param name="variances">The variance along each, and then that of all other directions.</param>
internal sealed class GaussianRepairer(double[] columns, double[] axes, double[] variances) : RowRepairer
{
    public const string Part = "gaussian-repair";

    private const string ColumnsName = "repair_columns", AxesName = "repair_axes", VariancesName = "repair_variances";

    private readonly int features = columns.Length / 3;
    private readonly CellJudge judge = new(axes, variances);

    public override double Flops => 20.0 * axes.Length;

    public static GaussianRepairer Read(ModelReader reader, int features)
    {
        double[] columns = reader.Array(ColumnsName, 3, features);
        double[] axes = reader.Array(AxesName, reader.Rows(AxesName), features);
        ModelReader.Check(
            TensorPrimitives.Min<double>(columns.AsSpan(features)) > 0 && Vectors.MaxAbs(axes) < 2
                && reader.Rows(AxesName) <= features,
            "its repair is out of range");
        return new(columns, axes, reader.Positives(VariancesName, reader.Rows(AxesName) + 1));
    }

    /// <summary>The same repair for rows that were first centred and scaled.</summary>
    public GaussianRepairer After(Preprocessing preprocessing)
    {
        double[] moved = Recycler.Copy(columns);
        for (int feature = 0; feature < features; feature++)
        {
            moved[feature] = (moved[feature] - preprocessing.Center[feature]) / preprocessing.Scale[feature];
            moved[features + feature] =
                Math.Max(moved[features + feature] / preprocessing.Scale[feature], ColumnUnits.LeastScale);
        }

        return new(moved, axes, variances);
    }

    public override void Judge(Span<double> point, Span<double> fit) =>
        Judge(point, columns.AsSpan(2 * features), fit, errors: default);

    /// <summary>The same, and it writes each sound cell's error in its column's deviations.</summary>
    public void Judge(Span<double> point, Span<double> fit, Span<double> errors) =>
        Judge(point, columns.AsSpan(2 * features), fit, errors);

    public override void Fill(Span<double> point)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], 2 * features);
        Span<double> judged = scratch.Take(features), fit = scratch.Take(features);
        point.CopyTo(judged);
        Judge(judged, fit);
        for (int feature = 0; feature < features; feature++)
        {
            point[feature] = double.IsNaN(point[feature]) ? fit[feature] : point[feature];
        }
    }

    public override void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Array(ColumnsName, columns, features);
        writer.Array(AxesName, axes, features);
        writer.Array(VariancesName, variances);
    }

    private void Judge(Span<double> point, ReadOnlySpan<double> leastErrors, Span<double> fit, Span<double> errors)
    {
        ReadOnlySpan<double> means = columns.AsSpan(0, features), deviations = columns.AsSpan(features, features);
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], features + judge.Room);
        Span<double> standard = scratch.Take(features);
        TensorPrimitives.Subtract(point, means, standard);
        TensorPrimitives.Divide(standard, deviations, standard);
        judge.Judge(standard, leastErrors, fit, scratch.Take(judge.Room), errors);
        for (int feature = 0; feature < features; feature++)
        {
            point[feature] = double.IsNaN(standard[feature]) ? double.NaN : point[feature];
            fit[feature] = means[feature] + (deviations[feature] * fit[feature]);
        }
    }
}
