namespace FlagTrick;

/// <summary>
/// The parts that format 2 adds, by their names in a file. A reader that met a part it did not know would serve wrong
/// results, so a file that lists one is refused.
/// </summary>
internal static class ModelParts
{
    /// <summary>The scores that take the place of a model's distance.</summary>
    private static readonly Dictionary<string, Func<ModelReader, Embedding, RowScore>> Scores = new()
    {
        [DetectorScore.Part] = DetectorScore.Read,
    };

    /// <summary>The voters, in the order of their weights. Neighbours alone are also a predictor of format 1.</summary>
    private static readonly (string Name, Func<ModelReader, VoterContext, Voter> Read)[] Voters =
    [
        (NeighborVoter.Part, NeighborVoter.Read),
        (StudentVoter.Part, (_, context) => StudentVoter.Create(context)),
        (KernelVoter.Part, KernelVoter.Read),
    ];

    public static bool IsKnown(string part) =>
        part is PrecomputedEmbedding.Part or BlendedFiller.Part or RidgeFiller.Part or CellRepairer.Part
            or TargetPredictor.Part or RobustTracker.Kind or ScatterAccumulator.Kind
        || Scores.ContainsKey(part)
        || Array.Exists(Voters, voter => voter.Name == part);

    public static RowScore? ReadScore(ModelReader reader, Embedding embedding) =>
        reader.Parts.Where(Scores.ContainsKey).Select(part => Scores[part](reader, embedding)).SingleOrDefault();

    public static Voter[] ReadVoters(ModelReader reader, VoterContext context)
    {
        Voter[] listed =
            [.. Voters.Where(voter => reader.Parts.Contains(voter.Name)).Select(voter => voter.Read(reader, context))];
        return listed.Length > 0 ? listed : [NeighborVoter.Read(reader, context)];
    }
}
