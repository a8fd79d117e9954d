using System.Text.Json.Serialization;

namespace FlagTrick;

/// <summary>How to solve. The default value gives every default.</summary>
/// <remarks>
/// Reaching a limit is not an error: the solve keeps its best flag, and <see cref="SolveResult.Stop"/> says why it
/// ended.
/// </remarks>
/// <example>
/// <code>
/// var signature = new Signature(features: 13, [1, 2, 5]);
/// double[] basis = new double[signature.BasisLength];
/// using Workspace workspace = WorkspacePool.Shared.Rent();
/// var options = new SolveOptions { Solver = Solver.Lbfgs, TimeLimit = TimeSpan.FromMilliseconds(5) };
/// bool converged = RobustProblem.Solve(rows, signature, basis, workspace, options).Converged;
/// </code>
/// </example>
public struct SolveOptions
{
    /// <summary>The algorithm. One that does not fit the problem is an error.</summary>
    public Solver Solver { get; set; }

    /// <summary>Starts from the flag in the basis buffer, which must be orthonormal.</summary>
    public bool WarmStart { get; set; }

    /// <summary>The cap on iterations from each start; 1000 by default, and 5000 for spectral problems.</summary>
    public int? MaxIterations { get; set; }

    /// <summary>
    /// The <see cref="SolveResult.Residual"/> at which to stop, between 0 and 1. By default 1e-10 for Newton,
    /// 1e-4 for corrupted cells, 3e-5 for PCA of many sparse entries, 1e-5 for sparse spectral clustering and for
    /// products in single precision, 0.02 for the detector, and 1e-7 otherwise. Completion of noisy rows stops at
    /// 0.01, or 3e-4 if they are sparse, even if less is asked.
    /// </summary>
    public double? Tolerance { get; set; }

    /// <summary>
    /// Takes every product in <see cref="double"/>. By default PCA, robust and whitened LDA fits of large tables of
    /// <see cref="float"/> take them in single precision, where that keeps the objective within 1e-6. A
    /// <see cref="Tolerance"/> below 1e-5 also asks for doubles.
    /// </summary>
    public bool DoublePrecision { get; set; }

    /// <summary>A limit on the solve's duration, checked after each iteration.</summary>
    /// <remarks><see cref="Timeout.InfiniteTimeSpan"/> is the same as null.</remarks>
    public TimeSpan? TimeLimit { get; set => field = value == Timeout.InfiniteTimeSpan ? null : value; }

    /// <summary>
    /// Ends the solve with <see cref="StopReason.Cancelled"/> after the current iteration. Nothing is thrown.
    /// </summary>
    [JsonIgnore]
    public CancellationToken Cancellation { get; set; }

    /// <summary>Told of each iteration, on the calling thread. An exception from it ends the solve.</summary>
    [JsonIgnore]
    public IProgress<SolveProgress>? Observer { get; set; }

    /// <summary>How many more starts to try, from random flags, keeping the best. Global solvers ignore it.</summary>
    public int Restarts { get; set; }

    /// <summary>The seed of every random choice that can change a result: starts, samples and folds.</summary>
    public int Seed { get; set; }

    internal readonly void Validate()
    {
        Require.Defined(Solver);
        Require.InRange(MaxIterations ?? 0, 0, int.MaxValue, nameof(MaxIterations));
        Require.InRange(Restarts, 0, int.MaxValue);
        if (Tolerance is double tolerance and not (>= 0 and < 1))
        {
            Require.OutOfRange(nameof(Tolerance), tolerance, $"at least 0 and below 1");
        }

        if (TimeLimit is TimeSpan limit && limit < TimeSpan.Zero)
        {
            Require.OutOfRange(nameof(TimeLimit), limit, $"at least zero");
        }
    }

    /// <summary>The solver to run on a problem whose own best is given.</summary>
    internal readonly Solver Choose(Solver best, string problem)
    {
        Validate();
        return Solver == Solver.Automatic || Solver == best ? best
            : Solver is >= Solver.Descent and <= Solver.TrustRegion ? Solver
            : throw Require.Error(
                nameof(Solver), $"{nameof(Solver)} {Solver} does not apply to {problem}; its default is {best}.");
    }
}
