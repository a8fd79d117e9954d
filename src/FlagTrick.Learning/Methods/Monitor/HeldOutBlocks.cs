using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Fits a monitor to a history, and scores each of its contiguous folds by the lags, the regression, the flag and the
/// views' units of the other folds. Those scores set the threshold.
/// </summary>
internal sealed class HeldOutBlocks
{
    private const int Folds = Stretch.Folds;

    /// <summary>No error's variance is taken as less than this share of its unit's square.</summary>
    private const double LeastVariance = 0.5;

    /// <summary>The least mean of a view, for a history in which nothing moves.</summary>
    private const double LeastUnit = 0.1;

    private readonly History history;
    private readonly HistoryErrors errors;

    public HeldOutBlocks(History history, Signature signature, double memory, long seed, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        this.history = history;
        errors = new HistoryErrors(history, mayDrift: double.IsFinite(memory), seed, arena);
        Span<double> lengths = arena.Take(history.Cells.Rows);
        Flag = Whiten(signature, lengths, arena);
        Span<double> scores = arena.Take(lengths.Length);
        ScoreRule rule = Score(lengths, scores, arena);
        ReadOnlySpan<double> present = Present(scores, arena).Values;
        present.CopyTo(Scores = Recycler.Scratch<double>(present.Length));
        var calibration = new AlarmLevels(new Column(Scores), arena);
        Model = new(errors.Lanes, errors.Factors, errors.Loadings, Flag, rule, calibration.ToCurve(), memory);
        for (int row = 0; row < scores.Length; row++)
        {
            IsSuspect[row] |= scores[row] > calibration.Gross;
        }
    }

    public MonitorModel Model { get; }

    public ErrorFlag Flag { get; }

    /// <summary>The held-out score of each row that has a value.</summary>
    public double[] Scores { get; }

    /// <summary>Whether each row scored far too high, or has a cell that lies far out.</summary>
    public bool[] IsSuspect => errors.IsOutside;

    // Leaves the whitened errors in the spare matrix, and returns the flag of all the folds.
    private ErrorFlag Whiten(Signature signature, Span<double> lengths, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix[] sums = SumProducts(arena);
        Matrix factors = arena.TakeZeroed(2, errors.Errors.Columns);
        Span<double> units = factors[0], scales = factors[1];
        for (int feature = 0; feature < history.Features; feature++)
        {
            double variance = sums[Folds][feature, feature] / Math.Max(sums[Folds][history.Features, feature], 1);
            units[feature] = 1 / Math.Max(Math.Sqrt(variance), errors.LeastUnits[feature]);
        }

        var whole = ErrorFlag.Fit(Correlate(sums[Folds], units, scales, arena), signature, start: null, arena);
        for (int block = 0; block < errors.Lanes.Length; block++)
        {
            errors.Lanes[block].InverseUnit = MonitorRow.InLanes(units)[block];
            errors.Lanes[block].InverseNow = MonitorRow.InLanes(scales)[block];
        }

        for (int fold = 0; fold < Folds; fold++)
        {
            var flag = ErrorFlag.Fit(Correlate(sums[fold], units, scales, arena), signature, whole, arena);
            TensorPrimitives.Multiply<double>(scales, units, scales);
            (int first, int count) = history.Fold(fold);
            Vectors.ScaleColumns(errors.Errors.Slice(first, count), scales, errors.Spare.Slice(first, count));
            Whiten(flag, first, count, lengths, arena);
        }

        return whole;
    }

    [MethodImpl(Hot.Kernel)]
    private void Whiten(ErrorFlag flag, int first, int count, Span<double> lengths, Arena arena)
    {
        Span<double> coordinates = arena.Take(flag.Gains.Length - 1);
        Matrix room = arena.Take(2, errors.Spare.Columns);
        for (int row = first; row < first + count; row++)
        {
            Span<double> cells = errors.Spare[row];
            errors.MarkGaps(row, cells, double.NaN);
            lengths[row] = errors.HasGap(row)
                ? flag.WhitenWithGaps(cells, coordinates, room[0], room[1])
                : flag.Whiten(cells, coordinates);
        }
    }

