namespace FlagTrick;

/// <summary>
/// Domain adaptation: the flag on which a source and a target look most alike, by the maximum mean discrepancy
/// under a Gaussian kernel. Both domains are rows in memory, with the same centre and scale if they have any.
/// An evaluation takes time of order n^2 q, and memory of order n q.
/// </summary>
/// <remarks>
/// The cost sums s_i s_j exp(-(x_i - x_j)'P(x_i - x_j) / (2 width^2)), where s is 1/n on the source and -1/n on the
/// target. Any two tables look alike along a constant feature, which is of no use, so the search keeps to the leading
/// principal components. Unless their number is given, it also stops once the discrepancy is within sampling noise.
/// There can be many local minima of nearly equal cost, among which rounding decides, so rescaled or shuffled rows may
/// give another flag. Restarts make that rare.
/// </remarks>
public static class AdaptationProblem
{
    /// <summary>The search only has to lie among the leading components, so they may be rough.</summary>
    private const double FrameTolerance = 1e-4;

    /// <summary>By default the search is in this many components for each dimension of the flag.</summary>
    private const double SearchRatio = 1.5;

    /// <summary>
    /// Finds a local minimum, by a trust region from nested PCA of both domains unless the options say otherwise.
    /// Unless a search dimension or compactness is given, it also stops once the discrepancy is no more than two
    /// samples of one domain would show.
    /// </summary>
    public static SolveResult Solve(
        Samples source,
        Samples target,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in AdaptationSettings settings = default,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        source = source.ToDense(call.Arena);
        target = target.ToDense(call.Arena);
        Arena arena = call.Arena;
        Solver solver = options.Choose(Solver.TrustRegion, "domain adaptation");
        var monitor = new SolveMonitor(options) { TermSize = 1 };
        Matrix flag = Bases.Start(signature, basis, options, arena);
        Require.InRange(
            settings.SearchDimension ?? flag.Columns, flag.Rows + 1, flag.Columns, nameof(settings.SearchDimension));
        Matrix pooled = Pool(source, target, signature, settings, arena, out Matrix signs);
        Matrix frame = SearchFrame(pooled, flag.Rows, settings.SearchDimension, ref monitor, arena, out int supported);
        Matrix points = arena.Take(pooled.Rows, frame.Rows);
        Matrix reduced = arena.Take(flag.Rows, frame.Rows);
        Product.Dots(pooled, frame, points);
        reduced.SetIdentity();
        if (options.WarmStart)
        {
            Product.Dots(flag, frame, reduced);
            GramSchmidt.Run(reduced, 0, arena);
        }

        var objective = new DiscrepancyObjective(
            points, signs, Compactness(points, source, settings, arena), signature, arena);
        if (frame.Rows > flag.Rows || signature.Dimensions.Length > 1)
        {
            bool stopsAtNoise = settings is { SearchDimension: null, Compactness: 0 };
            double? noise = stopsAtNoise ? SamplingNoise(points, signs, signature, reduced, arena) : null;
            GradientDriver.Minimize(objective, solver, signature.Shape, reduced, ref monitor, arena, noise);
        }
        else
        {
            // The search space is the flag itself.
            monitor.Cost = objective.Evaluate(reduced, arena.TakeLike(reduced));
            monitor.Residual = 0;
        }

        Product.Set(reduced, frame, flag);
        CanonicalBasis.FixSigns(flag);
        flag.Span.CopyTo(basis);
        return monitor.Result(solver, Math.Min(supported, flag.Rows));
    }

    /// <summary>The objective at any flag, and its Euclidean gradient unless that span is empty.</summary>
    public static double Evaluate(
        Samples source,
        Samples target,
        Signature signature,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace,
        in AdaptationSettings settings = default)
    {
        using Call call = Call.Begin(workspace);
        source = source.ToDense(call.Arena);
        target = target.ToDense(call.Arena);
        Matrix flag = Bases.CopyFlag(signature, basis, call.Arena);
        Matrix points = Pool(source, target, signature, settings, call.Arena, out Matrix signs);
        var objective = new DiscrepancyObjective(
            points, signs, Compactness(points, source, settings, call.Arena), signature, call.Arena);
        return Evaluation.Run(ref objective, signature, flag, gradient, new SolveMonitor(default), call.Arena);
    }

