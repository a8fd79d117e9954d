using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Report;

namespace FlagTrick.Cli.Commands;

internal sealed class FitCommand : SolvingCommand
{
    private readonly Option<string?> output = Declare.Text("--output", "MODEL", "Save the model to this file.");
    private readonly Option<string?> report = Declare.Text("--report", "FILE.html", "Write a page of plots.");
    private readonly Option<bool> compare = Declare.Flag("--compare", "Also solve each dimension on its own.");
    private readonly Option<bool> json = Declare.Json();
    private readonly VotingArguments voting = new();

    private readonly Option<double?> contamination = Declare.Fraction(
        "--contamination", "The share of the rows to call outliers, if you know it.");

    public FitCommand()
        : base("fit", "Fit nested subspaces to a table, and summarise them.") =>
        AddArgumentsAround([output, report, compare, json, contamination, .. voting.All]);

    public override string[] Examples =>
    [
        "fit outliers data.csv --output model.flag",
        "fit robust data.csv --signature 1,2,5",
        "fit lda wine.csv --label label --report wine.html --compare",
        "fit regressor houses.csv --label price --output price.flag",
        "fit pls spectra.csv --target-columns fat,protein --output pls.flag",
        "fit cluster moons.csv --clusters auto --json",
    ];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        FitRequest request = BindAll(parsed, terminal);
        OutputFile? modelFile = OutputFile.Check(parsed.GetValue(output), output.Name, InputPaths(parsed));
        OutputFile? reportFile =
            OutputFile.Check(parsed.GetValue(report), report.Name, [.. InputPaths(parsed), parsed.GetValue(output)]);

        using Dataset data = Read(parsed, request, terminal);
        request = voting.Weigh(parsed, request, data);
        var fit = FlagFit.Run(data, request, terminal, predicts: modelFile is not null || reportFile is not null);
        modelFile?.Write(terminal, fit.Save);
        Comparison? comparison = parsed.GetValue(compare) ? Comparison.Run(fit, terminal) : null;
        if (reportFile is not null)
        {
            HtmlPage page = FitReport.Create(fit, comparison);
            reportFile.WriteText(terminal, page.Write);
        }

        if (parsed.GetValue(json))
        {
            JsonOutput.Write(terminal, writer => FitSummary.WriteFields(writer, fit.Model, data.Table.RowCount));
        }
        else
        {
            FitSummary.Write(terminal.Text, fit, comparison);
        }
    }

    private FitRequest BindAll(ParseResult parsed, Terminal terminal)
    {
        FitRequest request = Bind(parsed, terminal, parsed.GetValue(contamination));
        bool keepsFit = parsed.GetValue(output) is not null || parsed.GetValue(report) is not null;
        Option? given = Array.Find(voting.All, option => parsed.GetResult(option) is not null);
        if (given is not null && !(request.Classifies(HasLabel(parsed)) && keepsFit) && !request.Regresses)
        {
            throw new InputException(
                $"{given.Name} applies only to a classifier: lda, or kernel with --label, with --output or --report; "
                + "or to a regressor.");
        }

        if (parsed.GetValue(compare) && parsed.GetValue(json) && parsed.GetValue(report) is null)
        {
            throw new InputException("--compare shows in the summary and the report, so with --json give --report.");
        }

        return request with { Voting = voting.Bind(parsed) };
    }
}
