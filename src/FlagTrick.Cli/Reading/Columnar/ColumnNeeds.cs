using System.Globalization;
using FlagTrick.Cli.Reading.Sparse;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>Tells, before the layout is known, which columns need not be unpacked at all.</summary>
internal sealed class ColumnNeeds(ReadOptions options)
{
    private readonly HashSet<string> ignored = [.. options.Ignore ?? []];

    private readonly HashSet<string> named = Set(
    [
        options.Label ?? "", .. options.Columns ?? [], .. options.Keep ?? [], .. options.Categorical ?? [],
        .. options.TargetColumns ?? [], .. options.ModelColumns ?? [],
        .. (options.ModelInputs ?? []).Select(input => input.Name),
    ]);

    public bool Names(string name) => name.Length > 0 && named.Contains(CellWords.Unify(name).ToString());

    public bool MayUse(Column column)
    {
        string number = column.Number.ToString(CultureInfo.InvariantCulture);
        bool isListed = options.Columns is { Count: > 0 }
            || (options is { ModelInputs: not null, ModelColumns: [var first, ..] }
                && !LibsvmRecords.IsIndexName(first));
        return Names(column.Name) || named.Contains(number)
            || !(isListed || (ignored.Contains(column.Name) && !char.IsDigit(column.Name[0])));
    }

    private static HashSet<string> Set(IEnumerable<string> names) =>
        names.Select(name => CellWords.Unify(name.Trim()).ToString()).ToHashSet(StringComparer.OrdinalIgnoreCase);
}
