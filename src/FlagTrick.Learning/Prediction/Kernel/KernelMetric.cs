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
        var units = ColumnUnits.Robust(rows, weights: default, Spread.MeanDistance, arena);
        Vectors.Scale(units.Scale, Knee);
        (double[] center, double[] factors) = (units.Center.ToArray(), units.Factors());
        for (int row = 0; row < rows.Rows; row++)
        {
            Vectors.AddScaled(rows[row], -1, center);
        }

        Vectors.ScaleColumns(rows, factors, rows);
        Matern.Squash(rows.Span);
        return (center, factors);
    }

    public void Write(ModelWriter writer)
    {
        writer.Array("voter_center", center);
        writer.Array("voter_factors", factors);
        writer.Array("voter_map", map, center.Length);
    }

    public Node Describe(Node row)
    {
        Node spread = (row - center) * factors;
        return (spread / (spread.Squared() + 1).Root().Root()).Dots(map);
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

    /// <summary>Places many rows as one product. It overwrites them.</summary>
    public void Place(Matrix rows, Matrix points, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        for (int row = 0; row < rows.Rows; row++)
        {
            Vectors.AddScaled(rows[row], -1, center);
        }

        Vectors.ScaleColumns(rows, factors, rows);
        Matern.Squash(rows.Span);
        Product.Dots(rows, arena.Copy(map, Dimension, center.Length), points);
    }
}
