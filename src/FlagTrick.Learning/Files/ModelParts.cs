namespace FlagTrick;

/// <summary>
/// The parts of format 2 that are not one method's own, by their names in a file. A reader that met a part it did not
/// know would serve wrong results, so a file that lists one is refused.
/// </summary>
/// <param name="Steps">The input steps. Each is read from the file and the number of features.</param>
internal sealed record ModelParts(IReadOnlyDictionary<string, Func<ModelReader, int, InputStep>> Steps)
{
    public static readonly ModelParts Known = new(new Dictionary<string, Func<ModelReader, int, InputStep>>
    {
        [Straightening.Part] = Straightening.Read,
        [GapFilling.Part] = GapFilling.Read,
    });

    /// <summary>The voters, in the order of their weights. Neighbours alone are also a predictor of format 1.</summary>
    private static readonly (string Name, Func<ModelReader, VoterContext, Voter> Read)[] Voters =
    [
        (NeighborVoter.Part, NeighborVoter.Read),
        (StudentVoter.Part, (_, context) => StudentVoter.Create(context)),
        (KernelVoter.Part, KernelVoter.Read),
    ];

    private static readonly HashSet<string> MethodParts = [.. FlagMethod.All.SelectMany(method => method.Parts)];

    public static bool BelongsToAMethod(string part) => MethodParts.Contains(part);

    public static Voter[] ReadVoters(ModelReader reader, VoterContext context)
    {
        Voter[] listed =
            [.. Voters.Where(voter => reader.Parts.Contains(voter.Name)).Select(voter => voter.Read(reader, context))];
        return listed.Length > 0 ? listed : [NeighborVoter.Read(reader, context)];
    }

    public bool Contains(string part) =>
        BelongsToAMethod(part)
        || part is RobustTracker.Kind or TrackerAlarm.Part or ScatterAccumulator.Kind or MonitorState.Kind
        || part is RowGuard.Part or Trend.Part or FillRange.Part
        || Steps.ContainsKey(part)
        || Array.Exists(Voters, voter => voter.Name == part);

    /// <summary>The file's input steps, which it lists in the order in which they apply.</summary>
    public InputSteps? ReadSteps(ModelReader reader, int features) =>
        InputSteps.Of([.. reader.Parts.Where(Steps.ContainsKey).Select(part => Steps[part](reader, features))]);
}
