namespace FlagTrick;

/// <summary>
/// Learns which directions a target depends on, however curved the dependence. It fits a small kernel ridge, stretches
/// the space along that fit's gradients, and fits again. It borrows from the caller's arena scope.
/// </summary>
/// <remarks>This is the average gradient outer product of Radhakrishnan and others (2024).</remarks>
internal sealed class MetricLearner
{
    /// <summary>The most dimensions of a metric, unless the table is large.</summary>
    public const int UsualDimensions = 40;

    private const int Landmarks = 128, Rounds = 2;
    private const double Ridge = 0.05;

    /// <summary>How many principal directions of the gradients are stretched.</summary>
    private const int Directions = 12;

    /// <summary>The diagonal's share of the metric. One weight per feature can be estimated from few rows.</summary>
    private const double DiagonalShare = 0.6;

    /// <summary>The weight that every feature keeps, relative to the mean.</summary>
    private const double LeastWeight = 0.01, EvenWeight = 8;

    /// <summary>The root mean square distance between two rows, in widths of the kernel.</summary>
    private const double Reach = 1.75;

    private readonly Arena arena;
    private readonly Matrix rows;
    private readonly KernelTargets targets;
    private readonly double[] center, factors, gains;
    private readonly long seed;
    private readonly int mostDimensions;

    public MetricLearner(
        PredictorRows all,
        long seed,
        Deadline deadline,
        Arena arena,
        int mostRows = SampleSizes.Metric,
        int mostDimensions = UsualDimensions)
    {
        (this.arena, this.seed, this.mostDimensions) = (arena, seed, mostDimensions);
        PredictorRows sample = all.Pick(Sampler.Shuffled(all.Count, mostRows, seed));
        targets = new KernelTargets(sample, arena);
        rows = arena.Take(sample.Count, sample.Rows.Samples.Features);
        for (int row = 0; row < rows.Rows; row++)
        {
            sample.Rows.Row(row).CopyTo(rows[row]);
        }

        (center, factors) = KernelMetric.Squash(rows, arena);
        gains = ColumnUnits.Standardize(rows, arena).Factors();

        Matrix map = Compress(Screen(), arena.Take(0, rows.Columns));
        Gradients = arena.TakeZeroed(rows.Rows, rows.Columns);
        for (int round = 0; round < Rounds && (round == 0 || !deadline.HasPassed); round++)
        {
            Differentiate(map);
            map = Stretch() ?? map;
        }

        for (int axis = 0; axis < map.Rows; axis++)
        {
            TensorPrimitives.Multiply<double>(map[axis], gains, map[axis]);
        }

        Metric = new(center, factors, Recycler.Copy<double>(map.Span));
    }

    public KernelMetric Metric { get; }

    /// <summary>The last fit's gradient at each sampled row, in standardised features.</summary>
    public Matrix Gradients { get; }

    /// <summary>A feature's change in those units for a change of 1 in its own, near its median.</summary>
    public double Slope(int feature) => factors[feature] * gains[feature];

    // The first weights come from the correlations of each feature x and of |x| with the targets and their magnitude.
    // Features that only interact show in the magnitudes, and would be lost among many in an unweighted first fit.
    private double[] Screen()
    {
        using Arena.Scope scope = arena.Open();
        int outputs = targets.Values.Columns;
        Matrix responses = arena.Take(rows.Rows, outputs + 1), sizes = arena.TakeLike(rows);
        for (int row = 0; row < rows.Rows; row++)
        {
            targets.Values[row].CopyTo(responses[row]);
            responses[row, outputs] = TensorPrimitives.SumOfMagnitudes<double>(targets.Values[row]);
        }

        TensorPrimitives.Abs<double>(rows.Span, sizes.Span);
        ColumnUnits.Standardize(responses, arena);
        ColumnUnits.Standardize(sizes, arena);
        Matrix plain = arena.TakeZeroed(rows.Columns, outputs + 1),
            bySize = arena.TakeZeroed(rows.Columns, outputs + 1);
        Product.AddTransposed(rows, responses, plain);
        Product.AddTransposed(sizes, responses, bySize);
        double[] strengths =
        [
            .. Enumerable.Range(0, rows.Columns)
                .Select(at => Vectors.Dot(plain[at], plain[at]) + Vectors.Dot(bySize[at], bySize[at])),
        ];
        double mean = Math.Max(strengths.Average(), ColumnUnits.LeastScale);
        return Array.ConvertAll(strengths, strength => Math.Pow((strength / mean) + (5 * LeastWeight), 0.25));
    }

