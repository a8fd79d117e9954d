namespace FlagTrick;

/// <summary>
/// The classical canonical directions, as a flag of the first view after it is whitened with a ridge. It borrows from
/// the caller's arena scope.
/// </summary>
internal readonly struct WhitenedCca
{
    /// <summary>The ridges that are tried, as powers of 10. They rise by half a power.</summary>
    private const int LeastPower = -8, MostPower = 1;

    private const double Resolution = 1e-11;

    private readonly Matrix variances, overlap;
    private readonly double rows;

    /// <param name="first">The standardised first view, centred, and times the roots of its weights.</param>
    /// <param name="second">The second, likewise.</param>
    /// <param name="weight">The rows' total weight.</param>
    /// <param name="arena">Holds the axes.</param>
    public WhitenedCca(Matrix first, Matrix second, double weight, Arena arena)
    {
        rows = weight;
        (Axes, variances) = AxesOf(first, arena);
        (Matrix targetAxes, Matrix squares) = AxesOf(second, arena);
        for (int axis = 0; axis < targetAxes.Rows; axis++)
        {
            Vectors.Scale(targetAxes[axis], 1 / Math.Sqrt(Math.Max(squares[0, axis], Rounding.TinySquare)));
        }

        Matrix cross = arena.TakeZeroed(second.Columns, first.Columns), rotated = arena.Take(cross.Rows, Axes.Rows);
        Product.AddTransposed(second, first, cross);
        Product.Dots(cross, Axes, rotated);
        Product.Set(targetAxes, rotated, overlap = arena.Take(targetAxes.Rows, Axes.Rows));
    }

    /// <summary>The first view's principal axes in which it varies.</summary>
    public Matrix Axes { get; }

    /// <summary>The ridge with the least error on held-out rows.</summary>
    public static double ChooseRidge(in ViewFolds folds, int dimension, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> errors = arena.TakeZeroed(1, (2 * (MostPower - LeastPower)) + 1)[0];
        for (int fold = 0; fold < ViewFolds.Count; fold++)
        {
            using Arena.Scope inner = arena.Open();
            int training = folds.Split(fold, arena, out Matrix rows, out Matrix target);
            var cca = new WhitenedCca(rows.Slice(0, training), target.Slice(0, training), training, arena);
            Matrix points = arena.Take(rows.Rows, cca.Axes.Rows);
            Product.Dots(rows, cca.Axes, points);
            for (int index = 0; index < errors.Length; index++)
            {
                using Arena.Scope trial = arena.Open();
                Span<double> gains = cca.Gains(RidgeAt(index), arena);
                Matrix flag = cca.Directions(gains, arena.Take(dimension), arena);
                Vectors.ScaleColumns(flag, gains[..^1], flag);
                var residuals = new Residuals(points, target, training, flag.Rows, arena);
                for (int axis = 0; axis < flag.Rows; axis++)
                {
                    residuals.Add(flag.Slice(axis, 1));
                }

                errors[index] += residuals.HeldOutError();
            }
        }

        return RidgeAt(TensorPrimitives.IndexOfMin<double>(errors));
    }

    /// <summary>What whitening multiplies each axis by, and then every other direction.</summary>
    public Span<double> Gains(double ridge, Arena arena)
    {
        Span<double> gains = arena.Take(Axes.Rows + 1);
        for (int axis = 0; axis < Axes.Rows; axis++)
        {
            gains[axis] = 1 / Math.Sqrt(Math.Max((variances[0, axis] / rows) + ridge, Resolution));
        }

        // No training row lies in the other directions, so they need no more gain than the quietest axis.
        gains[^1] = gains[^2];
        return gains;
    }

    /// <summary>Up to as many directions as there is room for squared correlations, along the whitened axes.</summary>
    public Matrix Directions(ReadOnlySpan<double> gains, Span<double> squares, Arena arena)
    {
        int count = Math.Min(squares.Length, Math.Min(overlap.Rows, overlap.Columns));
        Matrix flag = arena.Take(count, Axes.Rows);
        using Arena.Scope scope = arena.Open();
        Matrix whitened = arena.TakeLike(overlap), gram = arena.Take(overlap.Rows, overlap.Rows);
        Matrix mixes = arena.Take(count, overlap.Rows);
        Vectors.ScaleColumns(overlap, gains[..Axes.Rows], whitened);
        Product.Dots(whitened, whitened, gram);
        squares.Clear();
        SymmetricEigen.Leading(gram, squares[..count], mixes, arena);
        Vectors.Scale(squares, 1 / rows);
        Product.Set(mixes, whitened, flag);
        GramSchmidt.Run(flag, 0, arena);
        return flag;
    }

    private static double RidgeAt(int index) => Math.Pow(10, LeastPower + (index / 2.0));

    // The axes in which the rows vary, at least one, and their sums of squares. Few long rows give them more quickly.
    private static (Matrix Axes, Matrix Squares) AxesOf(Matrix table, Arena arena)
    {
        int order = Math.Min(table.Rows, table.Columns);
        Matrix axes = arena.Take(order, table.Columns), squares = arena.Take(1, order);
        using Arena.Scope scope = arena.Open();
        if (order == table.Columns)
        {
            var data = new RowData(new MatrixView(table), arena);
            SymmetricEigen.Leading(ScatterAxes.Form(ref data), squares[0], axes, arena);
        }
        else
        {
            PrincipalAxes.FromGram(table, squares[0], axes, arena);
        }

        int count = 1;
        while (count < order && squares[0, count] > Resolution * squares[0, 0])
        {
            count++;
        }

        return (axes.Slice(0, count), squares.Slice(0, 1, 0, count));
    }
}