    /// <summary>Both domains' rows, centred together and in units of the width.</summary>
    private static Matrix Pool(
        Samples source,
        Samples target,
        Signature signature,
        in AdaptationSettings settings,
        Arena arena,
        out Matrix signs)
    {
        Require.Positive(settings.Width ?? 1, nameof(settings.Width));
        if (source.Features != target.Features)
        {
            throw Require.Error(
                nameof(target),
                $"{nameof(source):term} has {source.Features} columns and {nameof(target)} has {target.Features}, but their widths must be equal."
            );
        }

        signature.RequireFeatures(source.Features, nameof(source));
        int sources = source.Rows.Rows;
        Matrix both = arena.Take(checked(sources + target.Rows.Rows), source.Features);
        signs = arena.Take(1, both.Rows);
        Copy(source, nameof(source), both.Slice(0, sources), signs[0][..sources], 1, arena);
        Copy(target, nameof(target), both.Slice(sources, both.Rows - sources), signs[0][sources..], -1, arena);
        using Arena.Scope scope = arena.Open();
        RowData data = Points.Centered(new MatrixView(both), "Domain adaptation", arena);
        data.Cached.CopyTo(both);
        Vectors.Scale(both, 1 / (settings.Width * data.Unit ?? Distances.SampledMedian(both, arena)));
        return Vectors.MaxAbs(both) < 1e100
            ? both
            : throw Require.Error(
                nameof(settings.Width), $"{nameof(settings.Width)} is over 1e100 times smaller than the rows' spread.");
    }

    private static void Copy(Samples domain, string name, Matrix rows, Span<double> signs, int sign, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        domain.RequireInMemory("Domain adaptation");
        var data = new RowData(domain, arena, name: name);
        data.Survey(RowStorage.Cached);
        data.Cached.CopyTo(rows);
        Vectors.Scale(rows, 1 / data.Unit);
        signs.Fill(1);
        domain.Weights.CopyTo(signs);
        Vectors.Scale(signs, sign / data.TotalWeight);
    }

    private static Matrix SearchFrame(
        Matrix pooled, int dimension, int? requested, ref SolveMonitor monitor, Arena arena, out int supported)
    {
        int most = requested ?? Math.Min(pooled.Columns, (int)Math.Ceiling(SearchRatio * dimension));
        Matrix frame = arena.Take(most, pooled.Columns);
        using Arena.Scope scope = arena.Open();
        Span<double> variances = arena.Take(most);
        var data = new RowData(new MatrixView(pooled), arena);
        data.Survey(RowStorage.Streamed);
        var request = new LanczosRequest(most, 0, FrameTolerance, MaxSteps: 20) { Seed = monitor.Options.Seed };
        ScatterAxes.Solve(ref data, default, request, variances, frame, ref monitor);
        supported = Bases.CountResolved(variances);
        return frame.Slice(0, requested ?? Math.Max(dimension, supported));
    }

    // Between samples of one domain, the biased estimate has the mean sum s_i^2 (1 - the kernel's mean).
    private static double SamplingNoise(Matrix points, Matrix signs, Signature signature, Matrix flag, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix shares = arena.TakeLike(signs);
        TensorPrimitives.Abs<double>(signs[0], shares[0]);
        Vectors.Scale(shares, 0.5);
        var meanKernel = new DiscrepancyObjective(points, shares, default, signature, arena);
        return Vectors.Dot(signs, signs) * (1 - meanKernel.Evaluate(flag, arena.TakeLike(flag)));
    }

    private static Matrix Compactness(Matrix points, Samples source, in AdaptationSettings settings, Arena arena)
    {
        Require.NotNegative(settings.Compactness, nameof(settings.Compactness));
        if (settings.Compactness == 0)
        {
            return default;
        }

        Require.Length(
            source.Labels.Length, source.Rows.Rows, nameof(source.Labels), "Compactness needs one for each source row");
        int classes = Math.Clamp(TensorPrimitives.Max(source.Labels), 1, source.Rows.Rows) + 1;
        var labelled = new Samples(new MatrixView(points.Slice(0, source.Rows.Rows)))
        {
            Weights = source.Weights,
            Labels = source.Labels,
        };
        var data = new RowData(labelled, arena, classes, name: nameof(source));
        Matrix within = ClassScatters.Of(ref data, classes, points.Columns).Within;
        Vectors.Scale(within, settings.Compactness / data.TotalWeight / data.Unit / data.Unit);
        return within;
    }
}
