namespace FlagTrick;

/// <summary>
/// Grows a <see cref="ClippedFit"/> in stages, the strongest directions first, as Netrapalli and others (2014) do. A
/// weak direction added too early would fit one column's corrupted cells instead, and stay there.
/// </summary>
internal static class Annealing
{
    /// <summary>
    /// A stage starts at this many times the median residual. Nearly every sound cell lies within it.
    /// </summary>
    private const double FirstWidth = 3;

    /// <summary>
    /// A stage takes only directions above this share of the largest variance, as clipping adds weak spurious ones.
    /// </summary>
    private const double LeastShare = 0.25;

    /// <summary>A direction must exceed the largest variance of pure noise by this factor.</summary>
    private const double Margin = 1.1;

    /// <summary>A stage must bring the median residual below this share of what it was.</summary>
    private const double Gain = 0.97;

    private const double StageTolerance = 0.1, DirectionTolerance = 5e-2;

    /// <summary>Adds directions up to a rank. Unless a width is given, it stops where the rows show no more.</summary>
    /// <param name="fit">A fit with no vectors, or with those of a warm start.</param>
    /// <param name="rows">Its rows.</param>
    /// <param name="mostRank">Its room.</param>
    /// <param name="lastWidth">The width to end at, or 0 for the median residual.</param>
    /// <param name="tolerance">See <see cref="ClippedFit.Improve"/>.</param>
    /// <param name="monitor">The deadline.</param>
    /// <param name="arena">Scratch.</param>
    public static void Run(
        ref ClippedFit fit, CellRows rows, int mostRank, double lastWidth, double tolerance, ref SolveMonitor monitor,
        Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        bool isForced = lastWidth > 0;
        var before = new ClippedFit(rows, mostRank, fitsCenter: false, arena);
        fit.Width *= fit.Rank > 0 ? FirstWidth : 1;
        while (fit.Rank < mostRank && (isForced || fit.Width > 2 * ClippedFit.LeastWidth))
        {
            before.CopyFrom(fit);
            if (!AddDirections(ref fit, mostRank, needsOne: isForced || fit.Rank == 0, ref monitor, arena))
            {
                break;
            }

            fit.Width *= FirstWidth;
            fit.Improve(0, StageTolerance, ref monitor);
            if (isForced)
            {
                continue;
            }

            fit.Prune();
            FreeColumns(ref fit, rows, mostRank, ref monitor, arena);
            if (before.Rank > 0 && (fit.Rank <= before.Rank || fit.Width > Gain * before.Width))
            {
                fit.CopyFrom(before);
                break;
            }
        }

        fit.Width = Math.Max(fit.Width, lastWidth);
        fit.Improve(lastWidth, tolerance, ref monitor);
    }

    // A column of high leverage may have a direction that fits only its corrupted cells. That direction is dropped if,
    // without it, the column's median residual stays comparable to the other columns'.
    private static void FreeColumns(
        ref ClippedFit fit, CellRows rows, int mostRank, ref SolveMonitor monitor, Arena arena)
    {
        for (int column = 0; column < rows.Cells.Columns && fit.Rank > 1; column++)
        {
            if (fit.Leverage(column) < ClippedFit.MostLeverage)
            {
                continue;
            }

            using Arena.Scope scope = arena.Open();
            var before = new ClippedFit(rows, mostRank, fitsCenter: false, arena);
            before.CopyFrom(fit);
            fit.RemoveDirectionOf(column);
            fit.Width = FirstWidth * Math.Max(1, fit.Width);
            fit.Improve(0, StageTolerance, ref monitor);
            if (Math.Max(fit.MedianResidualOf(column), fit.Width) > FirstWidth * before.Width)
            {
                fit.CopyFrom(before);
            }
        }
    }

    private static bool AddDirections(
        ref ClippedFit fit, int mostRank, bool needsOne, ref SolveMonitor monitor, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        RowData data = fit.ClippedResiduals(FirstWidth * fit.Width);
        data.Survey(RowStorage.Streamed);
        Matrix directions = arena.Take(mostRank - fit.Rank, data.Features);
        Span<double> values = arena.Take(directions.Rows);
        var request =
            new LanczosRequest(directions.Rows, 0, DirectionTolerance, MaxSteps: 12) { Seed = monitor.Options.Seed };
        ScatterAxes.Solve(ref data, default, request, values, directions, ref monitor);

        // The spectrum of noise ends at (1 + sqrt(p / n))^2 times its mean (Marchenko and Pastur, 1967).
        (double shorter, double longer) = (Math.Min(data.Count, data.Features), Math.Max(data.Count, data.Features));
        double mean = data.TotalSquares / Math.Max(shorter - fit.Rank, 1);
        double edge = Margin * mean * Math.Pow(1 + Math.Sqrt(shorter / longer), 2);
        int count = needsOne ? 1 : 0;
        while (count < values.Length && values[count] > Math.Max(edge, LeastShare * values[0]))
        {
            count++;
        }

        fit.Add(directions.Slice(0, count));
        return count > 0;
    }
}
