namespace FlagTrick;

/// <summary>A way to say how unusual a row is. It serves and saves itself. Lengths are checked by the caller.</summary>
internal abstract class RowScore
{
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

    /// <summary>Declares its part, if format 1 has no place for it, and writes its fields.</summary>
    public abstract void Write(ModelWriter writer);
}
