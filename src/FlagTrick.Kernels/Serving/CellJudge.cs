using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Finds a standardised row's wrong cells under a Gaussian of a few factors and one noise. It leaves out the cell
/// that is least likely given the others, again and again, and each step is an update of rank one.
/// </summary>
internal sealed class CellJudge
{
    /// <summary>A cell is unlikely beyond this many of its deviations given the others.</summary>
    private const double Unlikely = 5;

    /// <summary>Cells are clipped to this, so that one huge cell costs the others few digits.</summary>
    private const double Largest = 1e5;

    private readonly double[] byFeature, leverages;
    private readonly double inverseDeviation;
    private readonly int rank;

    /// <param name="axes">Orthonormal vectors.</param>
    /// <param name="variances">The variance along each, and then that of all other directions, which is least.</param>
    public CellJudge(ReadOnlySpan<double> axes, ReadOnlySpan<double> variances)
    {
        rank = variances.Length - 1;
        int features = axes.Length / rank;
        inverseDeviation = 1 / Math.Sqrt(variances[^1]);
        (byFeature, leverages) = (Recycler.New<double>(axes.Length), Recycler.New<double>(features));

        // With these weights the factors' covariance given a whole row is the identity.
        for (int factor = 0; factor < rank; factor++)
        {
            double weight = Math.Sqrt(Math.Max(1 - (variances[^1] / variances[factor]), 0));
            for (int feature = 0; feature < features; feature++)
            {
                double value = byFeature[(feature * rank) + factor] = weight * axes[(factor * features) + feature];
                leverages[feature] += value * value;
            }
        }
    }

    public int Room => (rank * rank) + rank + (2 * leverages.Length);

    /// <summary>Replaces each wrong cell by NaN, and writes each NaN's expected value given the others.</summary>
    /// <param name="point">The row. A NaN is a missing cell.</param>
    /// <param name="leastErrors">For each feature, the least error of a wrong cell; empty to keep them all.</param>
    /// <param name="fit">Receives the expected values. Its other cells mean nothing.</param>
    /// <param name="scratch">Of length <see cref="Room"/>.</param>
    /// <param name="errors">If not empty, receives each sound cell's error given the other sound cells.</param>
    [MethodImpl(Hot.Kernel)]
    public void Judge(
        Span<double> point,
        ReadOnlySpan<double> leastErrors,
        Span<double> fit,
        Span<double> scratch,
        Span<double> errors = default)
    {
        int features = point.Length, seen = features;
        Span<double> residuals = scratch[..features], own = scratch.Slice(features, features);
        Span<double> along = scratch.Slice(2 * features, rank);
        Span<double> spread = scratch.Slice((2 * features) + rank, rank * rank);
        along.Clear();
        for (int feature = 0; feature < features; feature++)
        {
            fit[feature] = double.IsNaN(point[feature]) ? 0 : Math.Clamp(point[feature], -Largest, Largest);
            Vectors.AddScaled(along, fit[feature], Of(feature));
        }

        for (int feature = 0; feature < features; feature++)
        {
            residuals[feature] = fit[feature] - Vectors.Dot(along, Of(feature));
        }

        leverages.CopyTo(own);
        bool isFirst = true;
        for (int feature = 0; feature < features; feature++)
        {
            if (double.IsNaN(point[feature]))
            {
                LeaveOut(feature, residuals, own, along, spread, ref isFirst);
                seen--;
            }
        }

        for (int left = leastErrors.IsEmpty ? 0 : (seen + 1) / 2; left > 0; left--)
        {
            if (LeastLikely(point, leastErrors, residuals, own) is not (>= 0 and int worst))
            {
                break;
            }

            point[worst] = double.NaN;
            LeaveOut(worst, residuals, own, along, spread, ref isFirst);
        }

        TensorPrimitives.Subtract(fit[..features], residuals, fit);
        for (int feature = 0; feature < errors.Length; feature++)
        {
            double error = Math.Abs(residuals[feature] / Rest(own[feature]));
            errors[feature] = double.IsNaN(point[feature]) ? double.NaN : error;
        }
    }

    private static double Rest(double leverage) => Math.Max(1 - leverage, 1e-12);

    private ReadOnlySpan<double> Of(int feature) => byFeature.AsSpan(feature * rank, rank);

    private int LeastLikely(
        ReadOnlySpan<double> point, ReadOnlySpan<double> leastErrors, Span<double> residuals, Span<double> own)
    {
        (int worst, double most) = (-1, Unlikely / inverseDeviation * (Unlikely / inverseDeviation));
        for (int feature = 0; feature < point.Length; feature++)
        {
            double error = residuals[feature] / Rest(own[feature]), surprise = error * residuals[feature];
            if (surprise > most && Math.Abs(error) > leastErrors[feature] && !double.IsNaN(point[feature]))
            {
                (worst, most) = (feature, surprise);
            }
        }

        return worst;
    }

    // The spread is the factors' covariance given the cells that are still in.
    [MethodImpl(Hot.Kernel)]
    private void LeaveOut(
        int cell, Span<double> residuals, Span<double> own, Span<double> along, Span<double> spread, ref bool isFirst)
    {
        if (isFirst)
        {
            spread.Clear();
            for (int factor = 0; factor < rank; factor++)
            {
                spread[factor * (rank + 1)] = 1;
            }
        }

        isFirst = false;
        double gain = 1 / Rest(own[cell]), error = residuals[cell] * gain;
        for (int factor = 0; factor < rank; factor++)
        {
            along[factor] = Vectors.Dot(spread.Slice(factor * rank, rank), Of(cell));
        }

        for (int factor = 0; factor < rank; factor++)
        {
            Vectors.AddScaled(spread.Slice(factor * rank, rank), gain * along[factor], along);
        }

        for (int feature = 0; feature < residuals.Length; feature++)
        {
            double link = Vectors.Dot(along, Of(feature));
            residuals[feature] += link * error;
            own[feature] += link * link * gain;
        }
    }
}
