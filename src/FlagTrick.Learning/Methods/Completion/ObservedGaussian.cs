using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// The mean and covariance of standardised rows with holes, by expectation-maximisation (Dempster, Laird and Rubin,
/// 1977). It borrows from the caller's arena scope.
/// </summary>
internal struct ObservedGaussian
{
    /// <summary>The covariance is shrunk as if this many more rows had shown no correlation.</summary>
    public const double PriorRows = 2;

    /// <summary>The steps end when no correlation changes by more than this, which is within sampling noise.</summary>
    private const double Tolerance = 0.01;

    private const int BlockRows = 256;

    private readonly Arena arena;
    private readonly Matrix precision, sums, products;
    private readonly int features;
    private double total;

    public ObservedGaussian(int features, Arena arena)
    {
        (this.features, this.arena) = (features, arena);
        (Mean, sums) = (arena.TakeZeroed(1, features), arena.TakeZeroed(1, features));
        (Covariance, precision) = (arena.Take(features, features), arena.Take(features, features));
        (Uncertainty, products) = (arena.TakeZeroed(features, features), arena.TakeZeroed(features, features));
        Covariance.SetIdentity();
    }

    public readonly Matrix Mean { get; }

    public readonly Matrix Covariance { get; }

    /// <summary>The part of the covariance that the last step's fills left out: their own variance.</summary>
    public readonly Matrix Uncertainty { get; }

    /// <summary>Steps until the covariance settles or a limit is reached, and leaves the completed rows.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="filled">Receives them, completed.</param>
    /// <param name="monitor">The limits.</param>
    /// <param name="lastStart">Unless empty, receives the mean and covariance from which the last step began.</param>
    public void Fit(RowSample rows, Matrix filled, ref SolveMonitor monitor, Span<double> lastStart = default)
    {
        do
        {
            if (!lastStart.IsEmpty)
            {
                Mean.Span.CopyTo(lastStart);
                Covariance.Span.CopyTo(lastStart[features..]);
            }

            monitor.Evaluations++;
        }
        while (!monitor.IsLastStep(Step(rows, filled), Tolerance));
    }

    /// <summary>Repeats the last step of a <see cref="Fit"/>, which restores all that it left.</summary>
    public void Resume(ReadOnlySpan<double> lastStart, RowSample rows, Matrix filled)
    {
        lastStart[..features].CopyTo(Mean.Span);
        lastStart[features..].CopyTo(Covariance.Span);
        Step(rows, filled);
    }

    /// <summary>One last step, over all the rows and with no shrinkage. With no holes it is their covariance.</summary>
    public void Conclude(Samples samples, ColumnUnits units)
    {
        using Arena.Scope scope = arena.Open();
        Matrix block = arena.Take(BlockRows, features), weights = arena.Take(1, BlockRows);
        Span<double> factors = arena.Take(features);
        ColumnUnits.Invert(units.Scale, factors);
        Begin();
        foreach (RawBlock raw in new BlockReader(samples))
        {
            for (int first = 0; first < raw.Rows.Rows; first += BlockRows)
            {
                int count = Math.Min(BlockRows, raw.Rows.Rows - first);
                for (int row = 0; row < count; row++)
                {
                    weights[0, row] = raw.Weights.IsEmpty ? 1 : raw.Weights[first + row];
                    raw.Rows.CopyRow(first + row, block[row]);
                    TensorPrimitives.Subtract<double>(block[row], units.Center, block[row]);
                    TensorPrimitives.Multiply<double>(block[row], factors, block[row]);
                    TensorPrimitives.Clamp<double>(block[row], -1e50, 1e50, block[row]);
                }

                Add(new RowSample(block.Slice(0, count), weights));
            }
        }

        Finish(priorRows: 0);
    }

    private double Step(RowSample rows, Matrix filled)
    {
        Begin();
        rows.Rows.CopyTo(filled);
        Add(rows with { Rows = filled });
        return Finish(PriorRows);
    }

    private void Begin()
    {
        using Arena.Scope scope = arena.Open();
        Invert(arena.Copy(Covariance), arena.TakeLike(Covariance), precision);
        Uncertainty.Clear();
        products.Clear();
        sums.Clear();
        total = 0;
    }

    /// <summary>Completes rows in place, and adds them to this step's sums.</summary>
    [MethodImpl(Hot.Kernel)]
    private void Add(RowSample rows)
    {
        using Arena.Scope scope = arena.Open();
        Matrix deviations = arena.TakeLike(rows.Rows), work = arena.Take(3, features * features);
        Span<int> holes = arena.TakeIntegers(features).Span;
        Span<double> pulls = arena.Take(features);
        for (int row = 0; row < rows.Count; row++)
        {
            Span<double> cells = rows.Rows[row], deviation = deviations[row];
            int count = 0;
            for (int feature = 0; feature < features; feature++)
            {
                holes[count] = feature;
                bool isHole = double.IsNaN(cells[feature]);
                deviation[feature] = isHole ? 0 : cells[feature] - Mean[0, feature];
                count += isHole ? 1 : 0;
            }

            Cutoff.Check((long)count * features);

            // Given the rest, the holes' covariance is the inverse of their block of the precision.
            Matrix block = work.Reshape(0, count, count), inverse = work.Reshape(work.Columns, count, count);
            for (int first = 0; first < count; first++)
            {
                pulls[first] = Vectors.Dot(precision[holes[first]], deviation);
                for (int second = 0; second < count; second++)
                {
                    block[first, second] = precision[holes[first], holes[second]];
                }
            }

            Invert(block, work.Reshape(2L * work.Columns, count, count), inverse);
            double weight = rows.Weight(row);
            for (int first = 0; first < count; first++)
            {
                for (int second = 0; second < count; second++)
                {
                    deviation[holes[first]] -= inverse[first, second] * pulls[second];
                    Uncertainty[holes[first], holes[second]] += weight * inverse[first, second];
                }

                cells[holes[first]] = Mean[0, holes[first]] + deviation[holes[first]];
            }

            Vectors.AddScaled(sums[0], weight, deviation);
            Vectors.Scale(deviation, Math.Sqrt(weight));
            total += weight;
        }

        Product.AddTransposed(deviations, deviations, products);
    }

    /// <summary>Takes the new mean and covariance, and returns the largest change in the latter.</summary>
    private double Finish(double priorRows)
    {
        Vectors.Scale(sums, 1 / total);
        Vectors.AddScaled(Mean, 1, sums);
        Product.AddTransposed(sums, sums, products, -total);
        Vectors.AddScaled(products, 1, Uncertainty);
        for (int feature = 0; feature < features; feature++)
        {
            products[feature, feature] += priorRows;
        }

        Vectors.Scale(products, 1 / (total + priorRows));
        Vectors.Scale(Uncertainty, 1 / total);
        products.MirrorLower();
        Vectors.AddScaled(Covariance, -1, products);
        double change = Vectors.MaxAbs(Covariance);
        products.CopyTo(Covariance);
        return change;
    }

    // Overwrites the matrix and the scratch.
    private static void Invert(Matrix matrix, Matrix scratch, Matrix inverse)
    {
        Cholesky.FactorWithRidge(matrix, 0);
        scratch.SetIdentity();
        Cholesky.SolveLower(matrix, scratch);
        Product.Dots(scratch, scratch, inverse);
    }
}
