namespace FlagTrick;

/// <summary>
/// The keys of <see cref="FlagModel.Choices"/>. docs/models.md gives the rule behind each. A count of rows is recorded
/// only when a sample stood in for all of them.
/// </summary>
internal static class Choice
{
    public const string Algorithm = "algorithm";
    public const string Precision = "precision";
    public const string TimedRows = "timedRows";
    public const string FittedRows = "fittedRows";
    public const string ThresholdRows = "thresholdRows";
    public const string FillRows = "fillRows";
    public const string GraphRows = "graphRows";
    public const string RankRows = "rankRows";
    public const string WidthRows = "widthRows";
    public const string CutRows = "cutRows";
    public const string TrainedLevels = "trainedLevels";
    public const string Streams = "streams";
    public const string Groups = "groups";
    public const string Landmarks = "landmarks";
    public const string Voters = "voters";
    public const string VoterRows = "voterRows";

    /// <summary>How many skewed columns a predictor straightened.</summary>
    public const string Straightened = "straightened";

    /// <summary>The ridge that held-out rows chose.</summary>
    public const string Ridge = "ridge";

    /// <summary>The scaling that the data chose.</summary>
    public const string Scale = "scale";
}
