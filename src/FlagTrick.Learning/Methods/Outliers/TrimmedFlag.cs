using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Nested PCA of a core of the rows, where the core is the rows nearest to the flag's own Gaussians. The two are found
/// in turn, from the half of the rows that is nearest the medians. A row outside the core has no pull at all, however
/// large it is. It borrows from the caller's arena scope.
/// </summary>
/// <remarks>These are the concentration steps of Rousseeuw and Van Driessen (1999), on a flag.</remarks>
internal sealed class TrimmedFlag
{
    /// <summary>The default share of the rows that may still change sides when the core has settled.</summary>
    private const double DefaultTolerance = 0.02;

    /// <summary>The most of the rows' weight that the core holds. The fence can cut it down to a half.</summary>
    private const double CoreShare = 0.75;

    /// <summary>The bounds on the fence, beyond which a row is left out of the core, in median distances.</summary>
    private const double NearestFence = 1.5, FarthestFence = 2;

    /// <summary>How much each step favours the rows already in the core, which ends any cycle.</summary>
    private const double Loyalty = 0.01;

    private const int BlockRows = 64;

    private readonly RowSample sample;
    private readonly DetectorUnits scales;
    private readonly Signature signature;
    private readonly Arena arena;
    private readonly RowTransform transform;
    private readonly Matrix basis;
    private readonly double[] distances;
    private readonly bool[] inCore;
    private readonly int[][] modeRows = [];
    private bool hasBasis;

    public TrimmedFlag(RowSample sample, DetectorUnits scales, OperatingModes? modes, Signature signature, Arena arena)
    {
        (this.sample, this.scales, this.signature, this.arena) = (sample, scales, signature, arena);
        var scaled = sample.Samples with { Center = scales.Medians, Scale = scales.Scales };
        transform = new RowScaling(scaled, allowMissing: false, arena).Transform;
        basis = arena.Take(signature.Dimension, signature.Features);
        distances = Recycler.Scratch<double>(sample.Count);
        inCore = Recycler.Scratch<bool>(sample.Count);
        Coordinates = arena.Take(sample.Count, signature.Dimension);
        SquaredLengths = arena.Take(1, sample.Count);
        if (modes?.Assign(sample, arena) is { } assigned)
        {
            int[][] groups = Sampler.Groups(Sampler.All(sample.Count), row => assigned[row], modes.Count);
            modeRows = [.. groups.Where(rows => rows.Length > 0).OrderBy(rows => rows[0])];
        }
    }

    /// <summary>Each row's coordinates in the flag.</summary>
    public Matrix Coordinates { get; }

    /// <summary>One row: each row's squared distance from the centre.</summary>
    public Matrix SquaredLengths { get; }

    public LevelGaussians Gaussians { get; private set; } = null!;

    /// <summary>How many separate groups are trimmed each by itself; 0 if the rows are one group.</summary>
    public int Modes => modeRows.Length;

    public int SupportedDimensions { get; private set; }

    /// <param name="start">An earlier model, whose scores choose the first core, or null.</param>
    /// <param name="monitor">The limits and the observer.</param>
    public StoredFlag Solve(FlagModel? start, ref SolveMonitor monitor)
    {
        ChooseFirstCore(start);
        double tolerance = monitor.Options.Tolerance ?? DefaultTolerance;
        for (int step = 1; ; step++)
        {
            monitor.Cost = FitCore(ref monitor);
            MeasureRows();
            if (monitor.ShouldStop())
            {
                break;
            }

            double limit = Math.Min(Quantile(CoreShare), Fence());
            monitor.Advance(monitor.Cost, ChooseCore(limit, 1 + (Loyalty * (step - 1))));
            if (monitor.Residual <= tolerance)
            {
                monitor.Stop = StopReason.ToleranceReached;
                break;
            }
        }

        var preprocessing = new Preprocessing(transform.Center[0].ToArray(), scales.Scales, Whitening.None);
        return new(signature, preprocessing, Recycler.Copy<double>(basis.Span));
    }

    /// <summary>The rows that are not clearly apart from the core. One of each mode comes first.</summary>
    public ReadOnlySpan<int> OrdinaryRows(int most)
    {
        double fence = Fence();
        Span<int> chosen = arena.TakeIntegers(most).Span;
        int count = 0;
        foreach (int row in modeRows.SelectMany(rows => rows.Where(row => distances[row] <= fence).Take(1)))
        {
            chosen[count++] = row;
        }

        for (int row = 0, seeds = count; row < sample.Count && count < most; row++)
        {
            chosen[count] = row;
            count += distances[row] <= fence && !chosen[..seeds].Contains(row) ? 1 : 0;
        }

        return chosen[..count];
    }

    private static double ToDistance(double square) =>
        square < DetectorScore.LargestSquare ? Math.Sqrt(square) : double.MaxValue;

    private double Quantile(double share) => new Column(distances, sample.WeightSpan).Quantile(share, arena);

    // The nearer half of the rows is clean, so its spread says how far ordinary rows go.
    private double Fence()
    {
        (double median, double low) = (Quantile(0.5), Quantile(0.1));
        double ratio = low > 0 ? median / low : double.PositiveInfinity;
        return median * Math.Clamp(ratio * ratio, NearestFence, FarthestFence);
    }

    [MethodImpl(Hot.Kernel)]
    private void ChooseFirstCore(FlagModel? start)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> point = arena.Take(signature.Features);
        for (int row = 0; row < sample.Count; row++)
        {
            TensorPrimitives.Subtract<double>(sample.Rows[row], scales.Medians, point);
            TensorPrimitives.Divide<double>(point, scales.MiddleScales, point);
            distances[row] = ToDistance(Vectors.Dot(point, point));
        }

