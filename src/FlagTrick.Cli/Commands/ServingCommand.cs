using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Monitoring;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

/// <summary>A command of the form MODEL DATA.</summary>
internal abstract class ServingCommand : StreamingCommand
{
    private readonly Argument<string> model = Declare.File("MODEL", "A file saved by fit --output, or by the library.");
    private readonly Option<int?> threads = SolveArguments.DeclareThreads();

    protected ServingCommand(string name, string description)
        : base(name, description)
    {
        Arguments.Add(model);
        Arguments.Add(Data);
        AddOptions(threads);
    }

    /// <summary>Whether missing cells reach the model even if it was not fitted to any.</summary>
    protected virtual bool KeepsHoles => false;

    public sealed override void Run(ParseResult parsed, Terminal terminal)
    {
        OutputFile? file = CheckOutput(parsed, parsed.GetValue(model));
        string?[] paths = [parsed.GetValue(model), parsed.GetValue(Data), file?.Name];
        OutputFile? second = CheckSecondOutput(parsed, paths);
        ModelFile saved = Load(parsed.GetValue(model)!);
        Func<RecordStream, Service> prepare = Prepare(parsed, saved);
        MonitorRun? monitor = PrepareMonitor(parsed, saved, paths);

        // On standard output a bar would be drawn among the rows.
        using ProgressBar? progress = file is null ? null : terminal.StartProgress("Writing");
        ReadOptions options =
            Reading.Bind(parsed, KeepsHoles || saved.Model.AcceptsMissing).For(saved.Model.Method) with
            {
                ModelColumns = saved.Model.FeatureNames is { Count: > 0 } names ? names : null,
                ModelInputs = saved.Model.Encoder.Columns,
                ModelWidth = saved.Model.Features,
                Progress = progress is null ? null : progress.Report,
            };
        options =
            options with { MissingMarkers = [.. saved.Model.Encoder.MissingMarkers, .. options.MissingMarkers ?? []] };
        using ReadContext context = CreateContext(parsed, monitor?.Adjust(options) ?? options, terminal);
        RecordStream stream = Open(parsed, context, terminal, learns: monitor is not null);
        Service service = prepare(stream);
        if (monitor is not null)
        {
            Server follower = CreateServer(monitor.Follow(stream, service));
            monitor.Run(
                follower, file is not null, terminal, write => Write(follower.Columns(), file, terminal, write));
            return;
        }
        bool predicts = saved.Classifier is not null || saved.Regressor is not null;
        var fills = new ModelFills(saved.Model, predicts, service.Compute);
        service = options.Missing == MissingPolicy.Mean ? service with { Compute = fills.Compute } : service;
        Deliver(CreateServer(service), stream, (file, second), terminal);
        fills.Report(context);

        Server CreateServer(Service served) => new(stream, served, NumbersLines(parsed))
        {
            Threads = SolveArguments.ThreadsOrAll(parsed.GetValue(threads)),
            Cancellation = terminal.Cancellation,
        };
    }

    /// <summary>Refuses a model that cannot serve, before the table is read. Returns how to serve a table.</summary>
    protected abstract Func<RecordStream, Service> Prepare(ParseResult parsed, ModelFile saved);

    /// <summary>The states that follow the table, if the command gives its rows to a monitor in order.</summary>
    protected virtual MonitorRun? PrepareMonitor(ParseResult parsed, ModelFile saved, string?[] otherFiles) => null;

    /// <summary>Checks the file of any other results that the command writes.</summary>
    protected virtual OutputFile? CheckSecondOutput(ParseResult parsed, string?[] otherFiles) => null;

    protected virtual void Deliver(
        Server server, RecordStream stream, (OutputFile? First, OutputFile? Second) files, Terminal terminal) =>
        Write(server.Columns(), files.First, terminal, server.Run);

    public static ModelFile Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path}: {(Directory.Exists(path) ? "is a folder, not a model file" : "there is no such file")}.");
        }

        try
        {
            return ModelFile.Load(path);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {Failures.Describe(error)}");
        }
    }
}
