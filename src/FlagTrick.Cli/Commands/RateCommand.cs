using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Commands;

/// <summary>
/// Completes a list of ratings at given pairs. It fits and predicts in one run, since a prediction needs the user's
/// own ratings, which no model holds.
/// </summary>
internal sealed class RateCommand : ToolCommand
{
    private static readonly string[] Unused = ["--label", "--ignore", "--categorical", "--missing", "--na"];

    private readonly Argument<string> ratings =
        Declare.File("RATINGS", "A list of user, item and rating: its first three columns, or those of --columns.");

    private readonly Argument<string> pairs = Declare.File("PAIRS", "A list of user and item, to predict.");

    private readonly Option<int?> dimension = Declare.Integer("--dimension", "How many factors. Default: 10.", 1);

    private readonly Option<string?> output = Declare.Text(
        "--output", "FILE", "Write the results to this file: as .parquet if it ends so, else as CSV.");

    private readonly ReadArguments reading = new();

    public RateCommand()
        : base("rate", "Predict the ratings of some pairs of user and item, from a list of known ones.")
    {
        Arguments.Add(ratings);
        Arguments.Add(pairs);
        AddOptions([output, dimension, .. reading.All.Where(option => !Unused.Contains(option.Name))]);
    }

    public override string[] Examples => ["rate ratings.csv pairs.csv --output predicted.csv"];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        (string known, string asked) = (parsed.GetValue(ratings)!, parsed.GetValue(pairs)!);
        OutputFile? file = OutputFile.Check(parsed.GetValue(output), output.Name, known, asked);
        ReadOptions options = reading.Bind(parsed);
        var list = new RatingList(terminal, options);
        list.Read(known);
        List<(string User, string Item, int Row, int Column)> wanted = list.ReadPairs(asked);
        (double[] values, int[] columns, int[] starts) = list.ToRows();
        FlagModel model = MatrixCompletion.Fit(
            new SparseView(values, columns, starts, list.Items),
            parsed.GetValue(dimension) is int factors ? [Math.Min(factors, list.Items - 1)] : [],
            new()
            {
                Solve = new() { Cancellation = terminal.Cancellation },
                Workspace = new() { MaxBytes = options.MaxBytes },
            });
        terminal.Cancellation.ThrowIfCancellationRequested();
        terminal.Warn([.. model.Warnings.Where(warning => warning.Kind != FitWarningKind.UnsupportedDimensions)]);

        // A known cell is kept by the fill. A new item gets the user's mean over all the items.
        double[] predicted = new double[wanted.Count], filled = new double[list.Items];
        foreach (IGrouping<int, int> user in Enumerable.Range(0, wanted.Count).GroupBy(index => wanted[index].Row))
        {
            Range own = user.Key < 0 ? ..0 : starts[user.Key]..starts[user.Key + 1];
            model.Impute(new SparseView(values[own], columns[own], [0, values[own].Length], list.Items), filled);
            foreach (int index in user)
            {
                predicted[index] = wanted[index].Column < 0 ? filled.Average() : filled[wanted[index].Column];
            }
        }

        if (wanted.Count(pair => pair.Row < 0 || pair.Column < 0) is > 0 and int strangers)
        {
            terminal.Warn($"{Wording.Count(strangers, "pair")} had a user or an item with no rating, and got a mean.");
        }

        ResultColumn[] header = [new("user", ResultKind.Text), new("item", ResultKind.Text), new("rating")];
        StreamingCommand.Write(header, file, terminal, writer =>
        {
            for (int index = 0; index < predicted.Length; index++)
            {
                writer.StartRow();
                writer.Text(wanted[index].User);
                writer.Text(wanted[index].Item);
                writer.Number(predicted[index]);
                writer.EndRow();
            }
        });
    }
}
