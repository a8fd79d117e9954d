using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>Warns when one feature's unit makes it swamp the others in a fit that does not scale them.</summary>
internal static class UnitCheck
{
    /// <summary>
    /// A feature swamps the rest if it has this share of the variance, or half and this many times theirs.
    /// </summary>
    private const double Share = 0.95, TimesTheMedian = 1000;

    /// <summary>
    /// This share of a feature's values is left out at each end, as an outlier is no matter of units.
    /// </summary>
    private const double Trimmed = 0.05;

    public static void Warn(Dataset data, FitRequest request, FlagModel model, Terminal terminal)
    {
        bool choosesScale =
            !double.IsNaN(model.FalseAlarmRate) || !model.ClusterLabels.IsEmpty || request.Classifies(data.HasLabels)
            || request.Has(MethodTraits.TakesQueries);
        if (request.Options.Scale == Scaling.Automatic && !choosesScale && data.Table.Sparse is null
            && !model.Scale.ContainsAnyExcept(1.0)
            && FlagMethod.Of(request.Method).WhyIgnored(nameof(FitOptions.Scale), request.Options) is null)
        {
            Warn(data.Name, data.Table, terminal);
        }
    }

    private static void Warn(string source, Table table, Terminal terminal)
    {
        int[] rows = table.SampleRows();
        double[] variances = [.. Enumerable.Range(0, table.FeatureNames.Length).Select(each => Variance(Values(each)))];
        int largest = Array.IndexOf(variances, variances.Max());
        double[] others = [.. variances.Where((variance, feature) => feature != largest && variance > 0).Order()];
        double[] sorted = [.. Values(largest).Order()];
        int cut = (int)(Trimmed * sorted.Length);
        double core = Variance(sorted[cut..^cut]), rest = others.Sum();
        if (others.Length > 0
            && (core > Share * (core + rest) || (core > rest && core > TimesTheMedian * others[others.Length / 2])))
        {
            terminal.Warn(
                $"{source}: {Wording.Quote(table.FeatureNames[largest])} has "
                + $"{Numerals.Percent(variances[largest] / (variances[largest] + rest))} of the variance, so the fit "
                + "follows little else. If the features are in different units, add --scale standard.");
        }

        double[] Values(int feature) =>
            Array.FindAll(Array.ConvertAll(rows, row => table[row, feature]), double.IsFinite);
    }

    private static double Variance(double[] values)
    {
        double mean = values.DefaultIfEmpty().Average();
        return values.Sum(value => (value - mean) * (value - mean)) / Math.Max(1, values.Length);
    }
}
