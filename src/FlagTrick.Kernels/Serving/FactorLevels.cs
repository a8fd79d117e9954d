using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Nested Gaussians around 0, while they are being fitted: level k has the leading loadings as its factors, and the
/// rest of each feature's variance as its noise. It borrows from the caller's arena scope.
/// </summary>
internal readonly struct FactorLevels
{
    /// <summary>A floor under a cell's precision, in units of its noise.</summary>
    private const double LeastPrecision = 1e-14;

    private readonly Matrix loadings;
    private readonly int[] ranks;

    /// <param name="loadings">A row for each factor.</param>
    /// <param name="variances">Each feature's variance.</param>
    /// <param name="ranks">The levels' rising numbers of factors, which may include 0.</param>
    /// <param name="leastNoise">A floor under the noise.</param>
    /// <param name="arena">Holds the noise.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FactorLevels(Matrix loadings, ReadOnlySpan<double> variances, int[] ranks, double leastNoise, Arena arena)
    {
        (this.loadings, this.ranks) = (loadings, ranks);
        Noise = arena.Take(ranks.Length, loadings.Columns);
        Span<double> left = arena.Copy(variances, 1, variances.Length)[0];
        for (int level = 0, factor = 0; level < ranks.Length; level++)
        {
            for (; factor < ranks[level]; factor++)
            {
                Vectors.AddProducts(left, -1, loadings[factor], loadings[factor]);
            }

            for (int feature = 0; feature < left.Length; feature++)
            {
                Noise[level, feature] = Math.Max(left[feature], leastNoise);
            }
        }
    }

    public int Count => ranks.Length;

    /// <summary>A row for each level.</summary>
    public Matrix Noise { get; }

    public FactorGaussian this[int level] =>
        new(loadings.Slice(0, ranks[level]).Span, Noise[level].ToArray(), new double[Noise.Columns], [1]);

    /// <summary>The levels that have weight, with it.</summary>
    public (FactorGaussian, double)[] Keep(double[] weights)
    {
        FactorLevels levels = this;
        return [.. weights.Index().Where(level => level.Item > 0).Select(level => (levels[level.Index], level.Item))];
    }

    /// <summary>For whole rows: each cell's error at one level, when that cell alone is hidden.</summary>
    [MethodImpl(Hot.Kernel)]
    public void LeaveOneOut(int level, Matrix rows, Matrix errors, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        (int rank, int features) = (ranks[level], loadings.Columns);
        Matrix system = arena.TakePadded(rank, Simd.Pad(rank) + features), along = arena.Take(rows.Rows, rank);
        Matrix axes = system.Slice(0, rank, Simd.Pad(rank), features);
        Span<double> inverses = arena.Take(features), gains = arena.Take(features);
        for (int feature = 0; feature < features; feature++)
        {
            inverses[feature] = 1 / Math.Sqrt(Noise[level, feature]);
        }

        system.Clear();
        for (int factor = 0; factor < rank; factor++)
        {
            Vectors.AddProducts(axes[factor], 1, loadings[factor], inverses);
        }

        Product.UpperDots(axes, system.Slice(0, rank, 0, rank));
        for (int factor = 0; factor < rank; factor++)
        {
            system[factor, factor] += 1;
        }

        if (!Cholesky.TryFactor(system))
        {
            axes.Clear();
        }

        // The precision is (I - axes' axes) in units of the noise, and an error is (precision x)_j / precision_jj.
        gains.Fill(1);
        for (int factor = 0; factor < rank; factor++)
        {
            Vectors.AddProducts(gains, -1, axes[factor], axes[factor]);
        }

        for (int feature = 0; feature < features; feature++)
        {
            gains[feature] = 1 / (inverses[feature] * Math.Max(gains[feature], LeastPrecision));
        }

        Vectors.ScaleColumns(rows, inverses, errors);
        Product.Dots(errors, axes, along);
        Product.Add(along, axes, errors, -1);
        Vectors.ScaleColumns(errors, gains, errors);
    }
}
