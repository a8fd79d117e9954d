namespace FlagTrick;

/// <summary>A caller's learner at every level.</summary>
internal sealed class PluggedVoter : Voter
{
    private readonly TrainingSet training;
    private readonly int[] dimensions;
    private readonly ILevelPredictor[] trained;

    public PluggedVoter(VoterContext context, ILevelLearner learner)
        : base("learner", context.Model.Signature.Dimensions.Length)
    {
        training = context.Training;
        dimensions = context.Model.Signature.Dimensions.ToArray();
        trained = Train(learner, training);
    }

    public override void Predict(ReadOnlySpan<double> row, ReadOnlySpan<double> coordinates, Span<double> ballots)
    {
        using Cutoff.Scope paused = Cutoff.Suspend();
        using Recycler.Scope unborrowed = Recycler.BuildOn(null);
        ballots.Clear();
        for (int level = 0; level < trained.Length; level++)
        {
            Span<double> own = ballots.Slice(level * training.Outputs, training.Outputs);
            trained[level].Predict(coordinates[..dimensions[level]], own);
            foreach (double value in own)
            {
                if (!double.IsFinite(value) || (training.Classes > 0 && value < 0))
                {
                    throw new InvalidOperationException(
                        FormattableString.Invariant($"The learner predicted {value} at dimension {dimensions[level]}.")
                    );
                }
            }
        }
    }

    public override IEnumerable<Node> Describe(ServingGraph graph, Node row, Node coordinates) =>
        throw graph.Refusal("it votes with your own learner");

    public override void RequireSavable() => throw new NotSupportedException(
        "A predictor with its own learner cannot be saved. Save its Model and its Weights, and the learner in its own way."
    );

    public override void Write(ModelWriter writer, bool isOnlyVoter) => RequireSavable();

    private ILevelPredictor[] Train(ILevelLearner learner, TrainingSet rows)
    {
        using Cutoff.Scope paused = Cutoff.Suspend();
        using Recycler.Scope unborrowed = Recycler.BuildOn(null);
        double[] targets = rows.Indicators();
        return
        [
            .. dimensions.Select(dimension =>
                learner.Fit(
                    new MatrixView(rows.Coordinates, rows.Count, dimension, rows.Dimension),
                    new MatrixView(targets, rows.Count, rows.Outputs),
                    rows.Weights) ?? throw new InvalidOperationException("The learner returned no predictor.")),
        ];
    }
}
