namespace FlagTrick;

/// <summary>When <see cref="FastMedianFlag"/> has finished. A verdict of null means that it goes on.</summary>
/// <param name="tolerance">The move, in radians, at which the flag has settled.</param>
/// <param name="rowSize">A bound on the sum of the rows' lengths, which sets the size of the cost's rounding.</param>
/// <param name="isSingle">Whether the costs come from products of floats.</param>
internal readonly struct MedianFlagStopping(double tolerance, double rowSize, bool isSingle)
{
    /// <summary>A cost below this share of the rows' size is an exact fit.</summary>
    private const double ExactFit = 1e-9;

    /// <summary>A release must lower the cost by this share to be kept.</summary>
    private const double ReleaseGain = 1e-11;

    /// <summary>
    /// Rows on the flag weigh up to 1e11 times the others, so the eigenvectors of the weighted scatter can be this
    /// many radians off through rounding alone.
    /// </summary>
    private const double ScatterRounding = 1e-4;

    /// <summary>A cost that rises by less than this share has not changed, as far as a step can resolve.</summary>
    private const double FlatCost = 1e-9;

    public bool IsSingle => isSingle;

    /// <summary>Whether a step may be kept: the smoothed cost has not risen beyond the rounding of its sum.</summary>
    public bool Accepts(double before, double after) =>
        after <= before + (Math.Abs(before) * (isSingle ? SingleRounding(before) : 8 * Rounding.Epsilon));

    /// <summary>Whether letting go of touched rows has led to a really lower cost.</summary>
    public static bool ReleasePaid(double before, double after) => after <= before - (ReleaseGain * Math.Abs(before));

    /// <summary>Whether a solve that has come to rest may be held there by a row that the flag touches.</summary>
    public bool MayBeHeld(StopReason? stop, PassCost pass) =>
        stop is StopReason.ToleranceReached or StopReason.PrecisionReached or StopReason.NoDescent
        && pass.TouchesRows
        && pass.Cost > ExactFit * rowSize;

    /// <summary>The verdict after an exact step that was kept.</summary>
    public StopReason? AfterStep(double move, double before, double after)
    {
        if (HasSettled(move, before - after, after))
        {
            return StopReason.ToleranceReached;
        }

        // The flag moved at no gain, along directions that the cost does not determine.
        return before - after <= Rounding.Epsilon * Math.Abs(before) ? StopReason.PrecisionReached : null;
    }

    /// <summary>
    /// The verdict after an exact step that raised the cost, which only rounding can cause. The flag is a solution if
    /// the step was within that rounding, or crossed a flat cost. A long step uphill proves nothing.
    /// </summary>
    public StopReason AfterRejection(double move, double before, double after)
    {
        if (move <= tolerance)
        {
            return StopReason.ToleranceReached;
        }

        bool isFlat = after - before <= FlatCost * Math.Abs(before) || Math.Abs(before) <= ExactFit * rowSize;
        return move <= ScatterRounding || isFlat ? StopReason.PrecisionReached : StopReason.NoDescent;
    }

    /// <summary>
    /// Whether both the move and its gain are negligible. Near a smooth minimum the gain is quadratic in the
    /// move. Near noise-free inliers it is only linear, so there the test on the gain forces the extra steps
    /// that recover the subspace exactly.
    /// </summary>
    public bool HasSettled(double move, double gain, double cost) =>
        move <= tolerance && gain <= Math.Max(100 * tolerance * tolerance, 4 * Rounding.Epsilon) * Math.Abs(cost);

    // A residual is what is left of a row's length, so the less is left, the more the rounding counts.
    private double SingleRounding(double cost) =>
        SinglePrecision.CostRounding * Math.Clamp(rowSize / cost * (rowSize / cost), 1, 16);
}
