using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>Reads tables for a run, with its progress bar and its warnings.</summary>
internal static class Tables
{
    public static Table Read(string path, ReadOptions options, Terminal terminal)
    {
        // A warning in the middle of the read would end the progress bar.
        List<string> notices = [];
        try
        {
            using ProgressBar progress = terminal.StartProgress("Reading");
            options = options with
            {
                Notice = notices.Add,
                Progress = progress.Report,
                Cancellation = terminal.Cancellation,
            };
            return TableReader.Read(path, options, terminal.Input);
        }
        finally
        {
            notices.ForEach(terminal.Warn);
        }
    }

    public static string SourceName(string path) => path == "-" ? "standard input" : path;
}
