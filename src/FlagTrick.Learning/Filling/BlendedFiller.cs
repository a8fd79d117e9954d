namespace FlagTrick;

/// <summary>
/// Fills a cell with a blend of its conditional means under several Gaussians, kept within the feature's range.
/// </summary>
/// <param name="center">With the scale, standardises a row.</param>
/// <param name="scale">Each feature's deviation, or 0 for a constant.</param>
/// <param name="limits">Each feature's least value, and then each one's greatest; or none.</param>
/// <param name="parts">The Gaussians of standardised rows, with weights that sum to 1.</param>
/// <param name="servesHoles">Whether the model transforms and scores rows with holes.</param>
internal sealed class BlendedFiller(
    double[] center,
    double[] scale,
    double[] limits,
    (FactorGaussian Gaussian, double Weight)[] parts,
    bool servesHoles) : CellFiller
{
    public const string Part = "blended-filler";

    private const string OwnPrefix = "filler";

    /// <summary>A Gaussian with less weight is not worth its time.</summary>
    private const double LeastWeight = 0.01;

    /// <summary>Below this mean squared error, in deviations, the fills are exact and may leave the range.</summary>
    private const double ExactError = 1e-5;

    /// <summary>Standardised cells and parameters stay below this, so that no product overflows.</summary>
    private const double Largest = 1e30;

    private readonly int room = parts.Max(part => part.Gaussian.Room);

    public override bool ServesHoles => servesHoles;

    public override bool TakesRawRows => true;

    public override double Flops { get; } = parts.Sum(part => 2.0 * part.Gaussian.Room * (1 + part.Gaussian.Rank));

    /// <summary>The weights of least squared error, from the mean products of the Gaussians' errors.</summary>
    /// <param name="products">A row and a column for each Gaussian.</param>
    /// <param name="isExact">Receives whether the blend has next to no error.</param>
    /// <param name="arena">Scratch.</param>
    public static double[] Weigh(Matrix products, out bool isExact, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix axes = arena.TakeLike(products);
        double[] values = new double[products.Rows];
        SymmetricEigen.Leading(products, values, axes, arena);

        // A square root of the products stands in for the errors: it has the same Gram matrix in only a few rows.
        double[][] columns =
        [
            .. values.Select((_, part) =>
                values.Select((value, axis) => Math.Sqrt(Math.Max(value, 0)) * axes[axis, part]).ToArray()),
        ];
        isExact = values[0] > 0 && Enumerable.Range(0, values.Length).Any(part => products[part, part] < ExactError);
        var blend = new SimplexWeights(columns, [.. values.Select(_ => 1.0)], isLogLoss: false);
        double[] weights = isExact || values[0] <= 0 ? blend.BestAlone() : blend.Solve();
        double least = Math.Min(LeastWeight, weights.Max()), kept = weights.Where(weight => weight >= least).Sum();
        return Array.ConvertAll(weights, weight => weight >= least ? weight / kept : 0);
    }

    /// <summary>The filler of a linear model of dense rows that is not whitened.</summary>
    public static BlendedFiller Of(FlagModel model) => (BlendedFiller)model.Contents.Filler!;

    /// <summary>Fills each cell with a constant of its column's.</summary>
    public static BlendedFiller OfMeans(ReadOnlySpan<double> means)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, means.Length)];
        var independent = new FactorGaussian([], ones, new double[means.Length], [1]);
        return new([.. means], ones, [], [(independent, 1)], servesHoles: false);
    }

    /// <summary>Reads the arrays whose names start with the prefix. The default is that of the model's own.</summary>
    public static BlendedFiller Read(ModelReader reader, int features, string prefix = OwnPrefix)
    {
        double[] weights = reader.Positives($"{prefix}_weights", reader.Rows($"{prefix}_weights"));
        double[] limits = reader.Has($"{prefix}_limits") ? reader.Array($"{prefix}_limits", 2, features) : [];
        ModelReader.Check(Math.Abs(weights.Sum() - 1) < 1e-9, "the filler's weights are not on the simplex");
        ModelReader.Check(limits.Zip(limits.Skip(features)).All(pair => pair.First <= pair.Second), "a range is empty");
        return new(
            reader.Array($"{prefix}_center", features),
            reader.Array($"{prefix}_scale", features),
            limits,
            [.. weights.Select((weight, part) => (ReadGaussian(reader, $"{prefix}_{part}", features), weight))],
            prefix == OwnPrefix && reader.Integer("servesHoles", 0, 1) == 1);
    }

    public override BlendedFiller WithoutLimits() => new(center, scale, [], parts, servesHoles);

    public override void Fill(Span<double> point)
    {
        using var scratch =
            new Scratch<double>(stackalloc double[Scratch<double>.StackLength], (2 * point.Length) + room);
        Span<double> standard = scratch.Take(point.Length), sums = scratch.Take(point.Length),
            work = scratch.Take(room);
        ColumnUnits.Invert(scale, standard);
        bool hasHole = false;
        for (int feature = 0; feature < point.Length; feature++)
        {
            standard[feature] = Math.Clamp((point[feature] - center[feature]) * standard[feature], -Largest, Largest);
            hasHole |= double.IsNaN(point[feature]);
        }

        sums.Clear();
        for (int part = 0; part < parts.Length && hasHole; part++)
        {
            parts[part].Gaussian.AddFill(standard, parts[part].Weight, sums, work);
        }

        for (int feature = 0; feature < point.Length; feature++)
        {
            double value = center[feature] + (scale[feature] * sums[feature]);
            point[feature] = !double.IsNaN(point[feature]) ? point[feature]
                : limits.Length == 0 ? value
                : Math.Clamp(value, limits[feature], limits[point.Length + feature]);
        }
    }

    public override void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Number("servesHoles", servesHoles ? 1 : 0);
        WriteArrays(writer, OwnPrefix);
    }

    public void WriteArrays(ModelWriter writer, string prefix)
    {
        writer.Array($"{prefix}_center", center);
        writer.Array($"{prefix}_scale", scale);
        writer.Array($"{prefix}_weights", Array.ConvertAll(parts, part => part.Weight));
        if (limits.Length > 0)
        {
            writer.Array($"{prefix}_limits", limits, center.Length);
        }

        foreach ((int index, (FactorGaussian gaussian, _)) in parts.Index())
        {
            writer.Array(
                $"{prefix}_{index}", [.. gaussian.Noise, .. gaussian.Centers, .. gaussian.Loadings()], center.Length);
            writer.Array($"{prefix}_{index}_shares", gaussian.Shares);
        }
    }

    private static FactorGaussian ReadGaussian(ModelReader reader, string name, int features)
    {
        double[] shares = reader.Positives($"{name}_shares", reader.Rows($"{name}_shares"));
        double[] values = reader.Array(name, reader.Rows(name), features);
        int rank = reader.Rows(name) - 1 - shares.Length;
        ModelReader.Check(rank >= 0 && rank < features && shares.Length <= 1024, $"{name} has the wrong shape");
        ModelReader.Check(
            Vectors.MaxAbs(values) < Largest
                && Math.Min(TensorPrimitives.Min<double>(values.AsSpan(0, features)), shares.Min()) > 1 / Largest,
            $"{name} is out of range");
        int end = (1 + shares.Length) * features;
        double[] noise = Recycler.Copy<double>(values.AsSpan(0, features));
        return new(values.AsSpan(end), noise, Recycler.Copy<double>(values.AsSpan(features..end)), shares);
    }
}
