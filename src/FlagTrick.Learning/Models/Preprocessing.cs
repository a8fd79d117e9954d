namespace FlagTrick;

/// <summary>The map from a row to the space of the flag: whiten((x - center) / scale). Never changed once in a model.</summary>
/// <param name="Center">A value for each feature.</param>
/// <param name="Scale">A positive value for each feature.</param>
/// <param name="Axes">The orthonormal axes of the whitening, one after another; empty for no whitening.</param>
/// <param name="Gains">The factor along each axis, and last the factor on everything else; empty for no whitening.</param>
internal sealed record Preprocessing(double[] Center, double[] Scale, double[] Axes, double[] Gains)
{
    public int Features => Center.Length;

    public bool Whitens => Gains.Length > 0;

    public static Preprocessing Read(ModelReader reader, int features)
    {
        double[] center = reader.Array("center", features);
        double[] scale = reader.Array("scale", features);
        int axes = reader.Has("whitening_axes") ? reader.Rows("whitening_axes") : 0;
        double[] gains = axes > 0 ? reader.Array("whitening_gains", axes + 1) : [];
        ModelReader.Check(scale.Concat(gains).All(value => value > 0), "a scale or a gain is not positive");
        return new(center, scale, axes > 0 ? reader.Array("whitening_axes", axes, features) : [], gains);
    }

    public void Write(ModelWriter writer)
    {
        writer.Array("center", Center);
        writer.Array("scale", Scale);
        if (Whitens)
        {
            writer.Array("whitening_axes", Axes, Features);
            writer.Array("whitening_gains", Gains);
        }
    }

    /// <summary>Applies the whitening, which is symmetric, or its inverse, to each row.</summary>
    public void Whiten(Matrix rows, Arena arena, bool inverse = false)
    {
        if (!Whitens)
        {
            return;
        }

        using Arena.Scope scope = arena.Open();
        Matrix axes = arena.Copy(Axes, Gains.Length - 1, Features);
        Span<double> excess = arena.Take(axes.Rows);
        double rest = inverse ? 1 / Gains[^1] : Gains[^1];
        for (int axis = 0; axis < axes.Rows; axis++)
        {
            excess[axis] = (inverse ? 1 / Gains[axis] : Gains[axis]) - rest;
        }

        Matrix along = arena.Take(48, axes.Rows);
        for (int first = 0; first < rows.Rows; first += along.Rows)
        {
            Matrix block = rows.Slice(first, Math.Min(along.Rows, rows.Rows - first));
            Product.Dots(block, axes, along);
            for (int row = 0; row < block.Rows; row++)
            {
                TensorPrimitives.Multiply<double>(along[row], excess, along[row]);
            }

            Vectors.Scale(block, rest);
            Product.Add(along, axes, block);
        }
    }

    /// <summary>Carries vectors of the flag's space to the rows': as linear functions of a row, or as displacements.</summary>
    public double[] PullBack(ReadOnlySpan<double> vectors, bool asDisplacements)
    {
        using var arena = new Arena();
        Matrix rows = arena.Copy(vectors, vectors.Length / Features, Features);
        Whiten(rows, arena, inverse: asDisplacements);
        for (int row = 0; row < rows.Rows; row++)
        {
            if (asDisplacements)
            {
                TensorPrimitives.Multiply<double>(rows[row], Scale, rows[row]);
            }
            else
            {
                TensorPrimitives.Divide<double>(rows[row], Scale, rows[row]);
            }
        }

        return rows.Span.ToArray();
    }
}
