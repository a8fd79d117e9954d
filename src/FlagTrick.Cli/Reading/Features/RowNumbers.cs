using System.Text.RegularExpressions;

namespace FlagTrick.Cli.Reading.Features;

/// <summary>Recognises the columns in which R and pandas number the rows.</summary>
internal static partial class RowNumbers
{
    public static bool AreIn(Column column, Layout layout)
    {
        if (!layout.HasHeader || layout.Columns.Length == 1)
        {
            return false;
        }

        if (layout.Index.Contains(column.Position) || ReservedName().IsMatch(column.Name))
        {
            return true;
        }

        // Real measurements can have these names too, so the values must also rise as row numbers do.
        return column.Name is "X" or "X.1" or "X.2" or "index" or "level_0" or "Unnamed: 1"
            && layout.FirstRows.Count >= 3
            && Rise(layout.FirstRows.Select(row => row[column.Position]), byOne: column.Name[0] == 'X');
    }

    private static bool Rise(IEnumerable<string> cells, bool byOne)
    {
        double[] values = [.. cells.Select(cell => HeaderDetection.IsWhole(cell)
            && NumberSyntax.TryParseInvariant(cell, out double value) ? value : double.NaN)];
        return (!byOne || values[0] is 0 or 1)
            && values.Skip(1).Zip(values).All(pair => byOne ? pair.First == pair.Second + 1 : pair.First > pair.Second);
    }

    [GeneratedRegex(@"^(row[._]?names?|rowid|Unnamed: 0(\.\d+)*|__index_level_\d+__|\.\.\.1)$", RegexOptions.IgnoreCase)]
    private static partial Regex ReservedName();
}