    // With several classes, each row gives the gradient of one of them.
    private void Differentiate(Matrix map)
    {
        using Arena.Scope scope = arena.Open();
        Matrix points = arena.Take(rows.Rows, map.Rows);
        Product.Dots(rows, map, points);
        Matrix landmarks = points.Slice(0, Math.Min(Landmarks, points.Rows));
        Matrix coefficients = new LandmarkRidge(points, targets, landmarks, default, arena).Solve(Ridge, arena);
        Matrix pulls = LandmarkRidge.Kernel(points, landmarks, arena, slopes: true), local = arena.TakeLike(points);
        for (int row = 0; row < points.Rows; row++)
        {
            TensorPrimitives.Multiply<double>(pulls[row], coefficients[row % coefficients.Rows], pulls[row]);
            TensorPrimitives.Multiply(points[row], -TensorPrimitives.Sum<double>(pulls[row]), local[row]);
        }

        Product.Add(pulls, landmarks, local);
        Vectors.ScaleRows(local, targets.RootWeights);
        Product.Set(local, map, Gradients);
    }

    // Null if the fit is flat.
    private Matrix? Stretch()
    {
        double mean = Vectors.Dot(Gradients, Gradients) / rows.Columns;
        if (!(mean > 1e-100))
        {
            return null;
        }

        double[] squares = new double[rows.Columns];
        for (int row = 0; row < rows.Rows; row++)
        {
            TensorPrimitives.MultiplyAddEstimate<double>(Gradients[row], Gradients[row], squares, squares);
        }

        // Where the gradient is spread over most features, their weights are mostly noise. A large table has the rows
        // to do without them, so its floor rises with that spread.
        double spread = mean * mean * rows.Columns / Vectors.Dot(squares, squares);
        double least = LeastWeight + (mostDimensions > UsualDimensions ? EvenWeight * spread * spread : 0);
        Matrix directions = PrincipalAxes.Of(Gradients, Directions, seed, arena, out double[] strengths);
        Vectors.ScaleRows(
            directions, Array.ConvertAll(strengths, strength => Math.Sqrt((1 - DiagonalShare) * strength / mean)));
        return Compress(
            Array.ConvertAll(squares, square => Math.Sqrt((DiagonalShare * square / mean) + least)), directions);
    }

    // The weighted features and the directions together, cut to their principal axes and scaled to the kernel's width.
    private Matrix Compress(double[] weights, Matrix directions)
    {
        int features = rows.Columns;
        Matrix map = arena.Take(Math.Min(features, mostDimensions), features);
        using Arena.Scope scope = arena.Open();
        Matrix stretched = arena.Take(rows.Rows, features + directions.Rows);
        for (int row = 0; row < rows.Rows; row++)
        {
            TensorPrimitives.Multiply<double>(rows[row], weights, stretched[row]);
        }

        Product.Dots(rows, directions, stretched.Slice(0, rows.Rows, features, directions.Rows));
        Matrix axes = PrincipalAxes.Of(stretched, map.Rows, seed, arena, out double[] squares);
        for (int axis = 0; axis < map.Rows; axis++)
        {
            TensorPrimitives.Multiply<double>(axes[axis][..features], weights, map[axis]);
        }

        Product.Add(axes.Slice(0, map.Rows, features, directions.Rows), directions, map);
        double distance = Math.Sqrt(2 * squares.Sum() / rows.Rows);
        Vectors.Scale(map.Span, distance > 0 ? Reach / distance : 0);
        return map;
    }
}
