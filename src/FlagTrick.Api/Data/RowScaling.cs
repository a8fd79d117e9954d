namespace FlagTrick;

/// <summary>
/// The map from a caller's row to the one that the kernels see: (row - center) / scale, times a power of two that
/// brings extreme magnitudes near 1. It borrows from the caller's arena scope.
/// </summary>
internal struct RowScaling
{
    /// <summary>A sum of squares within this factor of 1 needs no rescaling.</summary>
    private const double SafeRange = 1e40;

    /// <summary>Within this factor of 1, a float has all its digits and room for a few more sums.</summary>
    private const double FloatRange = 1e30;

    public RowScaling(Samples samples, bool allowMissing, Arena arena)
    {
        Transform = new RowTransform(
            PerFeature(samples.Center, samples.Features, 0, nameof(samples.Center), arena),
            PerFeature(samples.Scale, samples.Features, 1, nameof(samples.Scale), arena),
            IsIdentity: samples.Center.IsEmpty && samples.Scale.IsEmpty && !allowMissing)
        {
            FillsMissing = allowMissing,
        };
        for (int feature = 0; feature < samples.Scale.Length; feature++)
        {
            Require.Positive(samples.Scale[feature], nameof(samples.Scale));
            Transform.Factors[0, feature] = 1 / samples.Scale[feature];
        }
    }

    public RowTransform Transform { get; private set; }

    /// <summary>The power of two that the rows are multiplied by.</summary>
    public double Unit { get; private set; } = 1;

    /// <summary>Whether the centre and the factors are far from the ends of the range of floats.</summary>
    public readonly bool FitsFloats =>
        Vectors.MaxAbs(Transform.Center[0]) < FloatRange
        && Vectors.MaxAbs(Transform.Factors[0]) < FloatRange
        && TensorPrimitives.Min<double>(Transform.Factors[0]) > 1 / FloatRange;

    public static bool IsSafe(double squares) => squares is > 1 / SafeRange and < SafeRange;

    /// <summary>Brings rows of this magnitude near 1.</summary>
    public void Rescale(double magnitude)
    {
        Unit = Rounding.UnitScale(magnitude);
        Vectors.Scale(Transform.Factors, Unit);
        Transform = Transform with { IsIdentity = false };
    }

    /// <summary>Moves the centre by an offset in transformed units.</summary>
    public void Shift(ReadOnlySpan<double> offset)
    {
        Span<double> center = Transform.Center[0];
        for (int feature = 0; feature < center.Length; feature++)
        {
            center[feature] += offset[feature] / Transform.Factors[0, feature];
        }

        Transform = Transform with { IsIdentity = false };
    }

    /// <summary>The same map, with missing cells left as NaN.</summary>
    public readonly RowScaling WithMissing() => this with { Transform = Transform with { FillsMissing = false } };

    private static Matrix PerFeature(
        ReadOnlySpan<double> values, int features, double fallback, string property, Arena arena)
    {
        Matrix row = arena.TakePadded(1, features);
        row[0].Fill(fallback);
        if (!values.IsEmpty)
        {
            Require.Length(values.Length, features, property, "one for each feature");
            Require.Finite(values, property);
            values.CopyTo(row[0]);
        }

        return row;
    }
}
