namespace FlagTrick;

/// <summary>The scores of rows under detectors that did not see them, and the calibration they give.</summary>
internal sealed class HeldOutScores
{
    /// <summary>Up to this many rows that change a constant feature may be faults; more make it usual.</summary>
    private const int FaultyMoves = 2;

    /// <summary>The p-value of such a change when it is not usual.</summary>
    private const double UnheardOf = 1e-12;

    private readonly List<(double Score, double Weight)> scores = [];
    private int moves;

    public int Count => scores.Count;

    public void Add(DetectorScore detector, RowSample rows)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            scores.Add((detector.Score(rows.Rows[row]), rows.Weight(row)));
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
        var curve = FalseAlarmCurve.Fit(scores, surelyOrdinary, out setAside);
        double penalty = moves <= FaultyMoves
            ? Math.Max(1, curve.ScoreAt(UnheardOf))
            : Math.Max(0, curve.ScoreAt((double)(moves - FaultyMoves) / Count) - curve.ScoreAt(0.5));
        return detector.Calibrated(curve, penalty, idleRow);
    }
}
