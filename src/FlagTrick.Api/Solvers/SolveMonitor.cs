namespace FlagTrick;

/// <summary>Counts a solve's work, tells the observer, and applies the limits that all solvers share.</summary>
internal struct SolveMonitor(SolveOptions options, int defaultIterations = 1000, Peers peers = default)
{
    public const double DefaultTolerance = 1e-7;

    /// <summary>No eigensolver's relative residual falls below this in double precision.</summary>
    private const double FinestResidual = 1e-14;

    private readonly Deadline deadline = Deadline.After(options.TimeLimit, options.Cancellation);
    private int earlierIterations;

    public readonly SolveOptions Options => options;

    public readonly double Tolerance => options.Tolerance ?? DefaultTolerance;

    /// <summary>The tolerance, raised to what an eigensolver can reach.</summary>
    public readonly double EigenTolerance => Math.Max(Tolerance, FinestResidual);

    /// <summary>A solver's cost times this, twice if squared, is the caller's objective.</summary>
    public double CostUnit { get; set; } = 1;

    /// <summary>Whether the unit applies twice. Its square might overflow where the objective does not.</summary>
    public bool IsSquared { get; set; }

    /// <summary>
    /// The size of the terms in a cost that can cancel to zero, and so sets the size of its rounding.
    /// </summary>
    public double TermSize { get; init; }

    public int Iterations { get; private set; }

    public long Evaluations { get; set; }

    public double Cost { get; set; }

    public double Residual { get; set; } = double.NaN;

    public StopReason? Stop { get; set; }

    public readonly bool HasConverged => Stop is StopReason.ToleranceReached or StopReason.PrecisionReached;

    public readonly bool WasInterrupted => Stop is StopReason.Cancelled or StopReason.TimeLimit;

    /// <summary>Why a deadline that has passed did so.</summary>
    public static StopReason Reason(Deadline deadline) =>
        deadline.Cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit;

    /// <summary>Records a finished iteration.</summary>
    public void Advance(double cost, double residual)
    {
        Iterations++;
        Cost = cost;
        Residual = residual;
        if (options.Observer is { } observer)
        {
            using Cutoff.Scope paused = Cutoff.Suspend();
            observer.Report(new SolveProgress { Iteration = Iterations, Objective = Objective(), Residual = residual });
        }
    }

    /// <summary>Whether the solve has ended, or may not take another iteration.</summary>
    public bool ShouldStop()
    {
        if (Stop is null
            && !IsInterrupted()
            && Iterations - earlierIterations >= (options.MaxIterations ?? defaultIterations))
        {
            Stop = StopReason.IterationLimit;
        }

        return Stop is not null;
    }

    /// <summary>
    /// Ends a step of a solver that measures its cost only after its last, and returns whether this was that step.
    /// The caller then records it with <see cref="Advance"/>.
    /// </summary>
    /// <param name="residual">The step's relative change.</param>
    /// <param name="leastTolerance">A smaller change is lost in sampling noise, so no tolerance asks for it.</param>
    public bool IsLastStep(double residual, double leastTolerance)
    {
        Residual = residual;
        Stop ??= residual <= Math.Max(Tolerance, leastTolerance) ? StopReason.ToleranceReached
            : Iterations + 1 >= (options.MaxIterations ?? defaultIterations) ? StopReason.IterationLimit
            : null;
        if (Stop is not null || IsInterrupted())
        {
            return true;
        }

        Advance(double.NaN, residual);
        return false;
    }

    /// <summary>Whether Lanczos should stop. Its steps are iterations only when they are the whole solve.</summary>
    public bool AfterLanczosStep(bool isWholeSolve, double cost, double residual)
    {
        if (!isWholeSolve)
        {
            return IsInterrupted();
        }

        Advance(cost, residual);
        return ShouldStop();
    }

    /// <summary>Checks cancellation and the clock, in every process at once.</summary>
    public bool IsInterrupted()
    {
        Stop = peers.Agree(deadline.HasPassed ? Reason(deadline) : null) ?? Stop;
        return WasInterrupted;
    }

    /// <summary>Gives a new start its own allowance of iterations.</summary>
    public void BeginStart()
    {
        earlierIterations = Iterations;
        Stop = null;
    }

    public readonly SolveResult Result(Solver solver, int supportedDimensions) =>
        new()
        {
            Solver = solver,
            Stop = Stop ?? StopReason.ToleranceReached,
            Objective = Objective(),
            Iterations = Iterations,
            Evaluations = Evaluations,
            Residual = Residual,
            SupportedDimensions = supportedDimensions,
        };

    private readonly double Objective() => Cost * CostUnit * (IsSquared ? CostUnit : 1);
}
