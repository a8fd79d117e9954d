namespace FlagTrick;

/// <summary>Rough leading axes of a matrix's rows, for the steps of a fit that are not its flag.</summary>
internal static class PrincipalAxes
{
    private const int FewRows = 256;
    /// <summary>The leading axes, in the caller's arena scope, and the rows' sum of squares along each.</summary>
    public static Matrix Of(Matrix rows, int most, long seed, Arena arena, out double[] squares)
    {
        Matrix axes = arena.Take(Math.Min(most, rows.Columns), rows.Columns);
        squares = new double[axes.Rows];
        if (rows.Rows >= axes.Rows && rows.Rows <= FewRows && rows.Columns > 4 * FewRows)
        {
            FromGram(rows, squares, axes, arena);
            return axes;
        }

        var covariance = new RowCovariance(rows, new double[rows.Columns], arena);
        var monitor = new SolveMonitor(new SolveOptions { Seed = (int)seed });
        covariance.Decompose(squares, axes, isWarm: false, ref monitor);
        TensorPrimitives.Max<double>(squares, 0, squares);
        return axes;
    }

    /// <summary>For a few long rows, whose small matrix of products needs none of Lanczos' long vectors.</summary>
    public static void FromGram(Matrix rows, Span<double> squares, Matrix axes, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix gram = arena.Take(rows.Rows, rows.Rows), mixes = arena.Take(axes.Rows, rows.Rows);
        Product.Dots(rows, rows, gram);
        SymmetricEigen.Leading(gram, squares, mixes, arena);
        TensorPrimitives.Max(squares, 0, squares);
        Product.Set(mixes, rows, axes);
        GramSchmidt.Run(axes, 0, arena);
    }
}
