namespace FlagTrick;

/// <summary>The scores of rows under detectors that did not see them, and the calibration they give.</summary>
internal sealed class HeldOutScores(int most, Arena arena)
{
    /// <summary>Up to this many rows that change a constant feature may be faults; more make it usual.</summary>
    private const int FaultyMoves = 2;

    /// <summary>The p-value of such a change when it is not usual.</summary>
    private const double UnheardOf = 1e-12;

    // The scores, and below them their weights.
    private readonly Matrix scores = arena.Take(2, most);
    private int moves;

    public int Count { get; private set; }

    public void Add(DetectorScore detector, RowSample rows)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            (scores[0, Count], scores[1, Count]) = (detector.Score(rows.Rows[row]), rows.Weight(row));
            Count++;
            moves += detector.Constants.CountMoved(rows.Rows[row]) > 0 ? 1 : 0;
        }
    }

    /// <summary>
    /// Gives the detector its curve. A change in a constant feature is penalised by its rarity in the held-out rows:
    /// heavily for a sensor that never moves, and mildly in a sparse table, whose new rows often have new nonzeros.
    /// </summary>
    public DetectorScore Calibrate(
        DetectorScore detector, FixedCells idleRow, double surelyOrdinary, out double setAside)
    {
        var curve = FalseAlarmCurve.Fit(scores[0][..Count], scores[1][..Count], surelyOrdinary, out setAside);
        double penalty = moves <= FaultyMoves
            ? Math.Max(1, curve.ScoreAt(UnheardOf))
            : Math.Max(0, curve.ScoreAt((double)(moves - FaultyMoves) / Count) - curve.ScoreAt(0.5));
        return detector.Calibrated(curve, penalty, idleRow);
    }
}
