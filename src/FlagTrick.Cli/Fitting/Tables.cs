using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>Reads tables for a run, and presents them to the libraries without a copy.</summary>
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

    public static unsafe MatrixView View(this Table table) => table.IsSingle
        ? MatrixView.FromAddress<float>((nint)table.Data, table.RowCount, table.FeatureNames.Length, table.Stride)
        : MatrixView.FromAddress<double>((nint)table.Data, table.RowCount, table.FeatureNames.Length, table.Stride);

    /// <summary>A row in place if it holds doubles, and otherwise widened into <paramref name="room"/>.</summary>
    public static unsafe ReadOnlySpan<double> Row(this Table table, int row, Span<double> room)
    {
        int features = table.FeatureNames.Length;
        if (!table.IsSingle)
        {
            return new ReadOnlySpan<double>((double*)table.Data + (row * table.Stride), features);
        }

        Precision.Convert(new ReadOnlySpan<float>((float*)table.Data + (row * table.Stride), features), room);
        return room;
    }
}
