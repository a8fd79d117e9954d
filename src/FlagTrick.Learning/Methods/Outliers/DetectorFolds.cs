namespace FlagTrick;

/// <summary>Fits a detector to a sample of rows, and calibrates it on folds that it did not see.</summary>
internal sealed class DetectorFolds
{
    private const int Folds = 5, FillRounds = 4;

    /// <summary>
    /// With at least this many rows the first fold's detector is kept, so the calibration is of that very detector.
    /// With fewer it is fitted to all the rows, and is a little better than the folds that calibrate it.
    /// </summary>
    private const int FewestRowsToKeepAFold = 800;

    private readonly FitPlan plan;
    private readonly OperatingModes? modes;
    private readonly LinearEmbedding? gapFiller;

    /// <param name="plan">The levels, the scaling and the warm start.</param>
    /// <param name="all">The rows, in random order. They are reordered.</param>
    /// <param name="hasGaps">Whether any of its cells is missing.</param>
    /// <param name="monitor">Follows the fit of the detector that is kept.</param>
    /// <param name="arena">Scratch.</param>
    public DetectorFolds(FitPlan plan, RowSample all, bool hasGaps, ref SolveMonitor monitor, Arena arena)
    {
        const int Enough = SampleSizes.DetectorHeldOut;
        this.plan = plan;
        var others = new SolveMonitor(monitor.Options with { Observer = null });
        (FixedCells idleRow, RowSample sample) = IdleRows.SetAside(all);
        gapFiller = hasGaps ? LearnFills(sample, ref others, arena) : null;
        modes = OperatingModes.Find(hasGaps ? GappyRows.Fill(sample, gapFiller, arena) : sample, KeepsUnits, arena);

        // The last rows are held out. Each further fold swaps them with another stretch.
        int held = Math.Max(Math.Max(1, sample.Count / Folds), sample.Count - SampleSizes.DetectorFlag(plan.Features));
        held = sample.Count >= 2 * Enough ? Math.Max(held, Enough) : held;
        int fitted = sample.Count - held;
        (RowSample training, RowSample test) = (sample.Slice(0, fitted), sample.Slice(fitted, held));
        bool keepsFold = sample.Count >= FewestRowsToKeepAFold;
        (DetectorScore detector, SupportedDimensions) = Fit(keepsFold ? training : sample, ref monitor, arena);
        FittedRows = keepsFold || all.IsPartial ? (keepsFold ? fitted : sample.Count) : null;

        var heldOut = new HeldOutScores(sample.Count, arena);
        if (keepsFold)
        {
            heldOut.Add(detector, test);
        }
        else
        {
            Test(training, test, heldOut, ref others, arena);
        }
        for (int first = 0; heldOut.Count < Enough && first + held <= fitted && !others.IsInterrupted(); first += held)
        {
            for (int row = 0; row < held; row++)
            {
                sample.Swap(first + row, fitted + row);
            }

            Test(training, test, heldOut, ref others, arena);
        }

        monitor.Stop = others.WasInterrupted ? others.Stop : monitor.Stop;
        Score = heldOut.Calibrate(detector, idleRow, modes?.Coverage ?? 0.5, out double setAside);
        SetAside = setAside;
    }

    public DetectorScore Score { get; }

    public int SupportedDimensions { get; }

    /// <summary>The share of the held-out rows that the calibration took for outliers.</summary>
    public double SetAside { get; }

    /// <summary>The rows that the detector was fitted to, if they are not all.</summary>
    public int? FittedRows { get; }

    /// <summary>The separate groups that count as ordinary, if there are several.</summary>
    public int? Groups => modes?.Count;

    private bool KeepsUnits => plan.Options.Scale == Scaling.None;

    // Medians break the rows' correlations, so the gaps are filled again by each flag in turn. The flag is trimmed, and
    // so outliers do not shape the fills.
    private LinearEmbedding LearnFills(RowSample sample, ref SolveMonitor monitor, Arena arena)
    {
        LinearEmbedding? filler = null;
        sample = sample.Slice(0, Math.Min(sample.Count, SampleSizes.DetectorFlag(plan.Features)));
        for (int round = 0; round < FillRounds && (filler is null || !monitor.IsInterrupted()); round++)
        {
            using Arena.Scope scope = arena.Open();
            monitor.BeginStart();
            RowSample rows = GappyRows.Fill(sample, filler, arena);
            var flag = new TrimmedFlag(rows, DetectorUnits.Of(rows, KeepsUnits, arena), null, plan.Signature, arena);
            filler = new LinearEmbedding(flag.Solve(null, ref monitor), flag.Gaussians);
        }

        return filler!;
    }

    private void Test(RowSample training, RowSample test, HeldOutScores heldOut, ref SolveMonitor monitor, Arena arena)
    {
        using Recycler.Scope fold = Recycler.OpenFold();
        heldOut.Add(Fit(training, ref monitor, arena).Score, test);
    }

    private (DetectorScore Score, int Supported) Fit(RowSample rows, ref SolveMonitor monitor, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        monitor.BeginStart();
        rows = gapFiller is null ? rows : GappyRows.Fill(rows, gapFiller, arena);
        var scales = DetectorUnits.Of(rows, KeepsUnits, arena);
        var flag = new TrimmedFlag(rows, scales, modes, plan.Signature, arena);
        var embedding = new LinearEmbedding(flag.Solve(plan.Options.WarmStart, ref monitor), flag.Gaussians);
        var constants = new FixedCells(scales.Constants, Array.ConvertAll(scales.Constants, at => scales.Medians[at]));
        var distances = DetectorDistances.Fit(flag, rows, plan.Signature, arena);
        return (new DetectorScore(embedding, distances, constants), flag.SupportedDimensions);
    }
}
