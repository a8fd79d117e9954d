namespace FlagTrick;

/// <summary>Rough leading axes of a matrix's rows, for the steps of a fit that are not its flag.</summary>
internal static class PrincipalAxes
{
    /// <summary>The leading axes, in the caller's arena scope, and the rows' sum of squares along each.</summary>
    public static Matrix Of(Matrix rows, int most, long seed, Arena arena, out double[] squares)
    {
        Matrix axes = arena.Take(Math.Min(most, rows.Columns), rows.Columns);
        squares = new double[axes.Rows];
        var covariance = new RowCovariance(rows, new double[rows.Columns], arena);
        var monitor = new SolveMonitor(new SolveOptions { Seed = (int)seed });
        covariance.Decompose(squares, axes, isWarm: false, ref monitor);
        TensorPrimitives.Max<double>(squares, 0, squares);
        return axes;
    }
}
