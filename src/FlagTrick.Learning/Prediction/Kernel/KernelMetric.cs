namespace FlagTrick;

/// <summary>The space in which the kernel voter measures distance: map squash((x - center) factors).</summary>
/// <param name="center">A value for each feature.</param>
/// <param name="factors">A value for each feature.</param>
/// <param name="map">Consecutive vectors as long as a row.</param>
internal sealed class KernelMetric(double[] center, double[] factors, double[] map)
{
    /// <summary>Squashing starts at about this many mean absolute deviations.</summary>
    private const double Knee = 3;

    private readonly VectorTable<double> table = new(map, center.Length);

    public int Dimension => table.Count;

    /// <summary>The scratch that <see cref="Place(ReadOnlySpan{double}, Span{double}, Span{double})"/> needs.</summary>
    public int Room => table.Stride;

    public (double[] Center, double[] Factors, double[] Map) Tables => (center, factors, map);

    public static KernelMetric Read(ModelReader reader, int features)
    {
        double[] map = reader.Array("voter_map", reader.Rows("voter_map"), features);
        ModelReader.Check(Vectors.MaxAbs(map) < 1e50, "the kernel voter's map is out of range");
        return new(reader.Array("voter_center", features), reader.Array("voter_factors", features), map);
    }

    /// <summary>Chooses each feature's centre and factor, and squashes the rows in place.</summary>
    public static (double[] Center, double[] Factors) Squash(Matrix rows, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix columns = arena.Take(rows.Columns, rows.Rows);
        rows.TransposeTo(columns);
        (double[] center, double[] factors) = (new double[rows.Columns], new double[rows.Columns]);
        for (int feature = 0; feature < rows.Columns; feature++)
        {
            Span<double> values = columns[feature];
            center[feature] = Quantiles.Of(values, default, 0.5, arena);
            TensorPrimitives.Subtract(values, center[feature], values);
            double spread = Knee * (TensorPrimitives.SumOfMagnitudes<double>(values) / values.Length);
            bool varies = spread > (4 * Rounding.Epsilon * Math.Abs(center[feature])) + Preprocessor.LeastScale;
            factors[feature] = varies ? 1 / spread : 0;
            Vectors.Scale(values, factors[feature]);
        }

        Matern.Squash(columns.Span);
        columns.TransposeTo(rows);
        return (center, factors);
    }

    public void Write(ModelWriter writer)
    {
        writer.Array("voter_center", center);
        writer.Array("voter_factors", factors);
        writer.Array("voter_map", map, center.Length);
    }

    public void Place(ReadOnlySpan<double> row, Span<double> scratch, Span<double> point)
    {
        Span<double> squashed = scratch[..row.Length];
        scratch[row.Length..Room].Clear();
        TensorPrimitives.Subtract(row, center, squashed);
        TensorPrimitives.Multiply<double>(squashed, factors, squashed);
        Matern.Squash(squashed);
        table.Dots(scratch[..Room], point);
    }

    /// <summary>Every row's point, in the caller's arena scope.</summary>
    public Matrix Place(RowSubset rows, Arena arena)
    {
        Matrix points = arena.Take(rows.Count, Dimension);
        Span<double> scratch = arena.Take(Room);
        for (int row = 0; row < rows.Count; row++)
        {
            Place(rows.Row(row), scratch, points[row]);
        }

        return points;
    }
}
