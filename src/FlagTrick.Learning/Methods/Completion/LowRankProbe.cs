namespace FlagTrick;

/// <summary>Tells a table of exactly low rank from a noisy one, by completing a few of its rows.</summary>
internal sealed class LowRankProbe(Signature signature)
{
    private const int Steps = 80;

    /// <summary>A table is of low rank if the test leaves less than this share of its variance.</summary>
    public const double ExactShare = 1e-4;

    /// <summary>The test has at most this many unknowns for each observed cell, so that it cannot fit noise.</summary>
    private const double MostUnknowns = 0.75;

    private Signature? probed;

    /// <param name="sample">Standardised rows with holes, in random order.</param>
    /// <param name="deadline">Ends the test, which then finds noise.</param>
    /// <param name="workspace">Scratch.</param>
    public bool IsOfLowRank(Matrix sample, Deadline deadline, Workspace workspace)
    {
        int features = sample.Columns;
        Matrix rows = sample.Slice(0, Math.Min(sample.Rows, SampleSizes.RankProbe(features)));
        Arena arena = workspace.Arena;
        Span<double> seen = arena.TakeZeroed(1, features)[0];
        (double squares, int level) = (0, 0);
        for (int row = 0; row < rows.Rows; row++)
        {
            for (int feature = 0; feature < features; feature++)
            {
                double value = rows[row, feature];
                seen[feature] += double.IsNaN(value) ? 0 : 1;
                squares += double.IsNaN(value) ? 0 : value * value;
            }
        }

        double allowed = MostUnknowns * TensorPrimitives.Sum<double>(seen);
        foreach (int each in signature.Dimensions)
        {
            level = (double)each * (rows.Rows + features - each) < allowed ? each : level;
        }

        if (level == 0 || seen.Contains(0) || squares == 0)
        {
            return false;
        }

        probed = probed?.Dimension == level ? probed : new Signature(features, [level]);
        var limits = new SolveOptions
        {
            MaxIterations = Steps,
            Tolerance = ExactShare,
            // Most of the time is kept for the fit that follows.
            TimeLimit = deadline.Remaining / 4,
            Cancellation = deadline.Cancellation,
        };
        Span<double> basis = arena.Take(probed.BasisLength), center = arena.Take(features);
        SolveResult result =
            CompletionProblem.Solve(new MatrixView(rows), probed, basis, center, workspace, null, limits);
        return result.Objective < ExactShare * squares;
    }
}
