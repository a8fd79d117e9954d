namespace FlagTrick;

/// <summary>When a gradient solver has finished.</summary>
/// <param name="Tolerance">The residual to reach.</param>
/// <param name="ByProgress">
/// Whether the residual may also be the cost's relative fall over recent iterations. Near the kinks of a cost the
/// gradient stays large however close the minimum is.
/// </param>
internal readonly record struct Goal(double Tolerance, bool ByProgress = false)
{
    /// <summary>A cost so low that there is no need to go on.</summary>
    public double? Enough { get; init; }

    /// <summary>A size to measure the gradient against, for a cost whose Euclidean gradient vanishes too.</summary>
    public double GradientScale { get; init; }

    /// <summary>What L-BFGS is told of the cost's curvature, if anything.</summary>
    public Curvatures Curvatures { get; init; }

    /// <summary>The iterations over which progress is measured.</summary>
    public const int Window = 20;
}
