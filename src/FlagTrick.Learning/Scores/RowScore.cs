namespace FlagTrick;

/// <summary>
/// A way to say how unusual a row is. It serves, saves and describes itself. Lengths are checked by the caller.
/// </summary>
internal abstract class RowScore
{
    /// <summary>The share of ordinary rows that exceed each score, if it was calibrated.</summary>
    public virtual FalseAlarmCurve? Curve => null;

    /// <summary>Scores many rows as one product; null if each must go by itself.</summary>
    public virtual BlockServer<double>? DoubleBlocks => null;

    /// <inheritdoc cref="DoubleBlocks"/>
    public virtual BlockServer<float>? SingleBlocks => null;

    /// <summary>Scores sparse rows by their entries; null if each must be made dense.</summary>
    public virtual SparseServer? Sparse => null;

    public abstract double Score(ReadOnlySpan<double> row);

    public virtual float Score(ReadOnlySpan<float> row)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
        Span<double> wide = scratch.Take(row.Length);
        Vectors.Convert(row, wide);
        return (float)Score(wide);
    }

    /// <summary>Writes each feature's share of the score.</summary>
    public abstract void Explain(ReadOnlySpan<double> row, Span<double> shares);

    /// <summary>The score as array operations on the graph's row, or else it throws the graph's refusal.</summary>
    public abstract Node Describe(ServingGraph graph);

    /// <summary>Declares its part, if format 1 has no place for it, and writes its fields.</summary>
    public abstract void Write(ModelWriter writer);
}
