namespace FlagTrick;

/// <summary>
/// A result that only some methods' models give, such as a second view or a cluster. It serves, saves and describes
/// itself, and its file also holds the members that <see cref="FlagModel"/> offers for it.
/// </summary>
internal abstract class ModelOutput
{
    /// <summary>Adds its results to the graph, or throws the graph's refusal.</summary>
    public abstract void Describe(ServingGraph graph);

    /// <summary>A graph has no state, so an output that needs one writes all of the model's C itself.</summary>
    public virtual bool TryWriteStateful(CHeader header) => false;

    /// <summary>Declares its part, if format 1 has no place for it, and writes its fields.</summary>
    public abstract void Write(ModelWriter writer);
}
