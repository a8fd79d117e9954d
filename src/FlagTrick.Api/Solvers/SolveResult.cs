namespace FlagTrick;

/// <summary>How a solve ended.</summary>
public readonly record struct SolveResult
{
    /// <summary>The algorithm that ran.</summary>
    public Solver Solver { get; internal init; }

    /// <summary>Why it stopped.</summary>
    public StopReason Stop { get; internal init; }

    /// <summary>Whether the flag is a solution, as opposed to the best found so far.</summary>
    public bool Converged => Stop is StopReason.ToleranceReached or StopReason.PrecisionReached;

    internal bool WasInterrupted => Stop is StopReason.Cancelled or StopReason.TimeLimit;

    /// <summary>The objective at the flag: a cost, or for a trace ratio the ratio, which is maximised.</summary>
    public double Objective { get; internal init; }

    /// <summary>The iterations, over all starts.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The evaluations of the objective, products with its Hessian, and passes of an eigensolver.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>
    /// The relative distance from a solution. For gradient solvers, the Riemannian gradient's norm over the
    /// Euclidean one's; for fast median flag, the last move in radians; for Newton, the certificate
    /// sum w lambda(A - ratio B) over tr(PA); for eigensolvers, the worst residual. NaN if it was never measured.
    /// </summary>
    public double Residual { get; internal init; }

    /// <summary>
    /// How many basis vectors the data supports. The others are orthonormal but arbitrary, because the data has
    /// no variance along them that double precision can resolve.
    /// </summary>
    public int SupportedDimensions { get; internal init; }
}

/// <summary>The state of a solve after one iteration.</summary>
public readonly record struct SolveProgress
{
    /// <summary>The iterations so far.</summary>
    public int Iteration { get; internal init; }

    /// <summary>
    /// The objective now; a smoothed one while a problem is being smoothed. Completion of noisy rows measures it only
    /// after its last iteration, and gives NaN before.
    /// </summary>
    public double Objective { get; internal init; }

    /// <summary>The residual now; see <see cref="SolveResult.Residual"/>.</summary>
    public double Residual { get; internal init; }
}
