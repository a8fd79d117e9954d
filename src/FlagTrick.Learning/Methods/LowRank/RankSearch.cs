namespace FlagTrick;

/// <summary>Finds the rank of a table with corrupted cells, by <see cref="Annealing"/> on a sample.</summary>
internal static class RankSearch
{
    private const int MostRank = 40;

    /// <summary>A column is fitted closely if its median residual is below this share of its spread.</summary>
    private const double CloseShare = 0.08;

    /// <summary>A low rank's weakest direction moves a cell by this many times the noise.</summary>
    private const double Gap = 4;

    public static (int Rank, bool IsNoisy) Run(Samples samples, FitOptions options)
    {
        using Workspace workspace = WorkspacePool.Shared.Rent(options.Workspace);
        using Call call = Call.Begin(workspace);
        return Run(samples, options, call.Arena);
    }

    /// <inheritdoc cref="Run(Samples, FitOptions)"/>
    public static (int Rank, bool IsNoisy) Run(Samples samples, FitOptions options, Arena arena)
    {
        samples.RequireInMemory("A fit of corrupted cells");
        using Arena.Scope scope = arena.Open();

        // Checks the whole table first, so that an error gives a cell's place there and not in the sample.
        _ = new ObservedCells(samples, arena);
        Matrix sample = Sample(samples, options.Solve.Seed, arena);
        int most = Math.Min(
            Math.Min(sample.Rows, sample.Columns) is var least && least < 7 ? (least - 1) / 2 : least / 3, MostRank);
        most = Math.Max(most, 1);
        if (sample.Rows < 3 || sample.Columns < 3)
        {
            return (1, sample.Rows >= 3);
        }

        Span<double> scales = options.Scale == Scaling.Standard
            ? ColumnUnits.Robust(sample, weights: default, Spread.MedianDistance, arena).Scale
            : default;
        scales.Replace(0, 1);
        var rows = new CellRows(new Samples(new MatrixView(sample)) { Scale = scales }, arena);
        Span<double> origin = arena.TakeZeroed(1, sample.Columns)[0];
        bool centers = options.Center != Centering.None;
        if (centers)
        {
            rows.Medians(origin, arena);
        }

        LowRankProblem.Normalize(rows, origin, arena);
        var monitor =
            new SolveMonitor(options.Solve with { Observer = null, MaxIterations = null, Tolerance = null });
        var fit = new ClippedFit(rows, most, centers, arena);
        Annealing.Run(ref fit, rows, most, lastWidth: 0, tolerance: double.PositiveInfinity, ref monitor, arena);
        return (Math.Max(fit.Rank, 1), IsNoisy(ref fit, rows, monitor, arena));
    }

    // Each column is judged in its own units, or one of large numbers, which any flag fits, would hide the others.
    private static bool IsNoisy(ref ClippedFit fit, CellRows rows, SolveMonitor monitor, Arena arena)
    {
        fit.Improve(0, CloseShare / 10, ref monitor);
        int close = 0;
        for (int feature = 0; feature < rows.Cells.Columns; feature++)
        {
            using Arena.Scope scope = arena.Open();
            var column = Column.Of(rows.Cells, feature, weights: default, arena);
            double spread = column.DistancesFrom(column.Median(arena), arena).Median(arena);
            close += fit.MedianResidualOf(feature) < CloseShare * spread ? 1 : 0;
        }

        // Smooth spectra are fitted closely too, but their directions fade into the noise with no gap.
        double weakest = double.PositiveInfinity;
        for (int axis = 0; axis < fit.Rank; axis++)
        {
            using Arena.Scope scope = arena.Open();
            var amounts = Column.Of(fit.Coordinates, axis, weights: default, arena);
            weakest = Math.Min(weakest, amounts.DistancesFrom(amounts.Median(arena), arena).Median(arena));
        }

        return close < 0.8 * rows.Cells.Columns || weakest < Gap * fit.Width * Math.Sqrt(rows.Cells.Columns);
    }

    // Evenly spaced columns of some rows, less any column or row that this leaves with no observed cell.
    private static Matrix Sample(Samples samples, long seed, Arena arena)
    {
        Matrix drawn = Sampler.Copy(samples, SampleSizes.RankRows, seed, arena).Rows;
        int wanted = Math.Min(drawn.Columns, SampleSizes.RankColumns), columns = 0, rows = 0;
        Matrix byColumn = arena.Take(wanted, drawn.Rows);
        for (int index = 0; index < wanted; index++)
        {
            drawn.Slice(0, drawn.Rows, (int)((long)index * drawn.Columns / wanted), 1)
                .TransposeTo(byColumn.Slice(columns, 1));
            columns += TensorPrimitives.IsNaNAll<double>(byColumn[columns]) ? 0 : 1;
        }

        Matrix sample = arena.Take(drawn.Rows, columns);
        byColumn.Slice(0, columns).TransposeTo(sample);
        for (int row = 0; row < sample.Rows && columns > 0; row++)
        {
            sample[row].CopyTo(sample[rows]);
            rows += TensorPrimitives.IsNaNAll<double>(sample[row]) ? 0 : 1;
        }

        return sample.Slice(0, rows);
    }
}
