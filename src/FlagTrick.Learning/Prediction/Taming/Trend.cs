namespace FlagTrick;

/// <summary>
/// Carries a regressor beyond its training range, where neighbours and kernels level off or fall back. The voters see
/// the nearest row within the range, and a linear fit adds the rest of the way.
/// </summary>
/// <param name="table">Three rows: each feature's least value, its greatest, and its slope.</param>
/// <param name="floor">The least estimate: 0 for a count.</param>
internal sealed class Trend(double[] table, double floor)
{
    public const string Part = "trend";

    private const string Name = "trend", FloorName = "leastEstimate";

    /// <summary>The ridge, in each coordinate's variance. It keeps near copies from getting opposite slopes.</summary>
    private const double Ridge = 0.01;

    private readonly int features = table.Length / 3;

    /// <param name="samples">The rows after the input steps.</param>
    /// <param name="context">Their model, which is linear, and some of their coordinates.</param>
    /// <param name="targets">Each row's value.</param>
    /// <param name="arena">Scratch.</param>
    public static Trend Fit(Samples samples, VoterContext context, ReadOnlySpan<double> targets, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        TrainingSet training = context.Training;
        Matrix points = training.Centered(arena, out double[] mean, out double unit);
        Matrix factor = training.Covariance(points, Sampler.All(training.Count), new double[mean.Length], arena);
        for (int axis = 0; axis < factor.Rows; axis++)
        {
            factor[axis, axis] *= 1 + Ridge;
        }

        Cholesky.FactorWithRidge(factor, (1e-12 * ClassScatters.Trace(factor)) + Rounding.TinySquare);
        Matrix along = training.Products(points, out double targetUnit, arena);
        Matrix slopes = arena.Take(1, samples.Features);
        Cholesky.SolveLower(factor, along);
        Cholesky.SolveUpper(factor, along, arena);
        Product.Set(along, arena.Copy(context.Model.Components, factor.Rows, samples.Features), slopes);
        Vectors.Scale(slopes, unit / targetUnit);
        if (!double.IsFinite(Vectors.MaxAbs(slopes)))
        {
            slopes.Clear();
        }

        return new([.. FeatureRanges.Of(samples), .. slopes.Span], IsCount(targets) ? 0 : double.NegativeInfinity);
    }

    public static Trend? Read(ModelReader reader, int features)
    {
        double floor = reader.Parts.Contains(Part) ? reader.Number(FloorName) : 0;
        ModelReader.Check(floor <= 0, "its least estimate is above 0");
        return reader.Parts.Contains(Part) ? new(reader.Array(Name, 3, features), floor) : null;
    }

    /// <summary>Moves the row into the training range, and returns what the way from there adds.</summary>
    public double Confine(Span<double> row)
    {
        ReadOnlySpan<double> low = table.AsSpan(0, features), high = table.AsSpan(features, features);
        double added = 0;
        for (int feature = 0; feature < low.Length; feature++)
        {
            if ((row[feature] < low[feature] || row[feature] > high[feature]) && double.IsFinite(row[feature]))
            {
                double edge = row[feature] < low[feature] ? low[feature] : high[feature];
                added += table[(2 * features) + feature] * (row[feature] - edge);
                row[feature] = edge;
            }
        }

        return added;
    }

    public double Floor(double estimate) => Math.Max(estimate, floor);

    public Node Confine(Node row) => row.Max(table[..features]).Min(table[features..^features]);

    public Node Finish(Node estimate, Node row)
    {
        Node sum = estimate + ((row - Confine(row)) * table[^features..]).Sum();
        return double.IsFinite(floor) ? sum.Max(floor) : sum;
    }

    public void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Number(FloorName, floor);
        writer.Array(Name, table, features);
    }

    // Whole numbers from 0 up, or amounts that often rest at 0.
    private static bool IsCount(ReadOnlySpan<double> targets) =>
        TensorPrimitives.Min(targets) >= 0 && (TensorPrimitives.IsIntegerAll(targets) || targets.Count(0.0) > 1);
}
