namespace FlagTrick;

/// <summary>What every model has.</summary>
/// <param name="Signature">The levels.</param>
/// <param name="Preprocessing">The map into the flag's space.</param>
/// <param name="Basis">The flag.</param>
internal sealed record StoredFlag(Signature Signature, Preprocessing Preprocessing, double[] Basis);

/// <summary>How a model takes one row to its coordinates. Lengths are checked by the caller.</summary>
internal abstract class Embedding(StoredFlag flag)
{
    public StoredFlag Flag { get; } = flag;

    public Signature Signature { get; } = flag.Signature;

    public Preprocessing Preprocessing { get; } = flag.Preprocessing;

    public double[] Basis { get; } = flag.Basis;

    /// <summary>About what it costs to embed and score one row.</summary>
    public double FlopsPerRow => 2.0 * (Basis.Length + (2.0 * Preprocessing.Whitening.Axes.Length) + StoredValues);

    /// <summary>Whether a NaN in a row is a missing cell.</summary>
    public virtual bool AcceptsMissing => false;

    /// <summary>The vectors whose products with row - center are its coordinates; empty if there are none.</summary>
    public virtual double[] Components => [];

    /// <summary>Whether it can also reconstruct, fill and decompose a row.</summary>
    public bool IsLinear => Components.Length > 0;

    /// <summary>The filler that it uses for a row with holes, or would use.</summary>
    public virtual CellFiller? Filler => null;

    /// <summary>Transforms many rows as one product; null if each must go by itself.</summary>
    public virtual BlockServer<double>? DoubleBlocks => null;

    /// <inheritdoc cref="DoubleBlocks"/>
    public virtual BlockServer<float>? SingleBlocks => null;

    /// <summary>Serves sparse rows by their entries; null if each must be made dense.</summary>
    public virtual SparseServer? Sparse => null;

    /// <summary>The values of stored rows that each row is compared with.</summary>
    protected virtual double StoredValues => 0;

    /// <summary>Writes as many leading coordinates as there is room for.</summary>
    public abstract void Transform(ReadOnlySpan<double> row, Span<double> coordinates);

    /// <summary>The score that the flag alone gives a row.</summary>
    public abstract FlagDistance CreateDistance();

    public virtual void Transform(ReadOnlySpan<float> row, Span<float> coordinates) =>
        TransformInDoubles(row, coordinates);

    /// <summary>Writes the row that has these coordinates, each first multiplied by its weight if asked.</summary>
    public virtual void Reconstruct(ReadOnlySpan<double> coordinates, bool reweight, Span<double> row) =>
        throw NotLinear();

    /// <inheritdoc cref="Reconstruct(ReadOnlySpan{double}, bool, Span{double})"/>
    public virtual void Reconstruct(ReadOnlySpan<float> coordinates, bool reweight, Span<float> row) =>
        throw NotLinear();

    /// <summary>Copies a row, with each NaN replaced by the filler's estimate from the other cells.</summary>
    public virtual void Impute(CellFiller filler, FillRange? range, ReadOnlySpan<double> row, Span<double> filled) =>
        throw NotLinear();

    /// <summary>
    /// Writes all of a row's coordinates, and returns its squared residual from the last level. They are those of the
    /// row times a unit, which keeps the squares in range.
    /// </summary>
    public virtual double Decompose(ReadOnlySpan<double> row, Span<double> coordinates, out double unit) =>
        throw NotLinear();

    /// <summary>Its serving as array operations, or else it throws the graph's refusal.</summary>
    /// <param name="point">The row after the affine map.</param>
    /// <param name="graph">The graph so far.</param>
    public abstract EmbeddedRow Describe(Node point, ServingGraph graph);

    /// <summary>Writes what the signature, the preprocessing and the basis do not hold.</summary>
    public virtual void Write(ModelWriter writer)
    {
    }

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

    public static NotSupportedException NotLinear() =>
        new("The model is not linear, so it has no way back to the features.");

    protected void TransformInDoubles(ReadOnlySpan<float> row, Span<float> coordinates) =>
        Widened.Run(this, row, coordinates, static (embedding, wide, results) => embedding.Transform(wide, results));
}
