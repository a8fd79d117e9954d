namespace FlagTrick;

/// <summary>A regressor's Gaussian voter: least squares on each level's coordinates.</summary>
internal sealed class LinearVoter : Voter
{
    /// <summary>The ridge, as a share of the mean variance. It only guards against a singular covariance.</summary>
    private const double Ridge = 1e-9;

    private readonly double[][] slopes;
    private readonly double[] mean;
    private readonly double unit, intercept, targetUnit;

    public LinearVoter(VoterContext context)
        : base("gaussian", context.Model.Signature.Dimensions.Length)
    {
        using var arena = new Arena();
        TrainingSet training = context.Training;
        Matrix points = training.Centered(arena, out mean, out unit);
        Matrix factor =
            training.Covariance(points, Sampler.All(training.Count), new double[mean.Length], arena);
        Cholesky.FactorWithRidge(factor, Ridge * Math.Max(ClassScatters.Trace(factor) / mean.Length, Ridge));
        intercept = training.Prior()[0];
        Matrix products = training.Products(points, out targetUnit, arena);

        Cholesky.SolveLower(factor, products);
        slopes = Array.ConvertAll(context.Model.Signature.Dimensions.ToArray(), level =>
        {
            Matrix leading = arena.Copy(products.Slice(0, 1, 0, level));
            Cholesky.SolveUpper(factor.Slice(0, level, 0, level), leading, arena);
            return leading[0].ToArray();
        });
    }

    public override void Predict(ReadOnlySpan<double> row, ReadOnlySpan<double> coordinates, Span<double> ballots)
    {
        for (int level = 0; level < slopes.Length; level++)
        {
            double sum = 0;
            for (int axis = 0; axis < slopes[level].Length; axis++)
            {
                sum += slopes[level][axis] * ((coordinates[axis] * unit) - mean[axis]);
            }

            ballots[level] = intercept + (sum / targetUnit);
        }
    }

    public override IEnumerable<Node> Describe(ServingGraph graph, Node row, Node coordinates)
    {
        Node point = (coordinates * unit) - mean;
        return slopes.Select(level => (point.Prefix(level.Length).Dots(level) / targetUnit) + intercept);
    }

    public override void Write(ModelWriter writer, bool isOnlyVoter) => writer.Part(StudentVoter.Part);
}
