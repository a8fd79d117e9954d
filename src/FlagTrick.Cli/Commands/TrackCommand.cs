using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

internal sealed class TrackCommand : StreamingCommand
{
    /// <summary>
    /// The threshold is renewed each time this many rows have passed. Until the first renewal, no row is an outlier.
    /// </summary>
    private const int RowsForThreshold = 100;

    private readonly Option<string?> save =
        Declare.Text("--save", "MODEL", "Save the model when the stream ends, or is interrupted.");

    private readonly Option<int[]?> signature = Declare.Parsed(
        "--signature",
        "1,2,5",
        "The dimensions of the levels. Default: 1,2,5,10, up to half the features.",
        "strictly increasing dimensions from 1, such as 1,2,5 or 1-5",
        text => SolveArguments.ParseSignature(text) is [_, ..] dimensions ? dimensions : null);

    private readonly Option<int?> memory =
        Declare.Integer("--memory", "About how many recent rows matter. Default: 1000.", 2);

    private readonly Option<Centering?> center =
        Declare.Choice("--center", "The origin to follow. Default: median.", Centering.Automatic);

    public TrackCommand()
        : base("track", "Follow a stream with a robust flag, and write each row's score as it comes.")
    {
        Arguments.Add(Data);
        RemoveOption("--missing");
        RemoveOption("--categorical");
        AddOptions(signature, memory, center, save);
    }

    public override string[] Examples => ["track - --signature 1,2 --keep time --save now.flag"];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        OutputFile? file = CheckOutput(parsed, null);
        OutputFile? modelFile = OutputFile.Check(parsed.GetValue(save), save.Name, parsed.GetValue(Data), file?.Name);
        using ReadContext context = CreateContext(parsed, Reading.Bind(parsed, keepsHoles: true), terminal);
        RecordStream stream = Open(parsed, context, terminal, learns: true);
        using var tracker = new RobustTracker(
            ChooseSignature(parsed, stream.FeatureNames.Length, context),
            parsed.GetValue(memory) ?? 1000,
            parsed.GetValue(center) ?? Centering.Automatic);
        var server = new Server(stream, Track(tracker), NumbersLines(parsed));

        // Interrupting is the normal way to end an endless stream, so the output files are still completed.
        terminal.KeepsInterruptedFiles = true;
        try
        {
            Write(server.Columns(), file, terminal, writer => RunUntilInterrupted(server, writer));
        }
        finally
        {
            if (modelFile is not null && tracker.Count > 0)
            {
                FlagModel model = tracker.ToModel();
                modelFile.Write(terminal, (stream.HasNames ? model.WithFeatureNames(stream.FeatureNames) : model).Save);
            }
        }
    }

    private static void RunUntilInterrupted(Server server, ResultWriter writer)
    {
        try
        {
            server.Run(writer);
        }
        catch (OperationCanceledException)
        {
            // The rows written so far are kept.
        }
    }

    private static Service Track(RobustTracker tracker)
    {
        double threshold = double.PositiveInfinity;
        return new(
            [new("score"), new("outlier", ResultKind.Truth)], 2, Update, (writer, results) => writer.Numbers(results));

        void Update(ReadOnlySpan<double> row, Span<double> results)
        {
            results[0] = tracker.Update(row);
            results[1] = results[0] > threshold ? 1 : 0;
            threshold = tracker.Count % RowsForThreshold == 0 ? tracker.ToModel().Threshold : threshold;
        }
    }

    // Default levels stay within half the features: one that nearly fills the space leaves outliers no residual.
    private Signature ChooseSignature(ParseResult parsed, int features, ReadContext context) => features < 2
        ? throw context.Error($"has {Wording.Count(features, "numeric feature")}, but tracking needs at least 2.")
        : new Signature(
            features,
            parsed.GetValue(signature) is [_, ..] given
                ? given
                : Array.FindAll([1, 2, 5, 10], level => 2 * level <= features));
}
