using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using FlagTrick.Cli.Commands;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli;

/// <summary>Takes a command line to an exit status.</summary>
internal static class Tool
{
    public static int Run(string[] arguments, Terminal terminal)
    {
        try
        {
            // A name that starts with @ is a file or a column, and not a list of more arguments.
            var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
            ParseResult parsed = CreateRoot().Parse(arguments, configuration);
            if (parsed.Action is ParseErrorAction)
            {
                throw new InputException(UsageProblem(parsed));
            }

            if (parsed.Action is null && parsed.CommandResult.Command is ToolCommand command)
            {
                command.Run(parsed, terminal);
            }
            else
            {
                WriteHelpOrVersion(parsed, terminal);
            }

            terminal.Text.Flush();
            return 0;
        }
        catch (Exception error)
        {
            return Failures.Report(error, terminal);
        }
    }

    public static Command CreateRoot() => new("flagtrick", "Learns nested subspaces from the rows of a table.")
    {
        new HelpOption(),
        new VersionOption(),
        new FitCommand(),
        new TransformCommand(),
        new ScoreCommand(),
        new PredictCommand(),
        new ImputeCommand(),
        new RateCommand(),
        new RepairCommand(),
        new ExportCommand(),
        new TrackCommand(),
        new EvaluateCommand(),
        new BenchCommand(),
        new InfoCommand(),
    };

    private static string UsageProblem(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (command is not ToolCommand)
        {
            string given = parsed.UnmatchedTokens is [string name, ..] ? $"No command {Wording.Quote(name)}. " : "";
            string commands = string.Join(", ", command.Subcommands.Select(each => each.Name));
            return $"{given}Give one of the commands {commands}. See 'flagtrick --help'.";
        }

        // A mistyped option takes an argument's place, so the parser's own complaint would be about something else.
        string[] values = [.. command.Arguments.SelectMany(Values), .. parsed.UnmatchedTokens];
        string problem = parsed.Errors[0].Message;
        if (Array.Find(values, value => value is ['-', _, ..]) is { } unknown)
        {
            problem = $"Unknown option {Wording.Quote(unknown)}.";
        }
        else if (command.Arguments.Where(each => !each.Hidden).ToArray() is var needed && values.Length < needed.Length)
        {
            problem = $"{command.Name} needs {string.Join(" and ", needed.Select(each => each.Name))}.";
        }

        return $"{problem} See 'flagtrick {command.Name} --help'.";

        IEnumerable<string> Values(Argument argument) =>
            parsed.GetResult(argument)?.Tokens.Select(token => token.Value) ?? [];
    }

    private static void WriteHelpOrVersion(ParseResult parsed, Terminal terminal)
    {
        parsed.Invoke(new InvocationConfiguration { Output = terminal.Text, EnableDefaultExceptionHandler = false });
        if (parsed.Action is HelpAction)
        {
            Command command = parsed.CommandResult.Command;
            IEnumerable<string> examples = command is ToolCommand chosen
                ? chosen.Examples
                : command.Subcommands.Cast<ToolCommand>().Select(each => each.Examples[0]);
            terminal.Text.WriteLine("Examples:");
            foreach (string example in examples)
            {
                terminal.Text.WriteLine($"  flagtrick {example}");
            }
        }
    }
}
