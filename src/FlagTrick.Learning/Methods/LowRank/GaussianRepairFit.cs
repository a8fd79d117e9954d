namespace FlagTrick;

/// <summary>
/// Learns a <see cref="GaussianRepairer"/> by turns: a covariance from the repaired rows, and the repairs from that
/// covariance. It borrows from the caller's arena scope.
/// </summary>
internal sealed class GaussianRepairFit
{
    private const int Rounds = 5, MostRank = 128;

    /// <summary>At first, a cell beyond this many of its column's deviations is left out.</summary>
    private const double FirstLimit = 3.5;

    /// <summary>
    /// Real errors have long tails. So a wrong cell must also be off by two of its column's deviations, or if that is
    /// less, by four times what 99% of the column's sound cells are.
    /// </summary>
    private const double LeastError = 2, TimesTheUsual = 4, UsualShare = 0.99;

    /// <summary>The covariance is shrunk as if by this many uncorrelated rows, and gains this much variance.</summary>
    private const double PriorRows = 2, LeastVariance = 0.003;

    private readonly RowSample sample;
    private readonly Matrix columns;
    private readonly Arena arena;

    public GaussianRepairFit(RowSample sample, ref SolveMonitor monitor, Arena arena)
    {
        (this.sample, this.arena) = (sample, arena);
        (Repaired, Sound) = (arena.Copy(sample.Rows), arena.Copy(sample.Rows));
        columns = arena.Take(3, sample.Rows.Columns);
        columns[2].Fill(LeastError);
        StartFromColumns();
        Repairer = Estimate();
        for (int round = 1; Repair(round) && !monitor.IsInterrupted(); round++)
        {
            Repairer = Estimate();
        }
    }

    public GaussianRepairer Repairer { get; }

    /// <summary>The sample with its wrong and missing cells replaced.</summary>
    public Matrix Repaired { get; }

    /// <summary>The sample with NaN in those cells.</summary>
    public Matrix Sound { get; }

    /// <summary>A column's deviation, such that a long tail or a rare value does not look wrong.</summary>
    public static double Deviation(Column column, double median, Arena arena)
    {
        Column distances = column.DistancesFrom(median, arena);
        double core = Column.DeviationsInMedian * distances.Median(arena);
        double wide = distances.Quantile(0.9, arena) / 1.645;

        // A bell-shaped core with a tenth of the cells far beyond it has many wrong cells, and not a long tail.
        bool isDetached = distances.Quantile(0.7, arena) < 2 * core && wide > 8 * core;
        double deviation = isDetached ? core : Math.Max(core, wide);
        return deviation > 0 ? deviation : RareDeviation(distances, arena);
    }

    // For a column that mostly rests, the root mean square.
    private static double RareDeviation(Column distances, Arena arena)
    {
        double largest = Vectors.MaxAbs(distances.Values);
        Span<double> shares = arena.Take(distances.Count);
        TensorPrimitives.Divide(distances.Values, Math.Max(largest, ColumnUnits.LeastScale), shares);
        return largest * Vectors.Norm(shares) / Math.Sqrt(Math.Max(distances.Count, 1));
    }

    private void StartFromColumns()
    {
        for (int feature = 0; feature < columns.Columns; feature++)
        {
            using Arena.Scope scope = arena.Open();
            var column = Column.Of(sample.Rows, feature, weights: default, arena);
            double median = columns[0, feature] = column.Median(arena);
            double deviation = Deviation(column, median, arena);
            columns[1, feature] = Math.Max(deviation, 1e6 * ColumnUnits.Resolution(median));
            for (int row = 0; row < sample.Count; row++)
            {
                bool isNear = Math.Abs(Repaired[row, feature] - median) <= FirstLimit * columns[1, feature];
                Repaired[row, feature] = isNear ? Repaired[row, feature] : median;
            }
        }
    }

    private GaussianRepairer Estimate()
    {
        using Arena.Scope scope = arena.Open();
        int features = columns.Columns, rank = Math.Clamp(features - 1, 1, MostRank);
        Matrix standard = arena.Copy(Repaired), mean = arena.TakeZeroed(1, features);
        double total = sample.Weights.IsEmpty ? sample.Count : TensorPrimitives.Sum<double>(sample.WeightSpan);
        for (int row = 0; row < sample.Count; row++)
        {
            TensorPrimitives.Subtract<double>(standard[row], columns[0], standard[row]);
            TensorPrimitives.Divide<double>(standard[row], columns[1], standard[row]);
            Vectors.AddScaled(mean[0], sample.Weight(row) / total, standard[row]);
        }

        for (int row = 0; row < sample.Count; row++)
        {
            Vectors.AddScaled(standard[row], -1, mean[0]);
            Vectors.Scale(standard[row], Math.Sqrt(sample.Weight(row) / total * sample.Count));
        }

        TensorPrimitives.MultiplyAddEstimate<double>(mean[0], columns[1], columns[0], columns[0]);
        var data = new RowData(new MatrixView(standard), arena);
        Matrix scatter = ScatterAxes.Form(ref data), axes = arena.Take(rank, features);
        double[] variances = new double[rank + 1];
        SymmetricEigen.Leading(scatter, variances.AsSpan(0, rank), axes, arena);
        variances[rank] = (ClassScatters.Trace(scatter) - variances.Sum()) / Math.Max(features - rank, 1);
        foreach (ref double variance in variances.AsSpan())
        {
            variance = ((Math.Max(variance, 0) + PriorRows) / (sample.Count + PriorRows)) + LeastVariance;
        }

        return new(Recycler.Copy<double>(columns.Span), Recycler.Copy<double>(axes.Span), variances);
    }

    // Returns whether another round follows.
    private bool Repair(int round)
    {
        using Arena.Scope scope = arena.Open();
        Matrix errors = arena.TakeLike(Sound);
        sample.Rows.CopyTo(Sound);
        for (int row = 0; row < sample.Count; row++)
        {
            Cutoff.Check((long)Repairer.Flops / 8);
            Repairer.Judge(Sound[row], Repaired[row], errors[row]);
            for (int feature = 0; feature < columns.Columns; feature++)
            {
                double cell = Sound[row, feature];
                Repaired[row, feature] = double.IsNaN(cell) ? Repaired[row, feature] : cell;
            }
        }

        for (int feature = 0; round > 1 && feature < columns.Columns; feature++)
        {
            using Arena.Scope inner = arena.Open();
            double usual = Column.Of(errors, feature, weights: default, arena).Quantile(UsualShare, arena);
            columns[2, feature] = Math.Clamp(TimesTheUsual * usual, ColumnUnits.LeastScale, LeastError);
        }

        return round < Rounds;
    }
}
