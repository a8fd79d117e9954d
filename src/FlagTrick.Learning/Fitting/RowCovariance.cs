namespace FlagTrick;

/// <summary>The covariance X'X + diag(floor) of rows X. The matrix is formed only for few features.</summary>
/// <param name="rows">Centred rows, each times the root of its share of the weight.</param>
/// <param name="floor">A variance to add to each feature.</param>
/// <param name="arena">Scratch and threads.</param>
internal ref struct RowCovariance(Matrix rows, double[] floor, Arena arena) : IBlockOperator
{
    private const int MaxDenseOrder = 160;

    /// <summary>Its callers improve on the vectors step by step, so they need only be rough.</summary>
    private const double Tolerance = 1e-3;

    private const int ColdSteps = 5, WarmSteps = 3;

    private RowData data = new(new MatrixView(rows), arena);
    private long products;

    /// <summary>Writes the leading variances and their vectors, and returns the total variance.</summary>
    public double Decompose(Span<double> variances, Matrix vectors, bool isWarm, ref SolveMonitor monitor)
    {
        using Arena.Scope scope = arena.Open();
        if (rows.Columns <= MaxDenseOrder)
        {
            Matrix covariance = ScatterAxes.Form(ref data);
            for (int feature = 0; feature < floor.Length; feature++)
            {
                covariance[feature, feature] += floor[feature];
            }

            SymmetricEigen.Leading(covariance, variances, vectors, arena);
            monitor.Evaluations++;
            return ClassScatters.Trace(covariance);
        }

        var request = new LanczosRequest(
            vectors.Rows, isWarm ? vectors.Rows : 0, Tolerance, isWarm ? WarmSteps : ColdSteps)
        {
            TrustStart = true,
            Seed = monitor.Options.Seed,
        };
        BlockLanczos.Solve(ref this, request, variances, vectors, arena);
        monitor.Evaluations += products;
        double total = floor.Sum();
        for (int row = 0; row < rows.Rows; row++)
        {
            total += Vectors.Dot(rows[row], rows[row]);
        }

        return total;
    }

    public void Apply(Matrix vectors, Matrix images)
    {
        products++;
        ScatterAxes.Multiply(ref data, default, vectors, images);
        for (int row = 0; row < vectors.Rows; row++)
        {
            TensorPrimitives.MultiplyAddEstimate<double>(vectors[row], floor, images[row], images[row]);
        }
    }

    public readonly bool ShouldStop(ReadOnlySpan<double> values, double residual) => false;
}
