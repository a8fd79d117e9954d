using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Whitens a monitor's errors by a flag of their correlations. Each level is a Gaussian, as for the detector, and the
/// errors are multiplied by the root of the levels' mean precision: basis' diag(gains) basis + rest.
/// </summary>
/// <param name="features">The length of a row.</param>
/// <param name="basis">The flag.</param>
/// <param name="gains">What each vector adds to the root, and last the root in all other directions.</param>
internal sealed class ErrorFlag(int features, double[] basis, double[] gains)
{
    /// <summary>Added to each variance, so that no relation between features is trusted without bound.</summary>
    private const double Ridge = 0.1;

    private readonly VectorTable<double> table = new(basis, features);

    public double[] Basis => basis;

    public double[] Gains => gains;

    /// <summary>Each level's share of the errors' variance. Only a fit knows them.</summary>
    public double[] Explained { get; private init; } = [];

    /// <param name="correlations">The errors' correlations.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="start">A flag of similar correlations, from which one step of subspace iteration is enough.</param>
    /// <param name="arena">Scratch.</param>
    public static ErrorFlag Fit(Matrix correlations, Signature signature, ErrorFlag? start, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        (int features, int dimension) = (signature.Features, signature.Dimension);
        Matrix flag = arena.Take(dimension, features);
        Span<double> variances = arena.Take(dimension);
        if (start is null || features <= dimension + 1)
        {
            SymmetricEigen.Leading(correlations, variances, flag, arena);
        }
        else
        {
            Matrix images = arena.Copy(start.Basis, dimension, features), small = arena.Take(dimension, dimension);
            Product.Dots(images, correlations, flag);
            GramSchmidt.Run(flag, 0, arena);
            Product.Dots(flag, correlations, images);
            Product.Dots(flag, images, small);
            small.MirrorLower();
            Matrix rotation = arena.TakeLike(small);
            SymmetricEigen.Leading(small, variances, rotation, arena);
            Product.Recombine(rotation, flag, arena);
        }

        CanonicalBasis.FixSigns(flag);
        double[] explained = new double[signature.Dimensions.Length], precisions = new double[dimension + 1];
        for (int level = 0; level < explained.Length; level++)
        {
            // Only the last level sees a broken relation in every direction, so it takes half of the weight.
            double weight = level == explained.Length - 1
                ? level == 0 ? 1 : 0.5
                : 0.5 * signature.LevelWeights[level] / TensorPrimitives.Sum(signature.LevelWeights[..^1]);
            int size = signature.Dimensions[level];
            explained[level] = Math.Clamp(TensorPrimitives.Sum<double>(variances[..size]) / features, 0, 1);
            double rest = features * (1 - explained[level]) / Math.Max(features - size, 1);
            for (int axis = 0; axis <= dimension; axis++)
            {
                precisions[axis] += weight / (Math.Max(axis < size ? variances[axis] : rest, 0) + Ridge);
            }
        }

        TensorPrimitives.Sqrt<double>(precisions, precisions);
        TensorPrimitives.Subtract(precisions.AsSpan(..^1), precisions[^1], precisions.AsSpan(..^1));
        return new(features, Recycler.Copy<double>(flag.Span), precisions) { Explained = explained };
    }

    /// <summary>Whitens a padded row of errors in place, and returns its length.</summary>
    [MethodImpl(Hot.Kernel)]
    public double Whiten(Span<double> errors, Span<double> coordinates)
    {
        table.Dots(errors, coordinates);
        return Finish(errors, coordinates);
    }

    /// <summary>
    /// The same for a row with NaN, which stays NaN. Each missing error is first taken at its expectation given the
    /// others, by one Gauss-Seidel sweep.
    /// </summary>
    /// <param name="errors">The padded row.</param>
    /// <param name="coordinates">Room for one value for each vector.</param>
    /// <param name="fills">Receives each missing error's expectation, and NaN for the others.</param>
    /// <param name="doubts">Receives the share of each missing error's variance that the others leave.</param>
    [MethodImpl(Hot.Kernel)]
    public double WhitenWithGaps(Span<double> errors, Span<double> coordinates, Span<double> fills, Span<double> doubts)
    {
        int gaps = 0;
        for (int feature = 0; feature < errors.Length; feature++)
        {
            bool isGap = double.IsNaN(errors[feature]);
            (fills[feature], errors[feature]) = isGap ? (0, 0) : (double.NaN, errors[feature]);
            gaps += isGap ? 1 : 0;
        }

        table.Dots(errors, coordinates);
        double rest = gains[^1];
        for (int feature = 0; feature < features; feature++)
        {
            if (fills[feature] != 0)
            {
                continue;
            }

            (double pull, double precision) = (0, rest * rest);
            for (int axis = 0; axis < coordinates.Length; axis++)
            {
                double entry = basis[(axis * features) + feature];
                double weight = entry * gains[axis] * (gains[axis] + (2 * rest));
                (pull, precision) = (pull + (weight * coordinates[axis]), precision + (weight * entry));
            }

            fills[feature] = errors[feature] = precision > 0 ? -pull / precision : 0;
            for (int axis = 0; axis < coordinates.Length; axis++)
            {
                coordinates[axis] += basis[(axis * features) + feature] * errors[feature];
            }

            // The more cells are missing, the less the others say.
            doubts[feature] = double.Lerp(1 / Math.Max(precision, 1), 1, (gaps - 1.0) / Math.Max(features - 1, 1));
        }

        double length = Finish(errors, coordinates);
        for (int feature = 0; feature < features; feature++)
        {
            errors[feature] = double.IsNaN(fills[feature]) ? errors[feature] : double.NaN;
        }

        return length;
    }

    [MethodImpl(Hot.Inline)]
    private double Finish(Span<double> errors, Span<double> coordinates)
    {
        for (int axis = 0; axis < coordinates.Length; axis++)
        {
            coordinates[axis] *= gains[axis];
        }

        return Math.Sqrt(table.Combine(coordinates, gains[^1], errors));
    }
}
