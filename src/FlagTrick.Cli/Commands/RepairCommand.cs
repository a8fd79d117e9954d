using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

internal sealed class RepairCommand : ServingCommand
{
    private readonly Option<string?> cells =
        Declare.Text("--cells", "FILE", "List each replaced cell in this file: its line, column, value and repair.");

    public RepairCommand()
        : base("repair", "Write the table's features with the corrupted and missing cells replaced.")
    {
        RemoveOption("--missing");
        AddOptions(cells);
    }

    public override string[] Examples => ["repair lowrank.flag readings.csv --output repaired.csv --cells cells.csv"];

    protected override OutputFile? CheckSecondOutput(ParseResult parsed, string?[] otherFiles) =>
        OutputFile.Check(parsed.GetValue(cells), cells.Name, otherFiles);

    protected override Func<RecordStream, Service> Prepare(ParseResult parsed, ModelFile saved)
    {
        // A trial repair, so that the library refuses a model that cannot repair before the table is read.
        saved.Model.Repair(saved.Model.Center, new double[saved.Model.Features]);
        return stream => Service.OfFeatures(stream, (row, results) => saved.Model.Repair(row, results));
    }

    protected override void Deliver(
        Server server, RecordStream stream, (OutputFile? First, OutputFile? Second) files, Terminal terminal)
    {
        var list = new RepairedCells(stream);
        if (files.Second is null)
        {
            Serve(null);
        }
        else
        {
            Write(list.Columns, files.Second, terminal, Serve);
        }

        terminal.Tell($"Replaced {Wording.Count(list.Count, "cell")}.");

        void Serve(ResultWriter? writer)
        {
            server.Observer = (batch, row, repaired) => list.Add(writer, batch, row, repaired);
            base.Deliver(server, stream, files, terminal);
        }
    }
}
