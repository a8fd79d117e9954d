using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Gaussians around some centres, which share the covariance W'W + diag(noise). It gives the mean of a row's missing
/// cells, given the others, in time that is linear in the features.
/// </summary>
internal sealed unsafe class FactorGaussian
{
    /// <summary>
    /// Divides each centre's log-likelihood, which is optimistic as the centres were fitted to the rows.
    /// </summary>
    private const double Caution = 1.5;

    private readonly double[] deviations, scaled;

    /// <param name="loadings">W: consecutive vectors as long as a row, or none.</param>
    /// <param name="noise">A positive variance for each feature.</param>
    /// <param name="centers">Consecutive rows; at least one.</param>
    /// <param name="shares">Each centre's positive share of the rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FactorGaussian(ReadOnlySpan<double> loadings, double[] noise, double[] centers, double[] shares)
    {
        (Noise, Centers, Shares) = (noise, centers, shares);
        deviations = Recycler.New<double>(noise.Length);
        TensorPrimitives.Sqrt(noise, deviations);
        scaled = Recycler.New<double>(loadings.Length);
        for (int feature = 0, rank = Rank; feature < noise.Length; feature++)
        {
            for (int factor = 0; factor < rank; factor++)
            {
                scaled[(feature * rank) + factor] = loadings[(factor * noise.Length) + feature] / deviations[feature];
            }
        }
    }

    public double[] Noise { get; }

    public double[] Centers { get; }

    public double[] Shares { get; }

    public int Rank => scaled.Length / Noise.Length;

    /// <summary>The scratch that <see cref="AddFill"/> needs.</summary>
    public int Room => checked(((Noise.Length + Rank + 1) * (Rank + Shares.Length)) + Rank);

    /// <summary>W, up to rounding. A Gaussian rebuilt from it is bit-identical to this one.</summary>
    [MethodImpl(Hot.Kernel)]
    public double[] Loadings()
    {
        double[] loadings = new double[scaled.Length];
        for (int feature = 0, rank = Rank; feature < Noise.Length; feature++)
        {
            for (int factor = 0; factor < rank; factor++)
            {
                loadings[(factor * Noise.Length) + feature] = scaled[(feature * rank) + factor] * deviations[feature];
            }
        }

        return loadings;
    }

    /// <summary>Adds a multiple of each NaN's conditional mean to the sum at the same place.</summary>
    [MethodImpl(Hot.Kernel)]
    public void AddFill(ReadOnlySpan<double> point, double weight, Span<double> sums, Span<double> scratch)
    {
        (int features, int rank, int count) = (Noise.Length, Rank, Shares.Length);
        fixed (double* room = scratch[..Room])
        {
            var seen = new Matrix(room, features, rank, rank);
            var offsets = new Matrix(seen.Data + scaled.Length, count, features, features);
            var normal = new Matrix(offsets.Data + Centers.Length, rank, rank, rank);
            var pulls = new Matrix(normal.Data + (rank * rank), count, rank, rank);
            Span<double> chances = new(pulls.Data + (count * rank), count), factors = scratch.Slice(Room - rank, rank);
            int observed = Gather(point, seen, offsets);
            (seen, offsets) = (seen.Slice(0, observed), offsets.Slice(0, count, 0, observed));
            normal.SetIdentity();
            Product.AddTransposed(seen, seen, normal);
            Product.Set(offsets, seen, pulls);
            if (!Cholesky.TryFactor(normal))
            {
                normal.SetIdentity();
                pulls.Clear();
            }

            Cholesky.SolveLower(normal, pulls);
            Weigh(offsets, pulls, chances);
            for (int factor = rank - 1; factor >= 0; factor--)
            {
                double value = 0;
                for (int center = 0; center < count; center++)
                {
                    value += chances[center] * pulls[center, factor];
                }

                value -= Vectors.Dot(normal[factor][(factor + 1)..], factors[(factor + 1)..]);
                factors[factor] = value / normal[factor, factor];
            }

            for (int feature = 0; feature < features; feature++)
            {
                if (double.IsNaN(point[feature]))
                {
                    double value = deviations[feature] * Vectors.Dot(scaled.AsSpan(feature * rank, rank), factors);
                    for (int center = 0; center < count; center++)
                    {
                        value += chances[center] * Centers[(center * features) + feature];
                    }

                    sums[feature] += weight * value;
                }
            }
        }
    }

    // Packs the observed features' loadings, and the row's offsets from each centre there, in units of the noise.
    [MethodImpl(Hot.Kernel)]
    private int Gather(ReadOnlySpan<double> point, Matrix seen, Matrix offsets)
    {
        int observed = 0;
        for (int feature = 0; feature < point.Length; feature++)
        {
            if (!double.IsNaN(point[feature]))
            {
                scaled.AsSpan(feature * seen.Columns, seen.Columns).CopyTo(seen[observed]);
                double inverse = 1 / deviations[feature];
                for (int center = 0; center < offsets.Rows; center++)
                {
                    offsets[center, observed] = (point[feature] - Centers[(center * point.Length) + feature]) * inverse;
                }

                observed++;
            }
        }

        return observed;
    }

    // The chance that the row belongs to each centre.
    private void Weigh(Matrix offsets, Matrix pulls, Span<double> chances)
    {
        for (int center = 0; center < chances.Length; center++)
        {
            double squared = Vectors.Dot(offsets[center], offsets[center]) - Vectors.Dot(pulls[center], pulls[center]);
            chances[center] = -squared / (2 * Caution);
        }

        TensorPrimitives.Subtract(chances, TensorPrimitives.Max<double>(chances), chances);
        TensorPrimitives.Exp<double>(chances, chances);
        TensorPrimitives.Multiply<double>(chances, Shares, chances);
        Vectors.Scale(chances, 1 / TensorPrimitives.Sum<double>(chances));
    }
}
