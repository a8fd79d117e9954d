using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

/// <summary>A command that writes a row of results for each row of DATA, as the rows arrive.</summary>
internal abstract class StreamingCommand : ToolCommand
{
    private readonly Option<string[]?> keep =
        Declare.Names("--keep", "Columns to copy, as typed, in front of the results. Every record then gets a row.");

    private readonly Option<bool> lineNumbers =
        Declare.Flag("--line-numbers", "Start each row with its line in DATA. Every record then gets a row.");

    protected StreamingCommand(string name, string description)
        : base(name, description) => AddOptions([Output, keep, lineNumbers, .. Reading.All]);

    protected Argument<string> Data { get; } = Declare.Data();

    protected Option<string?> Output { get; } =
        Declare.Text(
            "--output", "FILE", "Write the results to this file: as .npy or .parquet if it ends so, else as CSV.");

    protected ReadArguments Reading { get; } = new();

    protected void RemoveOption(string name) => Options.Remove(Options.Single(option => option.Name == name));

    protected OutputFile? CheckOutput(ParseResult parsed, string? otherFile) => OutputFile.Check(
        parsed.GetValue(Output) is "-" ? null : parsed.GetValue(Output), Output.Name, otherFile, parsed.GetValue(Data));

    protected ReadContext CreateContext(ParseResult parsed, ReadOptions options, Terminal terminal) => new(
        parsed.GetValue(Data)!,
        options with
        {
            IsStream = true,
            Keep = parsed.GetValue(keep),
            Notice = terminal.Warn,
            Cancellation = terminal.Cancellation,
        });

    protected RecordStream Open(ParseResult parsed, ReadContext context, Terminal terminal, bool learns = false) =>
        new(parsed.GetValue(Data)!, terminal.Input, context)
        {
            KeepsEveryRecord = parsed.GetValue(keep) is [_, ..] || parsed.GetValue(lineNumbers),
            ServesUpToFault = learns,
        };

    protected bool NumbersLines(ParseResult parsed) => parsed.GetValue(lineNumbers);

    public static void Write(ResultColumn[] columns, OutputFile? file, Terminal terminal, Action<ResultWriter> write)
    {
        Func<Stream, ResultWriter> open = ResultWriter.For(file?.Name, columns);
        if (file is null)
        {
            WriteTo(terminal.Output);
        }
        else
        {
            file.Write(terminal, WriteTo);
        }

        void WriteTo(Stream stream)
        {
            using ResultWriter writer = open(stream);
            write(writer);
            writer.Finish();
        }
    }
}
