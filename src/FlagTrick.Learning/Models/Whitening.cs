namespace FlagTrick;

/// <summary>A symmetric linear map that has a gain along each of some axes, and one more on everything else.</summary>
/// <param name="Axes">Orthonormal vectors, one after another; empty for the identity.</param>
/// <param name="Gains">The factor along each axis, and last the factor on the rest; empty for the identity.</param>
internal sealed record Whitening(double[] Axes, double[] Gains)
{
    public static readonly Whitening None = new([], []);

    /// <summary>How far a covariance is shrunk toward a multiple of the identity before it whitens.</summary>
    private const double Shrinkage = 0.1;

    /// <summary>The rows' variance is of order 1, so a smaller covariance is rounding, and whitens nothing.</summary>
    private const double NoVariance = 1e-13;

    /// <summary>The rows of a triangle that one product fills.</summary>
    private const int Band = 96;

    public bool IsIdentity => Gains.Length == 0;

    /// <summary>Whitens a covariance given in a frame's coordinates, and returns its axes in those.</summary>
    /// <param name="whitening">Its arrays are reused if they have the right size.</param>
    /// <param name="covariance">The covariance.</param>
    /// <param name="frame">The frame, or empty for the features themselves.</param>
    /// <param name="arena">Holds the axes.</param>
    /// <param name="variances">Receives the variance along each axis, unless it is empty.</param>
    public static Matrix Learn(
        ref Whitening whitening, Matrix covariance, Matrix frame, Arena arena, Span<double> variances = default)
    {
        int order = covariance.Rows;
        int features = frame.IsEmpty ? order : frame.Columns;
        if (whitening.Gains.Length != order + 1 || whitening.Axes.Length != order * features)
        {
            whitening = new(Recycler.New<double>(checked(order * features)), new double[order + 1]);
        }

        Matrix axes = arena.Take(order, order);
        Span<double> gains = whitening.Gains;
        SymmetricEigen.Leading(covariance, gains[..order], axes, arena);
        gains[..variances.Length].CopyTo(variances);
        gains[order] = 0;

        double mean = ClassScatters.Trace(covariance) / features;
        foreach (ref double gain in gains)
        {
            gain = mean > NoVariance ? 1 / Math.Sqrt(((1 - Shrinkage) * Math.Max(gain, 0)) + (Shrinkage * mean)) : 1;
        }

        using Arena.Scope scope = arena.Open();
        Matrix full = arena.Take(order, features);
        new ClassScatters(default, default, frame).FromFrame(axes, full);
        full.Span.CopyTo(whitening.Axes);
        return axes;
    }

    /// <summary>
    /// The rows of the upper triangular R for which |Rx| is a whitened row's length. It is empty if the axes are so
    /// few that applying them costs less.
    /// </summary>
    public double[] TriangularRoot(int features)
    {
        if (4 * (Gains.Length - 1) < features)
        {
            return [];
        }

        using var arena = new Arena();
        Matrix axes = arena.Copy(Axes, Gains.Length - 1, features), weighted = arena.Copy(axes);
        Matrix metric = arena.TakeZeroed(features, features);

        // Axes that span the space leave no rest, whose larger gain would only cancel.
        double rest = axes.Rows < features ? Gains[^1] * Gains[^1] : 0;
        Vectors.ScaleRows(weighted, Array.ConvertAll(Gains, gain => (gain * gain) - rest));
        for (int first = 0; first < features; first += Band)
        {
            int height = Math.Min(Band, features - first), width = features - first;
            Product.AddTransposed(
                axes.Slice(0, axes.Rows, first, height),
                weighted.Slice(0, axes.Rows, first, width),
                metric.Slice(first, height, first, width));
        }

        for (int feature = 0; feature < features; feature++)
        {
            metric[feature, feature] += rest;
        }

        bool isDefinite = Cholesky.TryFactor(metric);
        for (int feature = 0; feature < features; feature++)
        {
            metric[feature][..feature].Clear();
        }

        return isDefinite ? Recycler.Copy<double>(metric.Span) : [];
    }

    /// <summary>Applies the map, or its inverse, to each row.</summary>
    public void Apply(Matrix rows, Arena arena, bool inverse = false)
    {
        if (IsIdentity)
        {
            return;
        }

        using Arena.Scope scope = arena.Open();
        Matrix axes = arena.Copy(Axes, Gains.Length - 1, rows.Columns);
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

    public Node Describe(Node point) => IsIdentity
        ? point
        : (point * Gains[^1]) + (point.Dots(Axes) * Array.ConvertAll(Gains[..^1], gain => gain - Gains[^1])).Combine(
            Axes);
}
