using System.Text.RegularExpressions;

namespace FlagTrick.Cli.Reading.Features;

/// <summary>Warns of numeric columns that number, name, date or label the rows instead of measuring them.</summary>
internal static partial class NonMeasurements
{
    /// <summary>With fewer rows than these, values may be consecutive, or sorted, by chance.</summary>
    private const int RowsToCount = 4, RowsToOrder = 12;

    /// <summary>Unix time from 1990 to 2050, in seconds.</summary>
    private const double EarliestTime = 6.3e8, LatestTime = 2.6e9;

    private const int MostNamed = 10;

    public static void Check(Table table, Feature[] features, FeaturePlan plan, ReadContext context)
    {
        int[] rows = table.SampleRows();
        List<(Column Column, string Kind)> found = [];
        foreach ((int index, Feature feature) in features.Index()
            .Where(each => each.Item.Field.Kind == FieldKind.Number))
        {
            Column column = feature.Field.Column;
            if (plan.Label is null && column.Name.ToLowerInvariant() is "label" or "class" or "target")
            {
                context.Notice($"{column} is read as a feature. If it holds classes, use --label {column.Name}.");
            }
            else if (features.Length > 1 && Kind(column.Name, table, index, rows) is { } kind)
            {
                found.Add((column, kind));
            }
        }

        // If many columns are suspect, the table is a time series of counts, and they are its measurements.
        if (found.Count is > 0 and <= MostNamed && found.Count < features.Length)
        {
            string advice =
                Wording.Option("--ignore", found.Select(each => plan.Finder.Reference(each.Column, prefersName: true)));
            context.Notice(
                string.Join(", and ", found.Select(each => $"{each.Column} looks like {each.Kind}"))
                + $", but {(found.Count > 1 ? "they are read as features" : "is read as a feature")}. "
                + $"Unless that is meant, add {advice}.");
        }
    }

    private static string? Kind(string name, Table table, int feature, int[] rows)
    {
        double[] values = Array.ConvertAll(rows, row => table[row, feature]);
        bool isWhole = Array.TrueForAll(values, double.IsInteger);
        bool rises = IsOrdered(values, (last, next) => next > last);
        bool neverFalls = values[^1] > values[0] && IsOrdered(values, (last, next) => next >= last);
        bool isOrdered = rises || IsOrdered(values, (last, next) => next < last);
        bool hasTimeName = TimeName().IsMatch(name);
        if ((hasTimeName && neverFalls && values.Length >= RowsToCount)
            || (IsTime(values) && (hasTimeName || ((isOrdered || neverFalls) && values.Length >= RowsToCount))))
        {
            return "a timestamp";
        }

        if (!isWhole)
        {
            return null;
        }

        bool stepsEvenly = isOrdered && values.Length >= RowsToCount && rows.Zip(values).All(each =>
            each.Second == values[0] + ((table[1, feature] - values[0]) * each.First));
        bool isShuffledCount = values.Length >= RowsToOrder && values.Max() - values.Min() < table.RowCount
            && values.Distinct().Count() == values.Length;
        return IdName().IsMatch(name) ? "an id"
            : stepsEvenly || isShuffledCount ? "a counter"
            : isOrdered && values.Length >= RowsToOrder ? "an id"
            : null;
    }

    private static bool IsOrdered(double[] values, Func<double, double, bool> holds)
    {
        int index = 1;
        while (index < values.Length && holds(values[index - 1], values[index]))
        {
            index++;
        }

        return index >= values.Length;
    }

    /// <summary>Unix time in seconds or a finer unit, or dates such as 20240131.</summary>
    private static bool IsTime(double[] values) =>
        ((double[])[1, 1e3, 1e6, 1e9]).Any(unit => values.All(value => value / unit is > EarliestTime and < LatestTime))
        || values.All(value => value is > 19000000 and < 21000000 && value / 100 % 100 is >= 1 and < 13
            && value % 100 is >= 1 and <= 31);

    [GeneratedRegex(@"(?i:(^|[\s._-])(id|uid|key|serial|sku|zip|zipcode|postcode)$|^id[\s._-]|^(no|nr|row|idx)\.?$)|[a-z](Id|ID)$")]
    private static partial Regex IdName();

    [GeneratedRegex(@"timestamp|datetime|^time$|(^|[\s._-])(date|epoch|ts|unix)($|[\s._-])|_at$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeName();
}
