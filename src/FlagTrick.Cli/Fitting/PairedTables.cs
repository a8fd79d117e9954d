using System.Numerics.Tensors;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>Reads two views of the same rows, from one file or two, so that a dropped row leaves both.</summary>
internal static class PairedTables
{
    public static (Table Rows, Table Target) Read(
        string path, string? targetPath, ReadOptions options, Terminal terminal)
    {
        if (targetPath is null)
        {
            using Table both = Tables.Read(path, options, terminal);
            int[] all = [.. Enumerable.Range(0, both.RowCount)];
            return both.Targets < both.FeatureNames.Length
                ? (both.Select(all, ..^both.Targets), both.Select(all, ^both.Targets..))
                : throw new InputException($"{Tables.SourceName(path)}: --target-columns leaves no feature.");
        }

        bool drops = options.Missing == MissingPolicy.Drop;
        ReadOptions own = options with { TargetColumns = null, Missing = drops ? MissingPolicy.Keep : options.Missing };
        using Table rows = Tables.Read(path, own, terminal);
        using Table target = Tables.Read(
            targetPath,
            own with { Columns = options.TargetColumns, Ignore = null, Categorical = null, Label = null },
            terminal);
        if (rows.RowCount != target.RowCount)
        {
            throw new InputException(
                $"{Tables.SourceName(path)} has {Wording.Count(rows.RowCount, "row")} and "
                + $"{Tables.SourceName(targetPath)} has "
                + $"{Wording.Number(target.RowCount)}, but two views need the same rows.");
        }

        double[] room = new double[Math.Max(rows.FeatureNames.Length, target.FeatureNames.Length)];
        int[] kept = [.. Enumerable.Range(0, rows.RowCount).Where(row => IsWhole(rows, row) && IsWhole(target, row))];
        if (kept.Length < rows.RowCount)
        {
            terminal.Warn(kept.Length > 1
                ? $"left out {Wording.Count(rows.RowCount - kept.Length, "row")} with missing cells in either table."
                : throw new InputException("--missing drop leaves fewer than 2 rows. Use --missing mean."));
        }

        return (rows.Select(kept, ..), target.Select(kept, ..));

        bool IsWhole(Table table, int row) => !TensorPrimitives.IsNaNAny(table.Row(row, room));
    }
}
