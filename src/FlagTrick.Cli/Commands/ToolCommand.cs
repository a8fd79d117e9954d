using System.CommandLine;
using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Commands;

/// <summary>A command of the tool. It fails by throwing; see <see cref="Failures"/>.</summary>
internal abstract class ToolCommand(string name, string description) : Command(name, description)
{
    /// <summary>Command lines for the help, without the tool's name.</summary>
    public abstract string[] Examples { get; }

    public abstract void Run(ParseResult parsed, Terminal terminal);

    protected void AddOptions(params IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            Options.Add(option);
        }
    }
}
