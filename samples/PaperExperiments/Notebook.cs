using FlagTrick.Cli.Output;
using FlagTrick.Cli.Report;

namespace PaperExperiments;

/// <summary>Where results go: tables to the terminal as they come, and tables and plots to one page.</summary>
internal sealed class Notebook(Terminal terminal, string folder)
{
    public Terminal Terminal => terminal;

    public HtmlPage Page { get; } = new("FlagTrick: the experiments of Szwagier and Pennec (arXiv:2502.06022)");

    public void Record(TextTable table)
    {
        Page.Table(table);
        table.Write(terminal.Text);
        terminal.Text.Flush();
    }

    public void Save(string name, Action<TextWriter> write) =>
        OutputFile.Check(Path.Combine(folder, name), "The output")!.WriteText(terminal, write);
}
