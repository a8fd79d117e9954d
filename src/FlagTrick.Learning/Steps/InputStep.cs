namespace FlagTrick;

/// <summary>
/// A change to a row's cells before the affine map, such as a fence or a logarithm. It keeps the row's length. It
/// applies, saves and describes itself, and is listed in <see cref="ModelParts"/>.
/// </summary>
internal abstract class InputStep
{
    /// <summary>Whether it replaces every NaN, so that any model behind it accepts missing cells.</summary>
    public virtual bool FillsHoles => false;

    /// <summary>Changes the row in place, without allocating.</summary>
    public abstract void Apply(Span<double> row);

    /// <summary>Takes a row back to the features' own units. A step that keeps those units does nothing.</summary>
    public virtual void Undo(Span<double> row)
    {
    }

    public abstract Node Describe(Node row);

    /// <summary>Declares its part, and writes its fields.</summary>
    public abstract void Write(ModelWriter writer);
}
