namespace FlagTrick;

/// <summary>
/// Fast median flag: weight each row by its inverse residual, and move to the leading eigenvectors of the weighted
/// scatter. An exact step does just that. The cheap steps after it cost one fused pass each, and are kept only if they
/// lower the smoothed cost; when they stop paying, an exact step follows. The rules for stopping are in
/// <see cref="MedianFlagStopping"/>.
/// </summary>
/// <remarks>
/// Szwagier and Pennec, Algorithm 3 and Proposition 18, after Lerman and Maunu (2018). The smoothed cost
/// is eq. 34 of Szwagier and Pennec.
/// </remarks>
internal ref struct FastMedianFlag
{
    private const int MixingDepth = 5;
    private const int MaxReleases = 3;
    private const double ReleaseFloor = 1e-4;

    /// <summary>Cheap steps in a row that may fail to halve the residual.</summary>
    private const int Patience = 8;

    /// <summary>The range of residuals to which an exact step solves an implicit scatter.</summary>
    private const double FinestAccuracy = 1e-12, CoarsestAccuracy = 3e-2;

    private readonly FlagShape shape;
    private readonly Arena arena;
    private readonly Matrix axes;
    private readonly Matrix spectrum;
    private MedianFlagStopping stopping;
    private RowObjective objective;
    private SolveMonitor monitor;
    private Iterate current;
    private Iterate trial;
    private double bestCost;

    private FastMedianFlag(RowObjective objective, FlagShape shape, Matrix basis, SolveMonitor monitor)
    {
        this.objective = objective;
        this.shape = shape;
        this.monitor = monitor;
        arena = objective.Data.Arena;

        // The further axes tell the cheap steps the spectrum just beyond the flag, which is dense for a wide one.
        int further = Math.Max(Math.Clamp(basis.Rows, 3, 6), basis.Rows / 2);
        axes = arena.Take(Math.Min(basis.Columns, basis.Rows + further), basis.Columns);
        spectrum = arena.Take(1, axes.Rows);
        current = new Iterate(arena.TakeLike(basis), arena.TakeLike(basis));
        trial = new Iterate(arena.TakeLike(basis), arena.TakeLike(basis));
    }

    private readonly double RowSize => objective.CostScale;

    public static SolveResult Solve(RowObjective objective, Signature signature, Matrix basis, in SolveOptions options)
    {
        Arena arena = objective.Data.Arena;
        SolveMonitor monitor = objective.Monitor(options);
        int supported = options.WarmStart ? 0 : ScatterAxes.Start(ref objective.Data, basis, ref monitor);
        var solver = new FastMedianFlag(objective, signature.Shape, basis, monitor);
        var starts = new BestStart(basis, options, arena);
        do
        {
            solver.Run(basis);
        }
        while (starts.Next(ref solver.monitor));

        Matrix images = solver.current.Images;
        if (options.Restarts > 0)
        {
            objective.Pass(basis, images);
        }

        Vectors.Scale(images.Span, -1);
        supported = Math.Max(supported, GradientDriver.Canonicalize(signature.Shape, basis, images, arena));
        return solver.monitor.Result(Solver.FastMedianFlag, objective.ConfirmSupported(supported, basis, options));
    }

    private void Run(Matrix basis)
    {
        bestCost = double.PositiveInfinity;
        if (objective.Data.IsSingle && TrySingles(basis))
        {
            return;
        }

        stopping = new(monitor.Tolerance, RowSize, isSingle: false);
        Converge(basis, RowObjective.DefaultFloor);
        current.Basis.CopyTo(basis);

        // A row that happens to lie on the flag gets so much weight that every move looks negligible, even one that
        // would lower the cost. A release smooths more to let such rows go; the true inliers are then found again.
        for (int round = 0; round < MaxReleases && stopping.MayBeHeld(monitor.Stop, current.Pass); round++)
        {
            (double cost, double residual, StopReason? stop) = (monitor.Cost, monitor.Residual, monitor.Stop);
            Converge(basis, ReleaseFloor);
            Converge(current.Basis, ReleaseFloor / 100);
            Converge(current.Basis, RowObjective.DefaultFloor);
            if (!MedianFlagStopping.ReleasePaid(cost, current.Pass.Cost))
            {
                // A release that a limit cut short has not shown that the flag is a minimum.
                bool wasCut = monitor.WasInterrupted || monitor.Stop == StopReason.IterationLimit;
                (monitor.Cost, monitor.Residual, monitor.Stop) = (cost, residual, wasCut ? monitor.Stop : stop);
                objective.Pass(basis, current.Images);
                return;
            }

            current.Basis.CopyTo(basis);
        }
    }

    // Solves in floats. If they cannot resolve the flag, it leaves it as the start of a solve in doubles.
    private bool TrySingles(Matrix basis)
    {
        double tolerance = monitor.Options.Tolerance ?? (SinglePrecision.Tolerance * Math.Sqrt(basis.Rows));
        stopping = new(tolerance, RowSize, isSingle: true);
        Converge(basis, RowObjective.DefaultFloor);
        current.Basis.CopyTo(basis);
        if (monitor.WasInterrupted || monitor.Stop == StopReason.IterationLimit)
        {
            return true;
        }

        return objective.Data.IsSingle &= monitor.HasConverged && !NeedsDoubles();
    }

    private readonly bool NeedsDoubles() =>
        stopping.IsSingle
        && (!objective.Data.IsSingle
            || current.Pass.TouchesRows
            || !SinglePrecision.ResolvesResiduals(current.Pass.Cost * current.Pass.Cost, RowSize * RowSize));

    private void Converge(Matrix start, double floor)
    {
        objective.Floor = floor;
        monitor.Stop = null;
        start.CopyTo(trial.Basis);
        current.Pass = new PassCost(0, double.PositiveInfinity, false);
        TryAccept();
        for (int given = start.Rows; !monitor.ShouldStop() && !NeedsDoubles(); given = axes.Rows)
        {
            TakeExactStep(given);
            TakeCheapSteps();
        }

        monitor.Cost = current.Pass.Cost;
    }

    private void TakeExactStep(int given)
    {
        // An implicit scatter is solved only as far as will clearly improve on the current flag.
        int dimension = current.Basis.Rows;
        double residual = SpectralStep.RelativeResidual(current.Basis, current.Images, arena);
        double accuracy = Math.Clamp(0.1 * residual, FinestAccuracy, CoarsestAccuracy);
        var request = new LanczosRequest(dimension, given, accuracy, MaxSteps: 10)
        {
            TrustStart = true,
            Seed = monitor.Options.Seed,
        };
        current.Basis.CopyTo(axes);
        ScatterAxes.Solve(
            ref objective.Data, objective.Weighting(current.Basis), request, spectrum[0], axes, ref monitor);
        axes.Slice(0, dimension).CopyTo(trial.Basis);
        double move = Angles.Movement(shape, current.Basis, trial.Basis, arena);
        double before = current.Pass.Smoothed;
        if (TryAccept())
        {
            monitor.Advance(bestCost, move);
            monitor.Stop ??= stopping.AfterStep(move, before, current.Pass.Smoothed);
        }
        else
        {
            monitor.Residual = move;
            monitor.Stop ??= stopping.AfterRejection(move, before, trial.Pass.Smoothed);
        }
    }

    private void TakeCheapSteps()
    {
        using Arena.Scope scope = arena.Open();
        var model = new SpectralStep(shape, axes, spectrum, arena);
        var mixer = new AndersonMixer(MixingDepth, current.Basis.Span.Length, arena);
        Matrix step = arena.TakeLike(current.Basis);
        double goal = double.PositiveInfinity;
        int waited = 0;
        while (monitor.Stop is null
            && !NeedsDoubles()
            && model.TryCompute(current.Basis, current.Images, objective.Coefficients, step, out double gain))
        {
            double move = Vectors.Norm(step.Span);
            if (stopping.HasSettled(move, gain, current.Pass.Smoothed))
            {
                monitor.Residual = move;
                monitor.Stop = StopReason.ToleranceReached;
                return;
            }

            (goal, waited) = move <= goal ? (move / 2, 0) : (goal, waited + 1);
            if (waited > Patience || monitor.ShouldStop())
            {
                return;
            }

            Vectors.Combine(current.Basis, 1, step, trial.Basis);
            bool mixed = mixer.Mix(step, trial.Basis);
            GramSchmidt.Run(trial.Basis, 0, arena);
            if (TryAccept())
            {
                monitor.Advance(bestCost, move);
            }
            else if (mixed)
            {
                mixer.Reset();
            }
            else
            {
                return;
            }
        }
    }

    private bool TryAccept()
    {
        monitor.Evaluations++;
        trial.Pass = objective.Pass(trial.Basis, trial.Images);
        if (!stopping.Accepts(current.Pass.Smoothed, trial.Pass.Smoothed))
        {
            return false;
        }

        (current, trial) = (trial, current);
        bestCost = Math.Min(bestCost, current.Pass.Cost);
        return true;
    }

    private struct Iterate(Matrix basis, Matrix images)
    {
        public readonly Matrix Basis = basis;
        public readonly Matrix Images = images;
        public PassCost Pass;
    }
}
