namespace FlagTrick;

/// <summary>
/// Completes sparse rows, such as ratings. Least squares would chase the noise of a row or a column with few cells, so
/// the factors of both are shrunk, by amounts that are learned. The flag is that of the fitted covariance.
/// </summary>
/// <remarks>Variational Bayesian matrix factorisation; see <see cref="FactorUpdate"/>.</remarks>
internal sealed class RatingFactors(Signature signature)
{
    /// <summary>The fit ends when a step changes the noise by less than this share.</summary>
    private const double Tolerance = 3e-4;

    /// <summary>Shares of the cells' variance. A high first noise would switch weak factors off for good.</summary>
    private const double FirstNoise = 0.1, LeastVariance = 1e-13, ExactNoise = 1e-5;

    private readonly double[] factors = new double[signature.BasisLength];
    private double ridge;
    private bool hasRowBias;

    /// <summary>Whether the last fit left almost nothing of the cells unexplained.</summary>
    public bool IsExact { get; private set; }

    public RidgeFiller ToFiller() => new([.. factors], ridge) { OwnLength = signature.Features };

    /// <summary>Writes the flag, and the preprocessor's centre if it has one.</summary>
    public SolveResult Fit(
        Samples samples, Preprocessor preprocessor, Span<double> basis, in SolveOptions options, Workspace workspace)
    {
        var monitor = new SolveMonitor(options);
        int supported = Solve(samples, preprocessor, basis, ref monitor, workspace.Arena);
        monitor.Advance(
            CompletionProblem.Evaluate(preprocessor.Affine(samples), signature, basis, default, workspace),
            monitor.Residual);
        return monitor.Result(Solver.Eigen, supported);
    }

    private static FactorSide NewSide(int count, int factors, Arena arena)
    {
        int width = Simd.Pad(factors);
        var side =
            new FactorSide(arena.TakeZeroed(count, width), arena.TakeZeroed(count, width), arena.Take(1, factors));
        side.Priors.Span.Fill(1);
        return side;
    }

    private static double MeanOfFirst(FactorSide side)
    {
        double sum = 0;
        for (int row = 0; row < side.Means.Rows; row++)
        {
            sum += side.Means[row, 0];
        }

        return sum / side.Means.Rows;
    }

    // The constant takes the place of the axis that is most like it, and comes first.
    private static void StartRowBias(Matrix loadings, Arena arena)
    {
        Span<double> sums = arena.TakeZeroed(1, loadings.Columns)[0];
        for (int feature = 0; feature < loadings.Rows; feature++)
        {
            Vectors.AddScaled(sums, 1, loadings[feature]);
        }

        int nearest = TensorPrimitives.IndexOfMaxMagnitude<double>(sums);
        for (int feature = 0; feature < loadings.Rows; feature++)
        {
            loadings[feature, nearest] = loadings[feature, 0];
            loadings[feature, 0] = 1 / Math.Sqrt(loadings.Columns);
        }
    }

    private static void LearnPriors(FactorSide side, int factors, double firstMean = 0)
    {
        for (int factor = 0; factor < factors; factor++)
        {
            double squares = 0;
            for (int row = 0; row < side.Means.Rows; row++)
            {
                double offset = side.Means[row, factor] - (factor == 0 ? firstMean : 0);
                squares += (offset * offset) + side.Variances[row, factor];
            }

            side.Priors[0, factor] = Math.Max(squares / side.Means.Rows, LeastVariance);
        }
    }

    private int Solve(
        Samples samples, Preprocessor preprocessor, Span<double> basis, ref SolveMonitor monitor, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int dimension = signature.Dimension;
        var data = new RowData(preprocessor.Affine(samples), arena, allowMissing: true);
        data.Survey(RowStorage.Streamed);
        Matrix flag = arena.Take(dimension, signature.Features);
        if (monitor.Options.WarmStart)
        {
            basis.CopyTo(flag.Span);
        }
        else
        {
            ScatterAxes.Start(ref data, flag, ref monitor);
        }

        SparseRows cells = data.Sparse.Rows;
        double weight = 0;
        for (int row = 0; row < cells.Rows; row++)
        {
            weight += data.Sparse.Weight(row) * cells.ColumnsOf(row).Length;
        }

        double size = data.TotalSquares > 0 ? Math.Sqrt(data.TotalSquares / weight) : 1;
        FactorSide rows = NewSide(cells.Rows, dimension + 1, arena);
        FactorSide columns = NewSide(cells.Features, dimension + 1, arena);
        Vectors.Scale(cells.Values[0][..cells.Entries], 1 / size);
        Matrix loadings = columns.Means.Slice(0, cells.Features, 0, dimension);
        flag.TransposeTo(loadings);
        Vectors.Scale(loadings, Math.Sqrt((double)cells.Features / dimension));
        size /= data.Unit;
        hasRowBias = preprocessor.Centers && dimension > 1;
        if (hasRowBias && !monitor.Options.WarmStart)
        {
            StartRowBias(loadings, arena);
        }
        if (preprocessor.Centers)
        {
            MoveToCommonMean(preprocessor, size, cells, rows, columns);
        }

        double noise = Iterate(data.Sparse, weight, rows, columns, ref monitor, arena);
        IsExact = noise < ExactNoise;
        for (int feature = 0; feature < cells.Features; feature++)
        {
            preprocessor.Center[feature] += columns.Means[feature, dimension] * size * preprocessor.Scale[feature];
        }

        loadings.TransposeTo(flag);
        KeepFactors(flag, rows.Priors[0], noise);
        int supported = Decompose(flag, rows.Means.Slice(0, cells.Rows, 0, dimension), arena);
        flag.Span.CopyTo(basis);
        return supported;
    }

