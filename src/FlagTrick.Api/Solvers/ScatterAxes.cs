namespace FlagTrick;

/// <summary>What a pass finds of a weighting's cost.</summary>
/// <param name="Cost">The cost.</param>
/// <param name="Smoothed">The cost with Huber smoothing below the weighting's floor.</param>
/// <param name="TouchesRows">Whether a row all but lies on the flag.</param>
internal readonly record struct PassCost(double Cost, double Smoothed, bool TouchesRows);

/// <summary>
/// The leading eigenvectors of the rows' weighted scatter: formed and solved densely, or left implicit.
/// </summary>
internal static class ScatterAxes
{
    /// <summary>The residual of axes that only start an iterative solver.</summary>
    private const double StartTolerance = 3e-2;

    /// <summary>Beyond this order the scatter is formed only if the wanted vectors nearly fill the space.</summary>
    private const int MaxDenseOrder = 2048;

    /// <summary>A solve in floats that has not converged after this many Lanczos steps goes on in doubles.</summary>
    private const int MostSingleSteps = 100;

    /// <summary>A sample takes every k-th row, with k from 5 to 31, and has at least SampleRows rows.</summary>
    private const int SampleRows = 3500, LeastSampleStep = 5, MostSampleStep = 31;

    /// <summary>A sample's axes differ from the table's by about this, so it is solved no further.</summary>
    private const double SampleTolerance = 3e-2;

    private const int SampleSteps = 8;

    /// <summary>
    /// Fills the values and the vectors. Given PCA's cost coefficients, Lanczos steps count as the solve's iterations.
    /// </summary>
    /// <returns>The worst relative residual of the wanted pairs.</returns>
    public static double Solve(
        ref RowData data,
        RowWeighting weighting,
        LanczosRequest request,
        Span<double> values,
        Matrix vectors,
        ref SolveMonitor monitor,
        ReadOnlySpan<double> costCoefficients = default)
    {
        if (request.Given == 0 && weighting.Flag.IsEmpty && SampleStep(data, request, vectors.Rows) is > 1 and int step)
        {
            // The sample's work is no iteration of the solve, but it keeps to the solve's deadline.
            RowData sample = data.Part(data.Samples.Rows.Data.Every(step));
            SolveMonitor uncounted = monitor;
            LanczosRequest rough = request with { Tolerance = SampleTolerance, MaxSteps = SampleSteps };
            SolveOnce(ref sample, default, rough, values, vectors, ref uncounted, default);
            data.IsSingle &= SinglePrecision.Resolves(values[..request.Wanted]);
            request = request with { Given = vectors.Rows, IsRoughStart = true };
        }

        if (request.Given == 0 && weighting.Flag.IsEmpty && SparseStart.TryFind(data, request, vectors, ref monitor))
        {
            request = request with { Given = vectors.Rows, TrustStart = true };
        }

        double residual = SolveOnce(ref data, weighting, request, values, vectors, ref monitor, costCoefficients);
        bool isStuck = residual > request.Tolerance && request.MaxSteps > MostSingleSteps;
        if (data.IsSingle && monitor.Stop is null && (isStuck || !SinglePrecision.Resolves(values[..request.Wanted])))
        {
            data.IsSingle = false;
            request = request with
            {
                Given = request.Wanted,
                Tolerance = costCoefficients.IsEmpty ? request.Tolerance : monitor.EigenTolerance,
            };
            return SolveOnce(ref data, weighting, request, values, vectors, ref monitor, costCoefficients);
        }

        return residual;
    }

    /// <summary>Whether forming the scatter is likely to be faster than Lanczos.</summary>
    public static bool PrefersDense(long count, int features, LanczosRequest request, int vectors)
    {
        (double dense, double step) = Flops(count, features, request, vectors);
        return MayForm(count, features) && dense <= (2 - (1.5 * Math.Log10(request.Tolerance))) * step;
    }

    /// <summary>The whole scatter, in the caller's arena scope.</summary>
    public static Matrix Form(ref RowData data, RowWeighting weighting = default, Matrix classMeans = default)
    {
        Require.InRange(data.Features, 1, WeightedScatter.MaxFeatures, "The number of features of a scatter matrix");
        weighting = weighting with { SingleFlag = TwinMatrix.Of(weighting.Flag, data.IsSingle, data.Arena).Singles };
        var kernel = new WeightedScatter(
            weighting, data.Features, TwinMatrix.Of(classMeans, data.IsSingle, data.Arena), data.IsSingle);
        Matrix sums = data.Arena.Take(1, kernel.SumLength);
        data.Sum(kernel, sums, inSingles: data.IsSingle);
        Matrix scatter = kernel.Scatter(sums);
        scatter.MirrorLower();
        return scatter;
    }

    /// <summary>One pass that multiplies vectors by the weighted scatter.</summary>
    public static PassCost Multiply(ref RowData data, RowWeighting weighting, Matrix vectors, Matrix images)
    {
        using Arena.Scope scope = data.Arena.Open();
        if (data.Samples.IsSparse)
        {
            return CostOf(SparseScatterProduct.Multiply(data.Sparse, weighting, vectors, images, data.Arena));
        }

        Matrix center = data.DeferrableCenter(needsNorms: !weighting.Flag.IsEmpty);
        weighting = weighting with
        {
            Deferred = DeferredCenter.Of(center, weighting.Flag, data.Arena),
            SingleFlag = TwinMatrix.Of(weighting.Flag, data.IsSingle, data.Arena).Singles,
        };
        var operand = TwinMatrix.Of(vectors, data.IsSingle, data.Arena);
        var kernel = new ScatterProduct(weighting, operand, DeferredCenter.Of(center, vectors, data.Arena));
        Matrix sums = data.Arena.Take(1, kernel.SumLength);
        data.Sum(kernel, sums, deferCenter: !center.IsEmpty, inSingles: data.IsSingle);
        kernel.Finish(sums);
        kernel.Images(sums).CopyTo(images);
        return CostOf(sums);
    }

