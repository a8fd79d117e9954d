namespace FlagTrick;

/// <summary>What every model has.</summary>
/// <param name="Signature">The levels.</param>
/// <param name="Preprocessing">The map into the flag's space.</param>
/// <param name="Basis">The flag.</param>
internal sealed record StoredFlag(Signature Signature, Preprocessing Preprocessing, double[] Basis);

/// <summary>How a model takes one row to its coordinates. Lengths are checked by the caller.</summary>
internal abstract class Embedding(StoredFlag flag)
{
    public Signature Signature { get; } = flag.Signature;

    public Preprocessing Preprocessing { get; } = flag.Preprocessing;

    public double[] Basis { get; } = flag.Basis;

    /// <summary>About what it costs to embed and score one row.</summary>
    public double FlopsPerRow => 2.0 * (Basis.Length + (2.0 * Preprocessing.Whitening.Axes.Length) + StoredValues);

    /// <summary>Whether a NaN in a row is a missing cell.</summary>
    public virtual bool AcceptsMissing => false;

    /// <summary>The values of stored rows that each row is compared with.</summary>
    protected virtual double StoredValues => 0;

    /// <summary>Writes as many leading coordinates as there is room for.</summary>
    public abstract void Transform(ReadOnlySpan<double> row, Span<double> coordinates);

    /// <summary>The score that the flag alone gives a row.</summary>
    public abstract FlagDistance CreateDistance();

    public virtual void Transform(ReadOnlySpan<float> row, Span<float> coordinates)
    {
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], row.Length + coordinates.Length);
        Span<double> wide = scratch.Take(row.Length);
        Span<double> result = scratch.Take(coordinates.Length);
        Vectors.Convert(row, wide);
        Transform(wide, result);
        Vectors.Convert<double, float>(result, coordinates);
    }

    /// <summary>Writes what the signature, the preprocessing and the basis do not hold.</summary>
    public abstract void Write(ModelWriter writer);

    /// <summary>Called with a sum over the row: if it is not finite, throws an error that names the cause.</summary>
    public static void RequireFinite(double sum, ReadOnlySpan<double> row)
    {
        if (!double.IsFinite(sum))
        {
            Require.Finite(row);
            throw Require.Error(
                nameof(row), $"{nameof(row)} lies so far from the model's centre that the result overflows.");
        }
    }
}
