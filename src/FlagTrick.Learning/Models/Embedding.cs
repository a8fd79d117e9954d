namespace FlagTrick;

/// <summary>How a model takes one row to its coordinates and its score. Lengths are checked by the caller.</summary>
internal abstract class Embedding(Signature signature, Preprocessing preprocessing, double[] basis)
{
    public Signature Signature => signature;

    public Preprocessing Preprocessing => preprocessing;

    public double[] Basis => basis;

    /// <summary>About what one <see cref="Measure"/> costs.</summary>
    public double FlopsPerRow => 2.0 * (basis.Length + (2.0 * preprocessing.Whitening.Axes.Length) + StoredValues);

    /// <summary>The values of stored rows that each row is compared with.</summary>
    protected virtual double StoredValues => 0;

    /// <summary>Writes as many leading coordinates as there is room for.</summary>
    public abstract void Transform(ReadOnlySpan<double> row, Span<double> coordinates);

    /// <summary>Returns the score, and writes every coordinate and the row's whole length in their space.</summary>
    public abstract double Measure(ReadOnlySpan<double> row, Span<double> coordinates, out double length);

    public virtual void Transform(ReadOnlySpan<float> row, Span<float> coordinates)
    {
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], row.Length + coordinates.Length);
        Span<double> wide = scratch.Take(row.Length);
        Span<double> result = scratch.Take(coordinates.Length);
        Precision.Convert(row, wide);
        Transform(wide, result);
        Precision.Convert<double, float>(result, coordinates);
    }

    public virtual double Score(ReadOnlySpan<double> row)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], signature.Dimension);
        return Measure(row, scratch.Take(signature.Dimension), out _);
    }

    public virtual float Score(ReadOnlySpan<float> row)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
        Span<double> wide = scratch.Take(row.Length);
        Precision.Convert(row, wide);
        return (float)Score(wide);
    }

    /// <summary>Writes what the signature, the preprocessing and the basis do not hold.</summary>
    public abstract void Write(ModelWriter writer);

    /// <summary>Called with a sum over the row: if it is not finite, throws an error that names the cause.</summary>
    protected static void RequireFinite(double sum, ReadOnlySpan<double> row)
    {
        if (!double.IsFinite(sum))
        {
            Require.Finite(row);
            throw Require.Error(nameof(row), $"row lies so far from the model's centre that the result overflows.");
        }
    }
}
