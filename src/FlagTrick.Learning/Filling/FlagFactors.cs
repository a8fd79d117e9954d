using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// The filler of any linear flag. Each level is a Gaussian whose factors are its coordinates: each feature is regressed
/// on them, and keeps its own noise. Nothing of size p x p is formed.
/// </summary>
internal static class FlagFactors
{
    /// <summary>One row in this many tests the levels that the others have fitted.</summary>
    private const int RowsForTest = 4;

    /// <summary>With fewer rows for each feature, a flag has partly memorised them.</summary>
    private const int RowsForFeature = 2;

    /// <summary>The least noise, in variances. It is what lets a row of exactly low rank be filled exactly.</summary>
    private const double LeastNoise = 1e-10;

    /// <summary>A flag with more levels than this fills from an evenly spaced subset of them.</summary>
    private const int MostLevels = 8;

    /// <summary>The cells that are tested at once, which bounds the memory for their errors.</summary>
    private const int TestedCells = 1 << 18;

    /// <param name="model">
    /// A linear model. If it serves rows with holes, its present filler completes the sample.
    /// </param>
    /// <param name="samples">The training rows.</param>
    /// <param name="limit">Rows that score above this are outliers, and are not learned from.</param>
    /// <param name="seed">The seed of the sample.</param>
    /// <param name="arena">Scratch.</param>
    /// <param name="profile">The rows' profile, if there is one, which saves a pass for their ranges.</param>
    /// <returns>The filler, and the rows that it learned from if they were a sample.</returns>
    public static (CellFiller Filler, long? SampledRows) Fit(
        FlagModel model, Samples samples, double limit, long seed, Arena arena, FeatureProfile? profile = null)
    {
        using Arena.Scope scope = arena.Open();
        Embedding flag = model.Embedding;
        (Peers peers, int dimension) = (samples.Peers, flag.Signature.Dimension);
        double[] limits = profile is null ? FeatureRanges.Of(samples) : [.. profile.Limits];
        RowSample drawn = Sampler.Copy(samples, SampleSizes.Filler(dimension, samples.Features), seed, arena);
        Span<double> counts = [drawn.Count, drawn.IsPartial ? 1 : 0];
        peers.Sum(counts);
        RowSample sample = drawn;
        if (double.IsFinite(limit))
        {
            double[] scores = new double[drawn.Count];
            model.Score(new MatrixView(drawn.Rows), scores);
            sample = drawn.Partition(row => scores[row] <= limit);
        }

        Matrix coordinates = arena.Take(sample.Count, dimension);
        Matrix given = flag.AcceptsMissing ? arena.Copy(sample.Rows) : sample.Rows;
        for (int row = 0; row < sample.Count && flag.AcceptsMissing; row++)
        {
            model.Impute(sample.Rows[row], sample.Rows[row]);
        }

        model.Transform(new MatrixView(sample.Rows), coordinates.Span);

        var units = ColumnUnits.Standardize(sample, flag.Preprocessing.Center, peers, arena);
        ColumnUnits.Standardize(sample with { Rows = coordinates }, new double[dimension], peers, arena);
        int[] levels = Levels(flag.Signature);
        for (int cell = 0; flag.AcceptsMissing && cell < given.Span.Length; cell++)
        {
            given.Span[cell] = double.IsNaN(given.Span[cell]) ? double.NaN : sample.Rows.Span[cell];
        }

        int tested = sample.Count / RowsForTest;
        RowSample test = (sample with { Rows = given }).Slice(0, tested);
        RowSample rest = sample.Slice(tested, sample.Count - tested);
        Matrix seen = coordinates.Slice(tested, rest.Count);
        double[] weights = Weigh(out bool isExact);
        if (!isExact && !peers.Exist && samples.Source is null && samples.Rows.Rows < RowsForFeature * samples.Features)
        {
            // The flag was fitted to the test rows too, and among so few that is leakage. Use the other rows' axes.
            (rest, seen) = (rest with { Rows = given.Slice(tested, rest.Count) }, arena.TakeLike(seen));
            foreach (ref double cell in rest.Rows.Span)
            {
                cell = double.IsNaN(cell) ? 0 : cell;
            }

            Product.Dots(rest.Rows, PrincipalAxes.Of(rest.Rows, dimension, seed, arena, out _), seen);
            weights = Weigh(out _);
        }

        FactorLevels parts = Regress(sample, coordinates, levels, peers, arena);
        var filler = new BlendedFiller(
            [.. units.Center], [.. units.Scale], isExact ? [] : limits, parts.Keep(weights), flag.AcceptsMissing);
        return (filler, counts[1] > 0 ? (long)counts[0] : null);

        double[] Weigh(out bool exact)
        {
            FactorLevels trial = Regress(rest, seen, levels, peers, arena);
            Matrix products = flag.AcceptsMissing
                ? HiddenCells.Test(
                    [.. Enumerable.Range(0, trial.Count).Select(level => trial[level])],
                    test,
                    HiddenCells.Hide(test, seed, arena),
                    units.Apply(limits),
                    peers,
                    arena)
                : TestEachCell(trial, test, peers, arena);
            return BlendedFiller.Weigh(products, out exact, arena);
        }
    }

