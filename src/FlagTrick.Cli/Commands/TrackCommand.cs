using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

internal sealed class TrackCommand : StreamingCommand
{
    private readonly Option<string?> save =
        Declare.Text("--save", "MODEL", "Save the model when the stream ends, or is interrupted.");

    private readonly Option<string?> state =
        Declare.Text("--state", "FILE", "Resume from this saved tracker if it exists, and keep the tracker in it.");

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
        AddOptions(signature, memory, center, save, state);
    }

    public override string[] Examples =>
        ["track - --signature 1,2 --keep time --save now.flag", "track - --state flow.state"];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        OutputFile? file = CheckOutput(parsed, null);
        OutputFile? modelFile = OutputFile.Check(parsed.GetValue(save), save.Name, parsed.GetValue(Data), file?.Name);
        OutputFile? stateFile = OutputFile.Check(
            parsed.GetValue(state), state.Name, parsed.GetValue(Data), file?.Name, modelFile?.Name);
        using RobustTracker? resumed = File.Exists(stateFile?.Name) ? Resume(parsed, stateFile.Name) : null;
        ReadOptions options = Reading.Bind(parsed, keepsHoles: true) with
        {
            ModelColumns = resumed?.FeatureNames is [_, ..] names ? names : null,
            ModelWidth = resumed?.Features,
        };
        using ReadContext context = CreateContext(parsed, options, terminal);
        RecordStream stream = Open(parsed, context, terminal, learns: true);
        using RobustTracker tracker = resumed ?? Start(parsed, stream);
        if (modelFile is not null && tracker.Features == 1)
        {
            throw context.Error($"has one numeric feature, which has no flag to {save.Name}. Use {state.Name}.");
        }

        var server = new Server(stream, Track(tracker), NumbersLines(parsed));
        try
        {
            new Checkpoints(stateFile, tracker.Save, terminal).Run(
                server, file is not null, write => Write(server.Columns(), file, terminal, write));
        }
        finally
        {
            if (tracker.Count > 0)
            {
                modelFile?.Write(terminal, tracker.ToModel().Save);
            }
        }
    }

    private static Service Track(RobustTracker tracker) => new(
        [new("score"), new("outlier", ResultKind.Truth)], 2, (_, _) =>
            { }, (writer, results) => writer.Numbers(results))
    {
        Follow = (batch, record, results) =>
        {
            tracker.Update(batch.Features(record));
            (results[0], results[1]) = (tracker.AlarmScore, tracker.IsOutlier ? 1 : 0);
        },
    };

    private RobustTracker Start(ParseResult parsed, RecordStream stream)
    {
        (int features, int rows) = (stream.FeatureNames.Length, parsed.GetValue(memory) ?? 1000);
        Centering origin = parsed.GetValue(center) ?? Centering.Automatic;
        RobustTracker tracker = parsed.GetValue(signature) is [_, ..] given && (features, given) is not (1, [1])
            ? new(new Signature(features, given), rows, origin)
            : RobustTracker.ForFeatures(features, rows, origin);
        tracker.FeatureNames = stream.HasNames ? stream.FeatureNames : [];
        return tracker;
    }

    // A restart repeats its command line, so the options may be given again, but may not differ.
    private RobustTracker Resume(ParseResult parsed, string path)
    {
        RobustTracker tracker;
        try
        {
            tracker = RobustTracker.Load(path);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{state.Name} {path}: {Failures.Describe(error)}");
        }

        Option? differing =
            parsed.GetValue(signature) is [_, ..] given && !tracker.Dimensions.SequenceEqual(given) ? signature
            : parsed.GetValue(memory) is int rows && rows != tracker.Memory ? memory
            : parsed.GetValue(center) is { } origin && Resolve(origin) != Resolve(tracker.Centering) ? center
            : null;
        if (differing is null)
        {
            return tracker;
        }

        tracker.Dispose();
        throw new InputException(
            $"{state.Name} {path}: its tracker has another {differing.Name}. Leave that option out, or use a new file.");

        static Centering Resolve(Centering origin) => origin == Centering.Automatic ? Centering.Median : origin;
    }
}