    /// <summary>The principal axes, as the start of an iterative solver, which needs them only roughly.</summary>
    /// <returns>How many of them the data supports.</returns>
    public static int Start(ref RowData data, Matrix basis, ref SolveMonitor monitor)
    {
        using Arena.Scope scope = data.Arena.Open();
        Span<double> values = data.Arena.Take(basis.Rows);
        var request = new LanczosRequest(basis.Rows, 0, StartTolerance, MaxSteps: 30) { Seed = monitor.Options.Seed };
        Solve(ref data, default, request, values, basis, ref monitor);
        return Bases.CountResolved(values);
    }

    /// <summary>How many dimensions of a basis's span the rows vary in, for a solve with no cold start.</summary>
    public static int CountSupported(ref RowData data, Matrix basis)
    {
        using Arena.Scope scope = data.Arena.Open();
        Matrix images = data.Arena.TakeLike(basis);
        Matrix reduced = data.Arena.Take(basis.Rows, basis.Rows);
        Span<double> variances = data.Arena.Take(basis.Rows);
        Multiply(ref data, default, basis, images);
        Product.Dots(images, basis, reduced);
        reduced.MirrorLower();
        SymmetricEigen.Leading(reduced, variances, default, data.Arena);
        return Bases.CountResolved(variances);
    }

    private static PassCost CostOf(Matrix sums)
    {
        double cost = sums[0, RowWeighting.CostSlot];
        return new PassCost(cost, cost + sums[0, RowWeighting.SmoothingSlot], sums[0, RowWeighting.TouchedSlot] > 0);
    }

    private static double SolveOnce(
        ref RowData data,
        RowWeighting weighting,
        LanczosRequest request,
        Span<double> values,
        Matrix vectors,
        ref SolveMonitor monitor,
        ReadOnlySpan<double> costCoefficients)
    {
        Arena arena = data.Arena;
        int order = data.Features;
        bool mayForm = !data.Samples.IsSparse && MayForm(data.Count, order)
            && data.Peers.All(24.0 * order * order < arena.AvailableBytes);
        if (!mayForm || !PrefersDense(data.Count, order, request, vectors.Rows))
        {
            // A flat spectrum can make Lanczos slow. Giving up at twice the dense cost bounds the loss.
            (double dense, double step) = Flops(data.Count, order, request, vectors.Rows);
            double budget = Math.Min(request.MaxSteps, mayForm ? 2 * dense / step : double.PositiveInfinity);
            var scatter = new ImplicitScatter(data, weighting, ref monitor, costCoefficients);
            double residual = BlockLanczos.Solve(
                ref scatter,
                request with
                {
                    MaxSteps = (int)(data.IsSingle ? Math.Min(budget, MostSingleSteps) : budget),
                    PerValue = true,
                    IsSingle = data.IsSingle,
                },
                values,
                vectors,
                arena);
            if (residual <= request.Tolerance || !mayForm || monitor.Stop is not null)
            {
                return residual;
            }
        }

        using Arena.Scope scope = arena.Open();
        monitor.Evaluations++;
        SymmetricEigen.Leading(Form(ref data, weighting), values, vectors, arena);
        return 0;
    }

    private static bool MayForm(long count, int features) =>
        features <= Math.Min(MaxDenseOrder, Math.Max(96, 2.0 * count));

    // The flops of a dense solve and of one Lanczos step. Tridiagonal reduction and restarts run slower than
    // products, so their flops are weighted up.
    private static (double Dense, double Step) Flops(long count, double order, LanczosRequest request, int vectors)
    {
        double block = Math.Max(vectors, request.Wanted + 2);
        return ((count + (5 * order)) * order * order, ((5.0 * count) + (200 * block)) * order * block);
    }

    // How far apart the rows of a starting sample lie; at most 1 if a sample would not pay.
    private static int SampleStep(in RowData data, LanczosRequest request, int vectors)
    {
        Samples samples = data.Samples;
        int step = (int)Math.Min(data.Count / Math.Max(SampleRows, 100L * vectors), MostSampleStep);
        bool pays = step >= LeastSampleStep && !PrefersDense(data.Count, data.Features, request, vectors);
        return pays && !samples.IsSparse && samples.Source is null && samples.Weights.IsEmpty && !data.Peers.Exist
            ? step
            : 1;
    }

    private ref struct ImplicitScatter : IBlockOperator
    {
        private readonly RowWeighting weighting;
        private readonly ref SolveMonitor monitor;
        private readonly ReadOnlySpan<double> reported;
        private RowData data;

        public ImplicitScatter(
            RowData data, RowWeighting weighting, ref SolveMonitor monitor, ReadOnlySpan<double> reported)
        {
            this.data = data;
            this.weighting = weighting;
            this.monitor = ref monitor;
            this.reported = reported;
        }

        public void Apply(Matrix vectors, Matrix images)
        {
            monitor.Evaluations++;
            Multiply(ref data, weighting, vectors, images);
        }

        public readonly bool ShouldStop(ReadOnlySpan<double> values, double residual) =>
            monitor.AfterLanczosStep(
                !reported.IsEmpty, data.TotalSquares - Vectors.Dot(values[..reported.Length], reported), residual);
    }
}