    /// <summary>
    /// Fills from the last level alone, since synthetic rows give moments but no ranges or test rows.
    /// </summary>
    public static BlendedFiller FromStandIns(Embedding flag, Samples samples, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        RowSample sample = Sampler.Copy(samples, samples.Count, seed: 0, arena);
        int dimension = flag.Signature.Dimension;
        Matrix coordinates = arena.Take(sample.Count, dimension);
        for (int row = 0; row < sample.Count; row++)
        {
            flag.Transform(sample.Rows[row], coordinates[row]);
        }

        var units = ColumnUnits.Standardize(sample, flag.Preprocessing.Center, default, arena);
        ColumnUnits.Standardize(sample with { Rows = coordinates }, new double[dimension], default, arena);
        FactorGaussian last = Regress(sample, coordinates, [dimension], default, arena)[0];
        return new([.. units.Center], [.. units.Scale], [], [(last, 1)], servesHoles: false);
    }

    /// <summary>The dimensions that fill, from 0.</summary>
    public static int[] Levels(Signature signature)
    {
        int[] all = signature.Dimensions.ToArray();
        int count = Math.Min(all.Length, MostLevels);
        return [0, .. Enumerable.Range(1, count).Select(index => all[(index * all.Length / count) - 1])];
    }

    // The levels are in the caller's arena scope.
    [MethodImpl(Hot.Kernel)]
    private static FactorLevels Regress(RowSample rows, Matrix coordinates, int[] levels, Peers peers, Arena arena)
    {
        (int features, int dimension) = (rows.Rows.Columns, coordinates.Columns);
        Matrix weighted = rows.Weights.IsEmpty ? coordinates : arena.Copy(coordinates);
        Matrix sums = arena.TakeZeroed(dimension + 1, dimension + features);
        Span<double> squares = sums[dimension][dimension..];
        for (int row = 0; row < rows.Count; row++)
        {
            Vectors.AddProducts(squares, rows.Weight(row), rows.Rows[row], rows.Rows[row]);
            sums[dimension, 0] += rows.Weight(row);
        }

        Vectors.ScaleRows(weighted.Slice(0, rows.WeightSpan.Length), rows.WeightSpan);
        Matrix moments = sums.Slice(0, dimension, 0, dimension), cross = sums.Slice(0, dimension, dimension, features);
        Product.AddTransposed(weighted, coordinates, moments);
        Product.AddTransposed(weighted, rows.Rows, cross);
        peers.Sum(sums.Span);
        Vectors.Scale(sums, sums[dimension, 0] > 0 ? 1 / sums[dimension, 0] : 0);
        for (int axis = 0; axis < dimension; axis++)
        {
            moments[axis, axis] += LeastNoise / 100;
        }

        // The triangular factor makes the coordinates uncorrelated in order, so every level's loadings are a prefix.
        if (!Cholesky.TryFactor(sums.Slice(0, dimension)))
        {
            cross.Clear();
        }

        return new(arena.Copy(cross), squares, levels, LeastNoise, arena);
    }

    /// <summary>
    /// The mean products of the Gaussians' errors, when each cell of some whole rows is hidden in turn.
    /// </summary>
    public static Matrix TestEachCell(FactorLevels parts, RowSample test, Peers peers, Arena arena)
    {
        int features = test.Rows.Columns;
        Matrix sums = arena.TakeZeroed(parts.Count + 1, parts.Count), products = arena.Take(parts.Count, parts.Count);
        for (int first = 0, count; first < test.Count; first += count)
        {
            using Arena.Scope scope = arena.Open();
            count = Math.Min(test.Count - first, Math.Max(4, TestedCells / features));
            Matrix errors = arena.Take(parts.Count, count * features);
            for (int part = 0; part < parts.Count; part++)
            {
                Matrix own = errors.Reshape((long)part * errors.Columns, count, features);
                parts.LeaveOneOut(part, test.Rows.Slice(first, count), own, arena);
                for (int row = 0; row < count && !test.Weights.IsEmpty; row++)
                {
                    Vectors.Scale(own[row], Math.Sqrt(test.Weight(first + row)));
                }
            }

            Product.Dots(errors, errors, products);
            Vectors.AddScaled(sums.Slice(0, parts.Count), 1, products);
        }
        sums[parts.Count, 0] =
            features * (test.Weights.IsEmpty ? test.Count : TensorPrimitives.Sum<double>(test.WeightSpan));
        peers.Sum(sums.Span);
        Vectors.Scale(sums, sums[parts.Count, 0] > 0 ? 1 / sums[parts.Count, 0] : 0);
        return sums.Slice(0, parts.Count);
    }
}