        CompareWithinModes();
        if (start is null)
        {
            ChooseCore(Quantile(0.5), loyalty: 1);
            return;
        }

        // The rows may have changed altogether, so an earlier model chooses only among those near the medians.
        double fence = FarthestFence * Quantile(0.5);
        for (int row = 0; row < sample.Count; row++)
        {
            distances[row] = distances[row] <= fence ? start.Score(sample.Rows[row]) : double.MaxValue;
        }

        CompareWithinModes();
        ChooseCore(Math.Min(Math.Min(Quantile(CoreShare), Fence()), double.MaxValue / 2), loyalty: 1);
    }

    // Returns the share of the rows that changed sides.
    [MethodImpl(Hot.Kernel)]
    private double ChooseCore(double limit, double loyalty)
    {
        int changed = 0;
        for (int row = 0; row < inCore.Length; row++)
        {
            bool isNear = distances[row] <= (inCore[row] ? limit * loyalty : limit);
            changed += isNear == inCore[row] ? 0 : 1;
            inCore[row] = isNear;
        }

        return (double)changed / inCore.Length;
    }

    // Moves the centre and the flag to the core's, and returns the core's mean of |y - Py|^2.
    [MethodImpl(Hot.Kernel)]
    private double FitCore(ref SolveMonitor monitor)
    {
        using Arena.Scope scope = arena.Open();
        Matrix core = arena.TakePadded(inCore.AsSpan().Count(true), signature.Features);
        Matrix weights = arena.Take(1, core.Rows);
        for (int row = 0, next = 0; row < inCore.Length; row++)
        {
            if (inCore[row])
            {
                TensorPrimitives.Subtract<double>(sample.Rows[row], transform.Center[0], core[next]);
                TensorPrimitives.Multiply<double>(core[next], transform.Factors[0], core[next]);
                weights[0, next++] = sample.Weight(row);
            }
        }

        Vectors.Scale(weights, 1 / TensorPrimitives.Sum<double>(weights.Span));
        Matrix mean = arena.Take(1, core.Columns);
        Product.Set(weights, core, mean);
        TensorPrimitives.MultiplyAddEstimate<double>(mean[0], scales.Scales, transform.Center[0], transform.Center[0]);
        for (int row = 0; row < core.Rows; row++)
        {
            TensorPrimitives.Subtract<double>(core[row], mean[0], core[row]);
            Vectors.Scale(core[row], Math.Sqrt(weights[0, row]));
        }

        double[] variances = Recycler.Scratch<double>(basis.Rows);
        var covariance = new RowCovariance(core, scales.Granularity, arena);
        double total = covariance.Decompose(variances, basis, hasBasis, ref monitor);
        hasBasis = true;
        CanonicalBasis.FixSigns(basis);
        SupportedDimensions = Bases.CountResolved(variances);
        Gaussians = ToGaussians(variances, total);
        return Math.Max(0, total - Vectors.Dot(variances, signature.CapturedShares));
    }

    private LevelGaussians ToGaussians(double[] variances, double total)
    {
        // A direction in which the core does not vary at all still gets a hundredth of the usual deviation.
        const double VarianceFloor = 1e-4;
        int varying = Math.Max(1, signature.Features - scales.Constants.Length);
        double floor = VarianceFloor * Math.Max(total / varying, VarianceFloor);
        double[] outside =
        [
            .. signature.Dimensions.ToArray().Select(level =>
                floor + (Math.Max(0, total - TensorPrimitives.Sum(variances.AsSpan(0, level)))
                    / Math.Max(1, varying - level))),
        ];
        double[] inside = Recycler.New<double>(variances.Length);
        TensorPrimitives.Max(variances, 0, inside);
        TensorPrimitives.Add(inside, floor, inside);
        return new(signature, basis.Span, inside, outside);
    }

    [MethodImpl(Hot.Kernel)]
    private void MeasureRows()
    {
        using Arena.Scope scope = arena.Open();
        Matrix block = arena.TakePadded(BlockRows, signature.Features);
        Span<double> squared = arena.Take(signature.Dimensions.Length);
        Span<double> residuals = arena.Take(squared.Length);
        ReadOnlySpan<double> levelWeights = signature.LevelWeights;
        for (int first = 0; first < sample.Count; first += BlockRows)
        {
            int count = Math.Min(BlockRows, sample.Count - first);
            Matrix rows = block.Slice(0, count);
            Matrix lengths = SquaredLengths.Slice(0, 1, first, count);
            transform.Apply(StridedRows.Of(sample.Rows.Slice(first, count)), rows, lengths);
            Product.Dots(rows, basis, Coordinates.Slice(first, count));
            for (int row = first; row < first + count; row++)
            {
                double mean = SquaredLengths[0, row];
                if (mean < DetectorScore.LargestSquare)
                {
                    Gaussians.Measure(Coordinates[row], mean, squared, residuals);
                    mean = 0;
                    for (int level = 0; level < squared.Length; level++)
                    {
                        mean += levelWeights[level] * squared[level];
                    }
                }

                distances[row] = ToDistance(mean);
            }
        }

        CompareWithinModes();
    }

    private void CompareWithinModes()
    {
        foreach (int[] rows in modeRows)
        {
            double median = new Column(Sampler.At<double>(distances, rows)).Median(arena);
            foreach (int row in rows)
            {
                distances[row] = distances[row] == median ? 1 : Math.Min(distances[row] / median, double.MaxValue);
            }
        }
    }
}
