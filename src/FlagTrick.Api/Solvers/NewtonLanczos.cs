namespace FlagTrick;

/// <summary>
/// Newton's method on f(rho) = sum w lambda(A - rho B): take the leading eigenvectors of A - rho B, then their
/// ratio as the next rho. As f is convex and falling, rho rises to the global optimum, where f is zero. Far
/// from it the step is stretched; any rho gives a flag, which is kept only if its ratio is higher.
/// </summary>
/// <remarks>Szwagier and Pennec, Algorithm 4 and eq. 52, after Ngo, Bellalij and Saad (2012).</remarks>
internal struct NewtonLanczos<TPencil>(TPencil pencil, Signature signature, Arena arena)
    where TPencil : struct, IPencil
{
    /// <summary>The residual of the first eigenvectors. It then falls with the square of Newton's step.</summary>
    public const double FirstAccuracy = 1e-3;

    /// <summary>Two ratios this close, relatively, differ only by rounding.</summary>
    private const double EqualRatios = 1e-13;

    private const double DefaultTolerance = 1e-10;

    /// <summary>Up to this order a dense solve is faster than Lanczos.</summary>
    private const int SmallOrder = 256;

    /// <summary>Up to this order an operator that Lanczos is slow on is formed instead.</summary>
    private const int MaxFormedOrder = 4096;

    /// <summary>The residual of the eigenvectors behind a certificate. The ratio's error is its square.</summary>
    private const double FinalAccuracy = 1e-10;

    /// <summary>A stretched step is at most this many times Newton's step.</summary>
    private const double MostStretch = 8;

    /// <summary>Below this residual a plain step converges at once.</summary>
    private const double PlainResidual = 1e-5;

    private bool dense;

    public void Solve(Matrix basis, ref SolveMonitor monitor)
    {
        using Arena.Scope scope = arena.Open();
        var objective = new TraceRatioObjective<TPencil>(pencil, signature, arena);
        Matrix trial = arena.Copy(basis);
        Matrix gradient = arena.TakeLike(basis);
        Matrix images = arena.TakeLike(basis);
        double tolerance = monitor.Options.Tolerance ?? DefaultTolerance;
        double accuracy = FirstAccuracy;
        if (!monitor.Options.WarmStart)
        {
            Leading(0, trial, given: 0, accuracy, ref monitor);
            trial.CopyTo(basis);
        }

        double ratio = objective.Evaluate(basis, gradient, images, out _);
        monitor.Cost = -ratio;
        (double Shift, double Slope) earlier = (double.NaN, double.NaN);
        for (double shift = ratio; !monitor.ShouldStop();)
        {
            bool exact = Leading(shift, trial, trial.Rows, accuracy, ref monitor), isPlain = shift == ratio;
            double next = objective.Evaluate(trial, gradient, images, out double slope);

            // f(rho) = b (next - rho), so this is the certificate relative to tr(PA).
            double residual = next == shift ? 0 : Math.Abs(next - shift) / Math.Max(Math.Abs(next), Math.Abs(shift));
            bool rose = next > ratio;
            if (rose || (exact && isPlain && residual <= EqualRatios))
            {
                trial.CopyTo(basis);
            }

            ratio = Math.Max(ratio, next);
            monitor.Advance(-ratio, residual);
            if (exact && ((residual <= tolerance && (rose || isPlain)) || (!rose && isPlain)))
            {
                monitor.Stop ??= residual <= tolerance ? StopReason.ToleranceReached : StopReason.PrecisionReached;
            }

            accuracy = rose ? Math.Clamp(residual * residual * FirstAccuracy, FinalAccuracy, accuracy) : FinalAccuracy;
            double stretch =
                rose && next > shift && residual > PlainResidual ? Stretch(earlier, shift, slope, next) : 1;
            (earlier, shift) = ((shift, slope), stretch > 1 ? shift + (stretch * (next - shift)) : ratio);
        }

        objective.Evaluate(basis, gradient);
        GradientDriver.Canonicalize(signature.Shape, basis, gradient, arena);
    }

    /// <summary>Writes the leading eigenvectors of A - ratio B.</summary>
    /// <returns>Whether they are accurate enough for a certificate.</returns>
    public bool Leading(double ratio, Matrix vectors, int given, double accuracy, ref SolveMonitor monitor)
    {
        using Arena.Scope scope = arena.Open();
        int order = vectors.Columns;
        Span<double> values = arena.Take(vectors.Rows);
        var shifted = new Shifted(pencil, ratio, ref monitor, arena);
        bool mayForm =
            !pencil.Numerator.IsEmpty || (order <= MaxFormedOrder && 40L * order * order < arena.AvailableBytes);
        dense |= mayForm && (order <= SmallOrder || vectors.Rows > order / 16);
        if (!dense)
        {
            int steps = mayForm ? Math.Max(20, order / (vectors.Rows + 2) / 2) : 200;
            var request = new LanczosRequest(vectors.Rows, given, accuracy, steps) { Seed = monitor.Options.Seed };
            double residual = BlockLanczos.Solve(ref shifted, request, values, vectors, arena);
            dense = residual > accuracy && mayForm && monitor.Stop is null;
            if (!dense)
            {
                return residual <= FinalAccuracy;
            }
        }

        if (pencil.Numerator.IsEmpty)
        {
            BlockLanczos.SolveDense(ref shifted, values, vectors, arena);
            return true;
        }

        monitor.Evaluations++;
        Matrix matrix = arena.Take(order, order);
        for (int row = 0; row < order; row++)
        {
            Vectors.Combine(pencil.Numerator[row], -ratio, pencil.Denominator[row], matrix[row]);
        }

        SymmetricEigen.Leading(matrix, values, vectors, arena);
        return true;
    }

    // Newton's steps fall short while f is strongly curved. This fits f = a + b / (rho + c) to its value and to two
    // slopes, and returns how many of those steps away that model's zero lies.
    private static double Stretch((double Shift, double Slope) earlier, double shift, double slope, double next)
    {
        double flattening = 1 - Math.Sqrt(slope / earlier.Slope);
        double share = (next - shift) * flattening / (shift - earlier.Shift);
        return share > 0 ? 1 / Math.Max(1 - share, 1 / MostStretch) : 1;
    }

    private readonly ref struct Shifted : IBlockOperator
    {
        private readonly TPencil pencil;
        private readonly double ratio;
        private readonly ref SolveMonitor monitor;
        private readonly Arena arena;

        public Shifted(TPencil pencil, double ratio, ref SolveMonitor monitor, Arena arena)
        {
            this.pencil = pencil;
            this.ratio = ratio;
            this.monitor = ref monitor;
            this.arena = arena;
        }

        public void Apply(Matrix vectors, Matrix images)
        {
            using Arena.Scope scope = arena.Open();
            Matrix denominatorImages = arena.TakeLike(images);
            monitor.Evaluations++;
            pencil.Apply(vectors, images, denominatorImages);
            Vectors.AddScaled(images, -ratio, denominatorImages);
        }

        public bool ShouldStop(ReadOnlySpan<double> values, double residual) => monitor.IsInterrupted();
    }
}
