namespace FlagTrick;

/// <summary>
/// Kernel ridge regression whose solution lies among some landmarks (Williams and Seeger, 2001). The rows are summed
/// once, and each ridge then costs one factorisation. It borrows from the caller's arena scope.
/// </summary>
internal readonly struct LandmarkRidge
{
    private const int BlockRows = 192, Panel = 48;

    /// <summary>Landmarks may repeat, so this share of each diagonal entry is added to it.</summary>
    private const double Jitter = 1e-11;

    private readonly Matrix landmarks, gram, penalty, products;

    /// <summary>Stops early at the deadline, and is then the regression on the rows summed so far.</summary>
    public LandmarkRidge(Matrix points, KernelTargets targets, Matrix landmarks, Deadline deadline, Arena arena)
        : this(landmarks, targets.Values.Columns, arena) =>
        Add(points, targets.Values, targets.RootWeights, deadline, arena);

    /// <summary>The sums of no rows.</summary>
    public LandmarkRidge(Matrix landmarks, int outputs, Arena arena)
    {
        this.landmarks = landmarks;
        int count = landmarks.Rows;
        gram = arena.TakePadded(count, count);
        gram.Clear();
        penalty = Kernel(landmarks, landmarks, arena);
        products = arena.TakeZeroed(outputs, count);
    }

    /// <summary>Adds rows, whose targets are already multiplied by the roots of their weights.</summary>
    public void Add(Matrix points, Matrix targets, ReadOnlySpan<double> rootWeights, Deadline deadline, Arena arena)
    {
        int count = landmarks.Rows;
        for (int first = 0; first < points.Rows && !deadline.HasPassed; first += BlockRows)
        {
            using Arena.Scope scope = arena.Open();
            int rows = Math.Min(BlockRows, points.Rows - first);
            Matrix values = Kernel(points.Slice(first, rows), landmarks, arena);
            Vectors.ScaleRows(values, rootWeights.Slice(first, rows));
            Product.AddTransposed(targets.Slice(first, rows), values, products);

            // The factorisation reads only the upper triangle.
            for (int top = 0; top < count; top += Panel)
            {
                int height = Math.Min(Panel, count - top);
                Product.AddTransposed(
                    values.Slice(0, rows, top, height),
                    values.Slice(0, rows, top, count - top),
                    gram.Slice(top, height, top, count - top));
            }
        }
    }

    /// <summary>The kernel between each point and each landmark, or with slopes the factor of its gradient.</summary>
    public static Matrix Kernel(Matrix points, Matrix landmarks, Arena arena, bool slopes = false)
    {
        Matrix values = arena.TakePadded(points.Rows, landmarks.Rows);
        Distances.Squared(points, landmarks, values, arena);
        for (int row = 0; row < values.Rows; row++)
        {
            Matern.Apply(values[row], slopes);
        }

        return values;
    }

    /// <summary>A row for each output, with a coefficient for each landmark; all 0 if Cholesky fails.</summary>
    public Matrix Solve(double ridge, Arena arena)
    {
        Matrix coefficients = arena.Copy(products);
        using Arena.Scope scope = arena.Open();
        Matrix factor = arena.TakePadded(gram.Rows, gram.Rows);
        for (int row = 0; row < gram.Rows; row++)
        {
            TensorPrimitives.MultiplyAddEstimate<double>(penalty[row], ridge, gram[row], factor[row]);
            factor[row, row] *= 1 + Jitter;
        }

        if (Cholesky.TryFactor(factor))
        {
            Cholesky.SolveLower(factor, coefficients);
            Cholesky.SolveUpper(factor, coefficients, arena);
        }
        else
        {
            coefficients.Clear();
        }

        return coefficients;
    }
}