    // For each fold left out, and then for all: the errors' products, each feature's count, and the count of rows.
    private Matrix[] SumProducts(Arena arena)
    {
        int features = history.Features;
        Matrix[] sums = [.. Enumerable.Range(0, Folds + 1).Select(_ => arena.TakeZeroed(features + 2, features))];
        for (int fold = 0; fold < Folds; fold++)
        {
            (int first, int count) = history.Fold(fold);
            Matrix own = errors.Errors.Slice(first, count, 0, features);
            using (arena.Open())
            {
                var data = new RowData(new MatrixView(own), arena);
                ScatterAxes.Form(ref data).CopyTo(sums[fold].Slice(0, features));
            }

            Span<double> counts = sums[fold][features];
            counts.Fill(count);
            sums[fold][features + 1, 0] = history.Present[0].Slice(first, count).Count(1.0);
            for (int row = first; row < first + count; row++)
            {
                for (int feature = 0; errors.HasGap(row) && feature < features; feature++)
                {
                    counts[feature] -= double.IsNaN(history.Cells[row, feature]) ? 1 : 0;
                }
            }
        }

        HistoryErrors.LeaveEachOut(sums);
        return sums;
    }

    // Turns the products into correlations in place, and writes the reciprocal deviations of the errors in their units.
    private Matrix Correlate(Matrix sums, ReadOnlySpan<double> units, Span<double> scales, Arena arena)
    {
        int features = history.Features;
        Matrix products = sums.Slice(0, features);
        Span<double> factors = arena.Take(features);
        for (int feature = 0; feature < features; feature++)
        {
            double count = Math.Max(sums[features, feature], 1);
            double variance = products[feature, feature] / count * units[feature] * units[feature];
            scales[feature] = 1 / Math.Sqrt(Math.Max(variance, LeastVariance));

            // Two features are seen together in about count_i count_j / rows of the rows.
            factors[feature] = units[feature] * scales[feature] * Math.Sqrt(sums[features + 1, 0]) / count;
        }

        Vectors.ScaleRows(products, factors);
        Vectors.ScaleColumns(products, factors, products);
        for (int feature = 0; feature < features; feature++)
        {
            products[feature, feature] = 1;
        }

        return products;
    }

    [MethodImpl(Hot.Kernel)]
    private ScoreRule Score(ReadOnlySpan<double> lengths, Span<double> scores, Arena arena)
    {
        Matrix rows = arena.Take(5, lengths.Length);
        history.Present[0].CopyTo(rows[0]);
        Span<double> capped = rows[1], shares = rows[2], shifts = rows[3], spreads = rows[4];
        double high = Present(lengths, arena).Quantile(0.99, arena) + 1e-9;
        foreach (Stretch stretch in history.Stretches)
        {
            for (int row = stretch.Start; row < stretch.End; row++)
            {
                scores[row] = ScoreRule.Taken(lengths[row], row == stretch.StreamStart ? 0 : lengths[row - 1], high);
                shares[row] = lengths[row] > high ? scores[row] / lengths[row] : 1;
                capped[row] = lengths[row] > ScoreRule.Cap * high ? ScoreRule.Cap * high / lengths[row] : 1;
            }
        }

        ViewHistory.Learn(errors.Lanes, history.Stretches, errors.Spare, rows, arena);
        double now = Unit(scores);
        var rule = new ScoreRule(now, Unit(shifts), Unit(spreads), Math.Max(high / now, 1));
        StreamSums sums = new();
        foreach (Stretch stretch in history.Stretches)
        {
            sums = stretch.StartsStream ? new() : sums;
            for (int row = stretch.Start; row < stretch.End; row++)
            {
                rule.Begin(ref sums, lengths[row]);
                scores[row] = rule.Finish(ref sums, shifts[row], spreads[row]);
            }
        }

        return rule;

        double Unit(ReadOnlySpan<double> view) =>
            Math.Max(Vectors.Dot(view, history.Present[0]) / history.Count, LeastUnit);
    }

    // The values of the rows that are not wholly missing.
    private Column Present(ReadOnlySpan<double> values, Arena arena) => history.Count == values.Length
        ? new(values)
        : new(Column.Of(arena.Copy(values, values.Length, 1), 0, history.Present[0], arena).Values);
}
