using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>The robust measures of a column's spread.</summary>
internal enum Spread
{
    /// <summary>The mean distance from the median.</summary>
    MeanDistance,

    /// <summary>The median distance from the median, as a Gaussian's deviation; or the mean one if that is 0.</summary>
    MedianDistance,

    /// <summary><see cref="Column.WinsorizedDeviation"/>.</summary>
    Winsorized,
}

/// <summary>
/// A centre and a scale for each column of some rows in memory, which may have gaps and weights. It borrows from the
/// caller's arena scope.
/// </summary>
/// <param name="Table">Two rows: the centres, and the scales.</param>
internal readonly record struct ColumnUnits(Matrix Table)
{
    /// <summary>The reciprocal of a smaller scale could overflow.</summary>
    public const double LeastScale = 1e-300;

    /// <summary>A deviation below this share of the range is only rounding error.</summary>
    private const double LeastDeviation = 1e-7;

    public Span<double> Center => Table[0];

    /// <summary>It is 0 for a constant column.</summary>
    public Span<double> Scale => Table[1];

    /// <summary>Values this close to a centre differ from it only by rounding.</summary>
    public static double Resolution(double center) => (4 * Rounding.Epsilon * Math.Abs(center)) + LeastScale;

    /// <summary>Writes each scale's reciprocal. A constant gets 0, as it says nothing of the other features.</summary>
    public static void Invert(ReadOnlySpan<double> scales, Span<double> factors)
    {
        for (int feature = 0; feature < scales.Length; feature++)
        {
            factors[feature] = scales[feature] > LeastScale ? 1 / scales[feature] : 0;
        }
    }

    /// <summary>The medians, and a spread about them. The rows are not changed.</summary>
    public static ColumnUnits Robust(Matrix rows, ReadOnlySpan<double> weights, Spread spread, Arena arena)
    {
        var units = new ColumnUnits(arena.Take(2, rows.Columns));
        for (int feature = 0; feature < rows.Columns; feature++)
        {
            using Arena.Scope scope = arena.Open();
            var column = Column.Of(rows, feature, weights, arena);
            double median = units.Center[feature] = column.Median(arena);
            Column distances = column.DistancesFrom(median, arena);
            double scale = spread switch
            {
                Spread.Winsorized => column.WinsorizedDeviation(arena),
                Spread.MedianDistance when distances.Median(arena) is > 0 and double middle =>
                    Column.DeviationsInMedian * middle,
                _ => distances.Mean(),
            };
            units.Scale[feature] = scale > Resolution(median) ? scale : 0;
        }

        return units;
    }

    /// <summary>
    /// The means and the standard deviations. The rows are standardised in place, and their weights are scaled to a
    /// mean of 1.
    /// </summary>
    /// <param name="sample">The rows.</param>
    /// <param name="origin">A point near them, which is also the centre of a feature that they never show.</param>
    /// <param name="peers">Other processes, whose samples count too.</param>
    /// <param name="arena">Holds the units.</param>
    public static ColumnUnits Standardize(RowSample sample, ReadOnlySpan<double> origin, Peers peers, Arena arena)
    {
        int features = origin.Length;
        var units = new ColumnUnits(arena.Take(2, features));
        using Arena.Scope scope = arena.Open();
        Matrix sums = arena.TakeZeroed(3, features);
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
            double center = units.Center[feature] = origin[feature] + (mean * sizes[feature]);
            bool varies = deviation > LeastDeviation && deviation * sizes[feature] > Resolution(center);
            (units.Scale[feature], factors[feature]) = varies ? (deviation * sizes[feature], 1 / deviation) : (0, 0);
        }

        for (int row = 0; row < sample.Count; row++)
        {
            Vectors.AddScaled(sample.Rows[row], -1, means);
        }

        Vectors.ScaleColumns(sample.Rows, factors, sample.Rows);
        return units;
    }

    /// <summary>Standardises whole, unweighted rows in place.</summary>
    public static ColumnUnits Standardize(Matrix rows, Arena arena) =>
        Standardize(new RowSample(rows, default), arena.Copy(rows.Slice(0, 1))[0], default, arena);

    /// <summary>The scales' reciprocals, with 0 for a constant.</summary>
    public double[] Factors()
    {
        double[] factors = new double[Scale.Length];
        Invert(Scale, factors);
        return factors;
    }

    /// <summary>Some consecutive rows in these units, such as the features' least and greatest values.</summary>
    public double[] Apply(double[] rows)
    {
        double[] center = Center.ToArray(), factors = Factors();
        return [.. rows.Select((cell, at) => (cell - center[at % center.Length]) * factors[at % center.Length])];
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
