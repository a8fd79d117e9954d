using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>The tables that a fit learns from.</summary>
internal sealed class Dataset(string name, Table table) : IDisposable
{
    private int[]? classNumbers;
    private string[] classes = [];

    public string Name => name;

    public Table Table => table;

    /// <summary>For adaptation, the other domain's rows.</summary>
    public Table? Target { get; private set; }

    public bool HasLabels => table.Labels is not null;

    /// <summary>Each row's index in <see cref="Classes"/>. Asking is an error if there is only one class.</summary>
    public int[] ClassNumbers => classNumbers ??= EncodeLabels();

    public string[] Classes => ClassNumbers.Length > 0 ? classes : [];

    public static Dataset Read(string path, ReadOptions options, Terminal terminal, string? targetPath = null)
    {
        var data = new Dataset(Tables.SourceName(path), Tables.Read(path, options, terminal));
        try
        {
            if (options.Missing == MissingPolicy.Keep)
            {
                data.RequireObservedCells();
            }

            data.Target = targetPath is null ? null : data.ReadTarget(targetPath, options, terminal);
            return data;
        }
        catch
        {
            data.Dispose();
            throw;
        }
    }

    public InputException Error(string problem) => new($"{name}: {problem}");

    public void Dispose()
    {
        table.Dispose();
        Target?.Dispose();
    }

    private int[] EncodeLabels() => table.Labels!.Any(label => label != table.Labels![0])
        ? ClassLabels.Encode<string>(table.View(), table.Labels, out classes)
        : throw Error(
            $"{Wording.Quote(table.LabelName)} holds only one class, {Wording.Quote(table.Labels![0])}, "
            + "but at least two are needed.");

    // The target need not have the source's label column, nor its other extra columns.
    private Table ReadTarget(string path, ReadOptions options, Terminal terminal)
    {
        ReadOptions unlabelled = options with { Label = null };
        if (table.HasHeader)
        {
            unlabelled = unlabelled with { Columns = null, Ignore = null, ModelColumns = table.FeatureNames };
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

    private void RequireObservedCells()
    {
        bool[] isObserved = new bool[table.FeatureNames.Length];
        double[] room = new double[isObserved.Length];
        for (int row = 0; row < table.RowCount; row++)
        {
            ReadOnlySpan<double> cells = table.Row(row, room);
            bool any = false;
            for (int column = 0; column < cells.Length; column++)
            {
                isObserved[column] |= !double.IsNaN(cells[column]);
                any |= !double.IsNaN(cells[column]);
            }

            if (!any)
            {
                throw new InputException(
                    $"{name}, {table.Place(row)}: the row has no observed cell to complete it from.");
            }
        }

        if (Array.IndexOf(isObserved, false) is >= 0 and int empty)
        {
            throw Error($"the column {Wording.Quote(table.FeatureNames[empty])} has no observed cell. --ignore it.");
        }
    }
}
