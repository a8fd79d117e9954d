namespace FlagTrick;

/// <summary>What <see cref="CustomProblem.Check"/> found. An error is NaN if the objective was not finite.</summary>
public readonly record struct GradientCheck
{
    /// <summary>What central differences can confirm of a right gradient.</summary>
    private const double GradientLimit = 1e-5;

    /// <summary>Rotating a block changes a sound cost only by rounding.</summary>
    private const double InvarianceLimit = 1e-9;

    /// <summary>A gradient below this share of the cost's scale has no reliable direction.</summary>
    private const double NoDirection = 1e-8;

    /// <summary>A slope's error is measured against at least this share of the cost's scale.</summary>
    private const double SlopeFloor = 1e-6;

    /// <summary>The first step of the finite differences, in radians.</summary>
    private const double LongestStep = 1e-3;

    /// <summary>Below this step, rounding drowns a finite difference.</summary>
    private const double ShortestStep = 1e-8;

    private const int Points = 3;
    private const int Directions = 8;

    /// <summary>
    /// The worst gap between the gradient's slope along a unit tangent and the cost's own, relative to the larger of
    /// that slope and the gradient's norm.
    /// </summary>
    public double GradientError { get; internal init; }

    /// <summary>
    /// The worst relative change of the cost when each block is rotated, which should change nothing.
    /// </summary>
    public double InvarianceError { get; internal init; }

    /// <summary>Whether the gradient error is below 1e-5 and the invariance error below 1e-9.</summary>
    public bool Passed => GradientError < GradientLimit && InvarianceError < InvarianceLimit;

    internal static GradientCheck Run<TObjective>(
        TObjective objective, Signature signature, Workspace workspace, int seed)
        where TObjective : IObjective, allows ref struct
    {
        using Call call = Call.Begin(workspace);
        ArgumentNullException.ThrowIfNull(signature);
        Arena arena = call.Arena;
        Matrix basis = arena.Take(signature.Dimension, signature.Features);
        Matrix gradient = arena.TakeLike(basis);
        Matrix direction = arena.TakeLike(basis);
        Matrix unused = arena.TakeLike(basis);
        var random = new SplitMix(seed);
        double gradientError = 0;
        double invarianceError = 0;
        for (int point = 0; point < Points; point++)
        {
            Bases.Randomize(basis, (long)random.NextBits(), arena);
            double cost = objective.Evaluate(basis, gradient);
            double scale = Math.Max(Math.Abs(cost), Vectors.Norm(gradient.Span));
            RotateBlocks(signature.Shape, basis, direction, point, ref random, arena);
            invarianceError = Math.Max(invarianceError, Relative(objective.Evaluate(direction, unused) - cost, scale));
            TangentSpace.Project(signature.Shape, basis, gradient, arena);
            double norm = Vectors.Norm(gradient.Span);
            for (int trial = 0; trial < Directions; trial++)
            {
                // The first trial runs along the gradient, where a wrong scale factor shows most clearly.
                random.FillGaussian(direction.Span);
                TangentSpace.Project(signature.Shape, basis, direction, arena);
                (trial == 0 && norm > NoDirection * scale ? gradient : direction).CopyTo(direction);
                Vectors.Scale(direction, 1 / Vectors.Norm(direction.Span));
                double error = SlopeError(
                    ref objective,
                    basis,
                    direction,
                    Vectors.Dot(gradient, direction),
                    Math.Max(norm, SlopeFloor * scale),
                    arena);
                gradientError = Math.Max(gradientError, error);
            }
        }

        return new GradientCheck { GradientError = gradientError, InvarianceError = invarianceError };
    }

    // Long steps suffer from curvature and kinks, short ones from rounding; a right gradient agrees at one of them.
    private static double SlopeError<TObjective>(
        ref TObjective objective, Matrix basis, Matrix direction, double slope, double scale, Arena arena)
        where TObjective : IObjective, allows ref struct
    {
        using Arena.Scope scope = arena.Open();
        Matrix moved = arena.TakeLike(basis);
        Matrix unused = arena.TakeLike(basis);
        var curve = new PolarRetraction(basis, direction, arena);
        double best = double.PositiveInfinity;
        for (double step = LongestStep; step > ShortestStep; step /= 20)
        {
            curve.Move(step, moved);
            double ahead = objective.Evaluate(moved, unused);
            curve.Move(-step, moved);
            double measured = (ahead - objective.Evaluate(moved, unused)) / (2 * step);
            best = Math.Min(best, Relative(measured - slope, Math.Max(scale, Math.Abs(measured))));
        }

        return best;
    }

    // A block of one vector can only change sign, so at the first test point every such block is negated.
    private static void RotateBlocks(
        FlagShape shape, Matrix basis, Matrix result, int point, ref SplitMix random, Arena arena)
    {
        for (int level = 0; level < shape.Dimensions.Length; level++)
        {
            using Arena.Scope scope = arena.Open();
            (int first, int count) = shape.Block(level);
            Matrix rotation = arena.Take(count, count);
            Bases.Randomize(rotation, (long)random.NextBits(), arena);
            rotation[0, 0] = count == 1 && point == 0 ? -1 : rotation[0, 0];
            Product.Set(rotation, basis.Slice(first, count), result.Slice(first, count));
        }
    }

    private static double Relative(double difference, double scale) =>
        difference == 0 ? 0 : Math.Abs(difference) / scale;
}
