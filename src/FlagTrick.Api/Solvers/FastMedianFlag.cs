namespace FlagTrick;

/// <summary>
/// Fast median flag: weight each row by its inverse residual, and move to the leading eigenvectors of the weighted
/// scatter. An exact step does just that. The cheap steps after it cost one fused pass each, and are kept only if
/// they lower the smoothed cost; when they stop paying, an exact step follows.
/// </summary>
internal ref struct FastMedianFlag
{
    private const int MixingDepth = 5;
    private const int MaxReleases = 3;
    private const double ReleaseFloor = 1e-4;

    /// <summary>Cheap steps in a row that may fail to halve the residual.</summary>
    private const int Patience = 8;

    private readonly FlagShape shape;
    private readonly Arena arena;
    private readonly Matrix axes;
    private readonly Matrix spectrum;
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
        axes = arena.Take(Math.Min(basis.Columns, basis.Rows + Math.Clamp(basis.Rows, 3, 6)), basis.Columns);
        spectrum = arena.Take(1, axes.Rows);
        current = new Iterate(arena.TakeLike(basis), arena.TakeLike(basis));
        trial = new Iterate(arena.TakeLike(basis), arena.TakeLike(basis));
    }

    // Near a smooth minimum the decrease is the square of the move. Near inliers with no noise it is only
    // proportional, and there this asks for the extra steps that recover the subspace exactly.
    private readonly double NegligibleDecrease =>
        Math.Max(100 * monitor.Tolerance * monitor.Tolerance, 4 * Rounding.Epsilon) * current.Pass.Smoothed;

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
        Converge(basis, RowObjective.DefaultFloor);
        current.Basis.CopyTo(basis);

        // A row that the flag happens to touch gets so much weight that every move looks negligible, even where
        // leaving it would pay. Smoothing more lets go of such rows, and the true ones are then found again.
        double exactFit = 1e-9 * Math.Sqrt(objective.Data.TotalSquares * objective.Data.TotalWeight);
        for (int round = 0;
            round < MaxReleases && monitor.HasConverged && current.Pass.TouchesRows && monitor.Cost > exactFit;
            round++)
        {
            (double cost, double residual, StopReason? stop) = (monitor.Cost, monitor.Residual, monitor.Stop);
            Converge(basis, ReleaseFloor);
            Converge(current.Basis, ReleaseFloor / 100);
            Converge(current.Basis, RowObjective.DefaultFloor);
            if (current.Pass.Cost > cost * (1 - 1e-11))
            {
                (monitor.Cost, monitor.Residual, monitor.Stop) = (
                    cost, residual, monitor.WasInterrupted ? monitor.Stop : stop);
                objective.Pass(basis, current.Images);
                return;
            }

            current.Basis.CopyTo(basis);
        }
    }

    private void Converge(Matrix start, double floor)
    {
        objective.Floor = floor;
        monitor.Stop = null;
        start.CopyTo(trial.Basis);
        current.Pass = new PassCost(0, double.PositiveInfinity, false);
        TryAccept();
        for (int given = start.Rows; !monitor.ShouldStop(); given = axes.Rows)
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
        double accuracy = Math.Clamp(
            0.1 * SpectralStep.RelativeResidual(current.Basis, current.Images, arena), 1e-12, 3e-2);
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
        if (!TryAccept())
        {
            monitor.Residual = move;
            monitor.Stop ??= move <= monitor.Tolerance ? StopReason.ToleranceReached : StopReason.PrecisionReached;
            return;
        }

        monitor.Advance(bestCost, move);
        if (before - current.Pass.Smoothed <= NegligibleDecrease && move <= monitor.Tolerance)
        {
            monitor.Stop ??= StopReason.ToleranceReached;
        }
        else if (before - current.Pass.Smoothed <= Rounding.Epsilon * before)
        {
            // The flag moved at no gain, along directions that the cost does not determine.
            monitor.Stop ??= StopReason.PrecisionReached;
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
            && model.TryCompute(current.Basis, current.Images, objective.Coefficients, step, out double gain))
        {
            double move = Vectors.Norm(step.Span);
            if (move <= monitor.Tolerance && gain <= NegligibleDecrease)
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
        if (!(trial.Pass.Smoothed <= current.Pass.Smoothed * (1 + (8 * Rounding.Epsilon))))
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
