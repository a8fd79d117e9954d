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

    /// <summary>Reads the features that a model was fitted on: by name if it has names, and else by position.</summary>
    public static Table ReadFor(FlagModel model, string path, ReadOptions options, Terminal terminal)
    {
        (IReadOnlyList<string> names, int features) = (model.FeatureNames, model.Features);
        Table table = Read(path, options with { ModelColumns = names.Count > 0 ? names : null }, terminal);
        if (table.FeatureNames.Length == features)
        {
            return table;
        }

        table.Dispose();
        throw new InputException(
            $"{SourceName(path)}: has {Wording.Count(table.FeatureNames.Length, "feature")} to match by position, but "
            + $"the model needs {Wording.Number(features)}. Choose them with --columns, --ignore or --label.");
    }

    public static string SourceName(string path) => path == "-" ? "standard input" : path;
}
