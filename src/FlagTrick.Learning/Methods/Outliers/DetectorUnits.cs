namespace FlagTrick;

/// <summary>The detector's centre and unit for each feature, from that feature's <see cref="TailSpread"/>.</summary>
/// <param name="Medians">The centres.</param>
/// <param name="Scales">The units.</param>
/// <param name="MiddleScales">The units from each feature's middle half.</param>
/// <param name="Granularity">
/// The variance, in squared units, that a feature owes to taking only some values: a twelfth of its squared step, as
/// for rounding. Without it a rare category could lie any number of deviations out.
/// </param>
/// <param name="Constants">The features that differ from their median in at most one row.</param>
internal sealed record DetectorUnits(
    double[] Medians, double[] Scales, double[] MiddleScales, double[] Granularity, int[] Constants)
{
    /// <summary>A constant's unit is at least this share of its value, which hides rounding to a float.</summary>
    private const double LeastConstantUnit = 1e-3;

    /// <param name="sample">The rows, in random order.</param>
    /// <param name="keepsUnits">Whether all features share one unit, the largest.</param>
    /// <param name="arena">Scratch.</param>
    public static DetectorUnits Of(RowSample sample, bool keepsUnits, Arena arena)
    {
        int features = sample.Rows.Columns;
        double[] medians = Recycler.New<double>(features), scales = Recycler.New<double>(features);
        double[] steps = Recycler.Scratch<double>(features), middles = Recycler.New<double>(features);
        for (int feature = 0; feature < features; feature++)
        {
            using Arena.Scope scope = arena.Open();
            (medians[feature], scales[feature], middles[feature], steps[feature]) =
                TailSpread.Of(Column.Of(sample.Rows, feature, sample.WeightSpan, arena), arena);
        }

        // A constant feature has no spread, so it takes the largest unit. Only a gross change then adds much distance.
        int[] constants = [.. Enumerable.Range(0, features).Where(feature => scales[feature] == 0)];
        double largest = constants.Length < features ? scales.Max() : 1;
        for (int feature = 0; feature < features; feature++)
        {
            double least = scales[feature] == 0 ? LeastConstantUnit * Math.Abs(medians[feature]) : 0;
            bool hasOwnUnit = scales[feature] > 0 && !keepsUnits;
            scales[feature] = hasOwnUnit ? scales[feature] : Math.Max(largest, least);
            middles[feature] = hasOwnUnit ? middles[feature] : scales[feature];
        }

        for (int feature = 0; feature < features; feature++)
        {
            steps[feature] = steps[feature] / scales[feature] * (steps[feature] / scales[feature]) / 12;
        }

        return new(medians, scales, middles, Granularity: steps, constants);
    }
}
