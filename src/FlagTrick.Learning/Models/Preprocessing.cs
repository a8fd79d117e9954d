namespace FlagTrick;

/// <summary>
/// The map from a row to the space of the flag: whiten((x - center) / scale). Never changed once in a model.
/// </summary>
/// <param name="Center">A value for each feature.</param>
/// <param name="Scale">A positive value for each feature.</param>
/// <param name="Whitening">The last step.</param>
internal sealed record Preprocessing(double[] Center, double[] Scale, Whitening Whitening)
{
    public int Features => Center.Length;

    public bool Whitens => !Whitening.IsIdentity;

    /// <summary>A bound on the centre's length in the scaled features.</summary>
    public double CenterLength
    {
        get
        {
            double[] scaled = new double[Features];
            TensorPrimitives.Divide<double>(Center, Scale, scaled);
            return Math.Sqrt(Features) * Vectors.MaxAbs(scaled);
        }
    }

    public static Preprocessing Read(ModelReader reader, int features)
    {
        double[] center = reader.Array("center", features);
        double[] scale = reader.Array("scale", features);
        int axes = reader.Has("whitening_axes") ? reader.Rows("whitening_axes") : 0;
        double[] gains = axes > 0 ? reader.Array("whitening_gains", axes + 1) : [];
        ModelReader.Check(
            TensorPrimitives.Min(scale) > 0 && Array.TrueForAll(gains, gain => gain > 0),
            "a scale or a gain is not positive");
        return new(
            center, scale, axes > 0 ? new(reader.Array("whitening_axes", axes, features), gains) : Whitening.None);
    }

    public void Write(ModelWriter writer)
    {
        writer.Array("center", Center);
        writer.Array("scale", Scale);
        if (Whitens)
        {
            writer.Array("whitening_axes", Whitening.Axes, Features);
            writer.Array("whitening_gains", Whitening.Gains);
        }
    }

    public Node Describe(Node row) => Whitening.Describe((row - Center) / Scale);

    /// <summary>
    /// Carries vectors of the flag's space to the rows': as linear functions of a row, or as displacements.
    /// </summary>
    /// <returns>The same array, if the two spaces are one.</returns>
    public double[] PullBack(double[] vectors, bool asDisplacements)
    {
        if (!Whitens && !Scale.AsSpan().ContainsAnyExcept(1.0))
        {
            return vectors;
        }

        using var arena = new Arena();
        Matrix rows = arena.Copy(vectors, vectors.Length / Features, Features);
        Whitening.Apply(rows, arena, inverse: asDisplacements);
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

        return Recycler.Copy<double>(rows.Span);
    }
}
