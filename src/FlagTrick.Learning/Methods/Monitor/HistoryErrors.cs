using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// The errors of predicting each row of a history, first from each feature's own past and then from the other
/// features' last values. Each fold is predicted from the other folds. It borrows from the caller's arena scope.
/// </summary>
internal sealed class HistoryErrors
{
    /// <summary>The principal axes of the last row that predict what a feature's own past cannot.</summary>
    private const int MostFactors = 10;

    /// <summary>The ridge of that regression, for each row.</summary>
    private const double Ridge = 0.1;

    private readonly History history;
    private readonly bool[] hasGap;

    public HistoryErrors(History history, bool mayDrift, long seed, Arena arena)
    {
        this.history = history;
        (int rows, int stride) = (history.Cells.Rows, history.Cells.Columns);
        (Errors, Spare) = (arena.TakePadded(rows, stride), arena.TakePadded(rows, stride));
        (Lanes, LeastUnits) = (Recycler.New<FittedLanes>(LaneTable.Blocks(history.Features)), new double[stride]);
        (hasGap, IsOutside) = (Recycler.Scratch<bool>(rows), Recycler.Scratch<bool>(rows));
        PredictFromOwnPast(mayDrift, seed, arena);
        (Factors, Loadings) = PredictFromOthers(seed, arena);
    }

    /// <summary>Each row's errors, padded. A missing one is 0.</summary>
    public Matrix Errors { get; }

    /// <summary>Room of the same shape, which it no longer needs.</summary>
    public Matrix Spare { get; }

    public FittedLanes[] Lanes { get; }

    /// <summary>The least deviation that each feature's errors may be taken to have.</summary>
    public double[] LeastUnits { get; }

    public double[] Factors { get; }

    public double[] Loadings { get; }

    /// <summary>Whether each row has a cell that lies far from its feature's median.</summary>
    public bool[] IsOutside { get; }

    public bool HasGap(int row) => hasGap[row];

    /// <summary>Sets the cells of a row at which the history has a gap.</summary>
    public void MarkGaps(int row, Span<double> cells, double mark)
    {
        for (int feature = 0; hasGap[row] && feature < history.Features; feature++)
        {
            cells[feature] = double.IsNaN(history.Cells[row, feature]) ? mark : cells[feature];
        }
    }

    /// <summary>Each fold's sums are replaced by the other folds', and the last matrix receives the total.</summary>
    public static void LeaveEachOut(Matrix[] sums)
    {
        sums[^1].Clear();
        Array.ForEach(sums[..^1], own => Vectors.AddScaled(sums[^1], 1, own));
        Array.ForEach(sums[..^1], own => Vectors.Combine(sums[^1], -1, own, own));
    }

    private void PredictFromOwnPast(bool mayDrift, long seed, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int width = Vector<double>.Count, rows = Errors.Rows;
        Matrix units = Locate(seed, arena);
        var features = new FeatureHistory(history.Stretches, arena);
        for (int block = 0, first = 0; block < Lanes.Length; block++, first += width)
        {
            Cutoff.Check(16L * rows * width);
            ref FittedLanes own = ref Lanes[block];
            (own.Prescale, own.Center) = (new(units[0][first..]), new(units[1][first..]));
            WildCells.Tame(
                history.Cells.Slice(0, rows, first, width), own, new(units[2][first..]), features.Cells, hasGap,
                IsOutside);
            features.Learn(ref own, mayDrift, Errors.Slice(0, rows, first, width), Spare.Slice(0, rows, first, width))
                .CopyTo(LeastUnits, first);
        }
    }

    // Three rows: each feature's prescale, and in its units the median and the width from the 5% to the 95% quantile.
    private Matrix Locate(long seed, Arena arena)
    {
        const int FewestCells = 32;
        Matrix units = arena.TakeZeroed(3, Errors.Columns);
        Matrix sample = Sampler.Spread(history.Cells, SampleSizes.HistoryRanges, seed, arena);
        for (int feature = 0; feature < history.Features; feature++)
        {
            using Arena.Scope scope = arena.Open();
            var column = Column.Of(sample, feature, weights: default, arena);
            column = column.Count >= FewestCells ? column : Column.Of(history.Cells, feature, weights: default, arena);
            if (column.Count == 0 && history.CutRows == 0)
            {
                throw Require.Error("samples", $"{MessageTerm.Column(feature)} has no observed cell.");
            }

            // The quantiles are halved first, so that their difference cannot overflow.
            double median = column.Median(arena);
            double half = (column.Quantile(0.95, arena) / 2) - (column.Quantile(0.05, arena) / 2);
            half = half > 0 ? half : UsualMove(
                Column.Of(history.Cells, feature, weights: default, arena), median, arena) / 2;
            double prescale = units[0, feature] = Rounding.UnitScale(Math.Max(Math.Abs(median), half));
            (units[1, feature], units[2, feature]) = (median * prescale, half * prescale * 2);
        }

        return units;
    }

    // For a feature that mostly rests: the median size of its moves. Two moves or fewer are faults of a constant.
    private static double UsualMove(Column column, double median, Arena arena)
    {
        Column distances = column.DistancesFrom(median, arena);
        int resting = distances.Values.Count(0.0), moves = column.Count - resting;
        return moves > 2 ? Math.Min(distances.Rank(resting + (moves / 2), arena), double.MaxValue) : 0;
    }

    [MethodImpl(Hot.Kernel)]
    private (double[] Factors, double[] Loadings) PredictFromOthers(long seed, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        (int rows, int features, int count) = (Errors.Rows, history.Features, Math.Min(MostFactors, history.Features));
        Matrix past = Spare.Slice(0, rows, 0, features), errors = Errors.Slice(0, rows, 0, features);
        Matrix axes = arena.Take(count, features), amounts = past;
        axes.SetIdentity();
        if (count < features)
        {
            axes = PrincipalAxes.Of(
                Sampler.Spread(past, SampleSizes.HistoryFactors, seed, arena), count, seed, arena, out _);
            Product.Dots(past, axes, amounts = arena.Take(rows, count));
        }

        // Each sum holds the factors' products with themselves, and below that the errors' products with them.
        Matrix[] sums =
            [.. Enumerable.Range(0, Stretch.Folds + 1).Select(_ => arena.TakeZeroed(count + features, count))];
        for (int fold = 0; fold < Stretch.Folds; fold++)
        {
            (int first, int length) = history.Fold(fold);
            Matrix own = amounts.Slice(first, length);
            Product.AddTransposed(own, own, sums[fold].Slice(0, count));
            Product.AddTransposed(errors.Slice(first, length), own, sums[fold].Slice(count, features));
        }

        LeaveEachOut(sums);
        Matrix loadings = arena.Take(count, features);
        for (int fold = 0; fold <= Stretch.Folds; fold++)
        {
            Matrix factor = sums[fold].Slice(0, count), solved = sums[fold].Slice(count, features);
            Cholesky.FactorWithRidge(factor, Ridge * history.Count);
            Cholesky.SolveLower(factor, solved);
            Cholesky.SolveUpper(factor, solved, arena);
            solved.TransposeTo(loadings);
            (int first, int length) = history.Fold(fold);
            Product.Add(amounts.Slice(first, length), loadings, errors.Slice(first, length), -1);
        }

        for (int row = 0; row < rows; row++)
        {
            MarkGaps(row, Errors[row], 0);
        }

        return (Recycler.Copy<double>(axes.Span), Recycler.Copy<double>(loadings.Span));
    }
}
