namespace FlagTrick;

/// <summary>What a voter learns from.</summary>
/// <param name="Model">The flag.</param>
/// <param name="Training">The embedded training rows.</param>
internal sealed record VoterContext(FlagModel Model, TrainingSet Training);

/// <summary>A learner on a flag. It fits, serves, saves and describes itself.</summary>
/// <remarks>Each prediction is a ballot. A voter has one for each level, or only for the last.</remarks>
internal abstract class Voter(string name, int ballots)
{
    /// <summary>Its name in a model's choices.</summary>
    public string Name => name;

    public int Ballots => ballots;

    /// <summary>
    /// Writes the ballots for a training row as if it had not been learned; null if only a refit can.
    /// </summary>
    public virtual Action<int, Span<double>>? LeaveOneOut => null;

    /// <summary>Writes its ballots, one after another.</summary>
    public abstract void Predict(ReadOnlySpan<double> row, ReadOnlySpan<double> coordinates, Span<double> ballots);

    /// <summary>Each of its ballots as array operations, or else it throws the graph's refusal.</summary>
    public abstract IEnumerable<Node> Describe(ServingGraph graph, Node row, Node coordinates);

    /// <summary>Throws if it cannot be saved. It is asked before any byte is written.</summary>
    public virtual void RequireSavable()
    {
    }

    /// <summary>Writes its fields, and declares its part unless format 1 holds it.</summary>
    public abstract void Write(ModelWriter writer, bool isOnlyVoter);
}
