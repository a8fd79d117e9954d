using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>A sample of rows that may have holes, standardised in place, with what that took.</summary>
/// <param name="Sample">The rows. Their weights have been scaled to a mean of 1.</param>
/// <param name="Units">Two rows, in the caller's arena scope: the features' means, and their deviations.</param>
internal readonly record struct StandardRows(RowSample Sample, Matrix Units)
{
    /// <summary>The share of a row's observed cells that is hidden to test the fills.</summary>
    private const double HiddenShare = 0.1;

    /// <summary>A deviation below this share of the range is the rounding of its own sums.</summary>
    private const double LeastDeviation = 1e-7;

    public Span<double> Center => Units[0];

    /// <summary>It is 0 for a constant feature.</summary>
    public Span<double> Scale => Units[1];

    /// <param name="sample">The rows.</param>
    /// <param name="origin">A point near them, which is also the centre of a feature that they never show.</param>
    /// <param name="peers">Other processes, whose samples count too.</param>
    /// <param name="arena">Holds the units.</param>
    public static StandardRows Of(RowSample sample, ReadOnlySpan<double> origin, Peers peers, Arena arena)
    {
        int features = origin.Length;
        Matrix units = arena.Take(2, features), sums = arena.TakeZeroed(3, features);
        Span<double> low = arena.Copy(origin, 1, features)[0], sizes = arena.Copy(origin, 1, features)[0];
        Span<double> factors = arena.Take(features), means = sums[1];
        Span<double> totals =
            [sample.Count, sample.Weights.IsEmpty ? sample.Count : TensorPrimitives.Sum<double>(sample.WeightSpan)];
        for (int row = 0; row < sample.Count; row++)
        {
            Extremes.Widen(sample.Rows[row], low, sizes);
        }

        // Squares are taken in units of each feature's range, so that they neither overflow nor vanish.
        TensorPrimitives.Subtract<double>(sizes, low, sizes);
        peers.Sum(sizes);
        peers.Sum(totals);
        Vectors.Scale(sample.WeightSpan, totals[0] / totals[1]);
        Invert(sizes, factors);
        for (int row = 0; row < sample.Count; row++)
        {
            Add(sample.Rows[row], origin, factors, sample.Weight(row), sums);
        }

        peers.Sum(sums.Span);
        for (int feature = 0; feature < features; feature++)
        {
            double weight = Math.Max(sums[0, feature], double.Epsilon), mean = means[feature] /= weight;
            double deviation = Math.Sqrt(Math.Max((sums[2, feature] / weight) - (mean * mean), 0));
            bool varies = deviation > LeastDeviation && deviation * sizes[feature] > Preprocessor.LeastScale;
            units[0, feature] = origin[feature] + (mean * sizes[feature]);
            (units[1, feature], factors[feature]) = varies ? (deviation * sizes[feature], 1 / deviation) : (0, 0);
        }

        for (int row = 0; row < sample.Count; row++)
        {
            Vectors.AddScaled(sample.Rows[row], -1, means);
        }

        Vectors.ScaleColumns(sample.Rows, factors, sample.Rows);
        return new(sample, units);
    }

    /// <summary>Writes each scale's reciprocal. A constant gets 0, as it says nothing of the other features.</summary>
    public static void Invert(ReadOnlySpan<double> scales, Span<double> factors)
    {
        for (int feature = 0; feature < scales.Length; feature++)
        {
            factors[feature] = scales[feature] > Preprocessor.LeastScale ? 1 / scales[feature] : 0;
        }
    }

    /// <summary>A copy of some rows with more holes, in the caller's arena scope.</summary>
    public static RowSample Hide(RowSample rows, long seed, Arena arena)
    {
        var random = new SplitMix(seed + 1);
        Matrix hidden = arena.Copy(rows.Rows);
        foreach (ref double cell in hidden.Span)
        {
            cell = random.NextDouble() < HiddenShare ? double.NaN : cell;
        }

        return rows with { Rows = hidden };
    }

    /// <summary>The mean products of the Gaussians' errors on the cells that were hidden.</summary>
    public static Matrix TestOnHidden(
        FactorGaussian[] parts, RowSample whole, RowSample hidden, double[] limits, Peers peers, Arena arena)
    {
        int features = whole.Rows.Columns;
        Matrix sums = arena.TakeZeroed(parts.Length + 1, parts.Length), fills = arena.Take(parts.Length, features);
        Span<double> scratch = arena.Take(parts.Max(part => part.Room)), errors = arena.Take(parts.Length);
        for (int row = 0; row < whole.Count; row++)
        {
            fills.Clear();
            for (int part = 0; part < parts.Length; part++)
            {
                parts[part].AddFill(hidden.Rows[row], 1, fills[part], scratch);
            }

            for (int feature = 0; feature < features; feature++)
            {
                if (double.IsNaN(hidden.Rows[row, feature]) && whole.Rows[row, feature] is var truth and not double.NaN)
                {
                    for (int part = 0; part < parts.Length; part++)
                    {
                        double low = Math.Min(limits[feature], truth),
                            high = Math.Max(limits[features + feature], truth);
                        errors[part] = Math.Clamp(fills[part, feature], low, high) - truth;
                    }

                    for (int part = 0; part < parts.Length; part++)
                    {
                        Vectors.AddScaled(sums[part], whole.Weight(row) * errors[part], errors);
                    }

                    sums[parts.Length, 0] += whole.Weight(row);
                }
            }
        }

        peers.Sum(sums.Span);
        Vectors.Scale(sums, sums[parts.Length, 0] > 0 ? 1 / sums[parts.Length, 0] : 0);
        return sums.Slice(0, parts.Length);
    }

    /// <summary>The features' ranges in standard units.</summary>
    public double[] Standardize(double[] limits)
    {
        double[] center = Center.ToArray(), factors = new double[center.Length];
        Invert(Scale, factors);
        return [.. limits.Select((limit, at) => (limit - center[at % center.Length]) * factors[at % center.Length])];
    }

    [MethodImpl(Hot.Kernel)]
    private static void Add(
        Span<double> row, ReadOnlySpan<double> origin, ReadOnlySpan<double> factors, double weight, Matrix sums)
    {
        Span<double> weights = sums[0], values = sums[1], squares = sums[2];
        for (int feature = 0; feature < row.Length; feature++)
        {
            double value = row[feature] = (row[feature] - origin[feature]) * factors[feature];
            if (!double.IsNaN(value))
            {
                weights[feature] += weight;
                values[feature] += weight * value;
                squares[feature] += weight * value * value;
            }
        }
    }
}