    // A column with few cells should be shrunk toward the common mean, and not toward the mean of those few.
    private void MoveToCommonMean(
        Preprocessor preprocessor, double size, SparseRows cells, FactorSide rows, FactorSide columns)
    {
        int last = signature.Dimension;
        for (int row = 0; row < cells.Rows; row++)
        {
            rows.Means[row, last] = 1;
        }

        // Means that lie far apart are those of unlike measurements, and have nothing in common.
        const double MostSpread = 10;
        Span<double> center = preprocessor.Center;
        double mean = TensorPrimitives.Average<double>(center);
        if (preprocessor.Scaling != Scaling.None || !(TensorPrimitives.StdDev<double>(center) < MostSpread * size))
        {
            return;
        }

        for (int feature = 0; feature < center.Length; feature++)
        {
            (columns.Means[feature, last], center[feature]) = ((center[feature] - mean) / size, mean);
        }

        for (int entry = 0; entry < cells.Entries; entry++)
        {
            cells.Values[0, entry] += columns.Means[cells.Columns[entry], last];
        }
    }

    /// <summary>Returns the variance of the noise.</summary>
    private double Iterate(
        CenteredSparseRows data, double weight, FactorSide rows, FactorSide columns, ref SolveMonitor monitor,
        Arena arena)
    {
        int dimension = signature.Dimension;
        SparseRows byColumn = data.Rows.Transpose(arena);
        Matrix errors = arena.Take(1, Math.Max(data.Rows.Rows, byColumn.Rows));
        double noise = FirstNoise;

        // The columns share a mean in their first factor, so the rows' first factor is their bias. A column with few
        // cells is then drawn toward that mean, and not toward 0. The data decides how closely the others keep to it.
        double common = hasRowBias ? MeanOfFirst(columns) : 0;
        while (true)
        {
            SparsePass.Run(new FactorUpdate(data.Rows, rows, columns, default, noise, dimension) { Errors = errors },
                data.Rows, default, arena);
            LearnPriors(rows, dimension);
            SparsePass.Run(
                new FactorUpdate(byColumn, columns, rows, data.Weights, noise, dimension + 1)
                {
                    Errors = errors,
                    FirstMean = common,
                },
                byColumn, default, arena);
            common = hasRowBias ? MeanOfFirst(columns) : 0;
            LearnPriors(columns, dimension + 1, common);
            double next = Math.Max(TensorPrimitives.Sum<double>(errors[0][..byColumn.Rows]) / weight, LeastVariance);
            (double change, noise) = (next < 100 * LeastVariance ? 0 : Math.Abs(next - noise) / noise, next);
            monitor.Evaluations += 2;
            if (monitor.IsLastStep(change, Tolerance))
            {
                return noise;
            }
        }
    }

    // With factors of unit variance the ridge is the noise. Both are scaled so that no factor is longer than 1.
    private void KeepFactors(Matrix loadings, ReadOnlySpan<double> priors, double noise)
    {
        double longest = Rounding.TinyLength;
        for (int factor = 0; factor < loadings.Rows; factor++)
        {
            Span<double> own = factors.AsSpan(factor * loadings.Columns, loadings.Columns);
            Vectors.Scale(loadings[factor], Math.Sqrt(priors[factor]), own);
            longest = Math.Max(longest, Vectors.Norm(own));
        }

        Vectors.Scale(factors, 1 / longest);
        ridge = noise / longest / longest;
    }

    // Replaces the loadings by the principal axes of the fitted rows.
    private static int Decompose(Matrix loadings, Matrix amounts, Arena arena)
    {
        Matrix vectors = arena.Copy(loadings), overlaps = arena.Take(loadings.Rows, loadings.Rows);
        Matrix coordinates = arena.Take(amounts.Rows, loadings.Rows);
        Matrix scatter = arena.TakeZeroed(loadings.Rows, loadings.Rows);
        GramSchmidt.Run(loadings, 0, arena);
        Product.Dots(vectors, loadings, overlaps);
        Product.Set(amounts, overlaps, coordinates);
        Product.AddTransposed(coordinates, coordinates, scatter);
        scatter.MirrorLower();
        Span<double> variances = arena.Take(loadings.Rows);
        SymmetricEigen.Leading(scatter, variances, overlaps, arena);
        Product.Recombine(overlaps, loadings, arena);
        CanonicalBasis.FixSigns(loadings);
        return Bases.CountResolved(variances);
    }
}
