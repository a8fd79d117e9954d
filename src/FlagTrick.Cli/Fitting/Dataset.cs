using FlagTrick.Cli.Monitoring;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>The tables that a fit learns from.</summary>
internal sealed class Dataset(string name, Table table) : IDisposable
{
    private int[]? classNumbers;
    private string[] classes = [];
    private double[]? values;

    public string Name => name;

    public Table Table => table;

    /// <summary>The other domain's rows, or the second view.</summary>
    public Table? Target { get; private set; }

    public bool HasLabels => table.Labels is not null;

    /// <summary>Each row's index in <see cref="Classes"/>. Asking is an error if there is only one class.</summary>
    public int[] ClassNumbers => classNumbers ??= EncodeLabels();

    public string[] Classes => ClassNumbers.Length > 0 ? classes : [];

    /// <summary>Each row's class. Asking is an error if there is only one.</summary>
    public string[] Labels => Array.ConvertAll(ClassNumbers, number => classes[number]);

    /// <summary>Each row's label as a number. Asking is an error if one is not.</summary>
    public double[] Values =>
        values ??= [.. table.Labels!.Select((label, row) => table.ParseLabel(label) ?? throw Error(
        $"{table.Place(row)}: {Wording.Quote(table.LabelName)} holds {Wording.Quote(label)}, but a regressor needs "
        + "numbers. For classes use lda, and for a decimal comma --decimal."))];

    public static Dataset Read(string path, ReadOptions options, Terminal terminal, string? targetPath = null)
    {
        var data = new Dataset(Tables.SourceName(path), Tables.Read(path, options, terminal));
        try
        {
            data.Target = targetPath is null ? null : data.ReadTarget(targetPath, options, terminal);
            return data;
        }
        catch
        {
            data.Dispose();
            throw;
        }
    }

    public static Dataset ReadViews(string path, ReadOptions options, Terminal terminal, string? targetPath)
    {
        (Table rows, Table target) = PairedTables.Read(path, targetPath, options, terminal);
        return new Dataset(Tables.SourceName(path), rows) { Target = target };
    }

    /// <summary>Numbers the labels in the order in which they first appear.</summary>
    public int[] NumberStreams(int most)
    {
        Dictionary<string, int> numbers = [];
        int[] streams = Array.ConvertAll(
            table.Labels!, label => numbers.TryAdd(label, numbers.Count) ? numbers.Count - 1 : numbers[label]);
        return numbers.Count <= most ? streams : throw StreamStates.TooMany(most);
    }

    public InputException Error(string problem) => new($"{name}: {problem}");

    /// <summary>Runs the library on this data. Its refusals then name the file, and lines and columns in it.</summary>
    public T Use<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (ArgumentException error)
        {
            throw Error(Spelling.Text(FlagMessage.Of(error), Place));
        }
    }

    public void Dispose()
    {
        table.Dispose();
        Target?.Dispose();
    }

    private int[] EncodeLabels()
    {
        classes = [.. table.Labels!.Distinct().Order(StringComparer.Ordinal)];
        return classes.Length > 1
            ? Array.ConvertAll(table.Labels!, label => Array.BinarySearch(classes, label, StringComparer.Ordinal))
            : throw Error(
                $"{Wording.Quote(table.LabelName)} holds only one class, {Wording.Quote(classes[0])}, "
                + "but at least two are needed.");
    }

    private string Place(MessageTerm term) => term.Name == "Row"
        ? $"{table.Place((int)term.Index!)}: the row"
        : $"the column {Wording.Quote(table.FeatureNames[(int)term.Index!])}";

    // The target need not have the source's label column, nor its other extra columns.
    private Table ReadTarget(string path, ReadOptions options, Terminal terminal)
    {
        ReadOptions unlabelled = options with { Label = null };
        if (table.HasHeader || table.NamesMatter)
        {
            unlabelled = unlabelled with
            {
                Columns = null,
                Ignore = null,
                Categorical = null,
                ModelColumns = table.FeatureNames,
            };
            return Tables.Read(path, unlabelled, terminal);
        }

        Table target = Tables.Read(path, unlabelled, terminal);
        bool hasLabel = options.Label is not null && target.FeatureNames.Length == table.FeatureNames.Length + 1;
        if (hasLabel && File.Exists(path))
        {
            target.Dispose();
            target = Tables.Read(path, options, terminal);
        }

        if (target.FeatureNames.Length == table.FeatureNames.Length)
        {
            return target;
        }

        target.Dispose();
        throw Error(
            $"has {Wording.Count(table.FeatureNames.Length, "feature")} and --target has "
            + $"{Wording.Number(target.FeatureNames.Length)}, but their widths must be equal.");
    }
}
