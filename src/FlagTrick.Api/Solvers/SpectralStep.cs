using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Predicts the move to the leading eigenvectors of a scatter S from S U alone, by first-order perturbation.
/// Outside the flag it needs (h - S)^-1, for which an earlier decomposition stands in: exact along that one's few
/// axes beyond the flag, and with the rest of the spectrum taken as one value.
/// </summary>
/// <param name="shape">The blocks, inside which nothing rotates.</param>
/// <param name="axes">The earlier eigenvectors: the flag's, then the further ones.</param>
/// <param name="spectrum">Their eigenvalues, as one row.</param>
/// <param name="arena">Scratch.</param>
internal readonly struct SpectralStep(FlagShape shape, Matrix axes, Matrix spectrum, Arena arena)
{
    /// <summary>A floor on a relative gap between eigenvalues, which bounds the step.</summary>
    private const double SmallestGap = 1e-3;

    /// <summary>Beyond this angle, in radians, a first-order step is not to be trusted.</summary>
    private const double MaxAngle = 0.5;

    /// <summary>The worst of |S u - h u| / h over the basis vectors u, where h = u'S u.</summary>
    public static double RelativeResidual(Matrix basis, Matrix images, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix residuals = arena.Copy(images);
        Matrix inside = arena.Take(basis.Rows, basis.Rows);
        GramSchmidt.Remove(residuals, basis, inside);
        double worst = 0;
        for (int row = 0; row < basis.Rows; row++)
        {
            worst = inside[row, row] > 0 ? Math.Max(worst, Vectors.Norm(residuals[row]) / inside[row, row]) : worst;
        }

        return worst;
    }

    /// <summary>Writes the step, and about how much it lowers the cost.</summary>
    /// <returns>False when the flag is too far from the eigenvectors, or has them in the wrong order.</returns>
    [MethodImpl(Hot.Kernel)]
    public bool TryCompute(Matrix basis, Matrix images, ReadOnlySpan<double> coefficients, Matrix step, out double gain)
    {
        using Arena.Scope scope = arena.Open();
        int dimension = basis.Rows;
        Matrix further = axes.Slice(dimension, axes.Rows - dimension);
        Matrix inside = arena.Take(dimension, dimension);
        Matrix along = arena.Take(dimension, further.Rows);
        Matrix rotation = arena.TakeZeroed(dimension, dimension);
        images.Span.CopyTo(step.Span);
        GramSchmidt.Remove(step, basis, inside);
        Product.Dots(step, further, along);
        ReadOnlySpan<int> levels = shape.Levels;
        double rest = spectrum[0, axes.Rows - 1] / 2;
        gain = 0;
        for (int row = 0; row < dimension; row++)
        {
            double own = inside[row, row];
            double inverseGap = InverseGap(own, spectrum[0, row], rest);
            gain += coefficients[row] * inverseGap * Vectors.Dot(step[row], step[row]);
            Vectors.Scale(step[row], inverseGap);
            for (int axis = 0; axis < further.Rows; axis++)
            {
                along[row, axis] *= InverseGap(own, spectrum[0, row], spectrum[0, dimension + axis]) - inverseGap;
            }

            for (int earlier = 0; levels[earlier] < levels[row]; earlier++)
            {
                double gap = inside[earlier, earlier] - own;
                if (!(Math.Abs(inside[row, earlier]) < MaxAngle * gap))
                {
                    return false;
                }

                double angle = inside[row, earlier] / gap;
                rotation[earlier, row] = angle;
                rotation[row, earlier] = -angle;
                gain += (coefficients[earlier] - coefficients[row]) * angle * inside[row, earlier];
            }
        }

        Product.Add(along, further, step);
        Product.Add(rotation, basis, step);
        return Vectors.Norm(step.Span) < MaxAngle * Math.Sqrt(dimension);
    }

    // The weights have changed since the decomposition, so half the gap found then is a floor on the present gap.
    private static double InverseGap(double own, double earlierOwn, double other) =>
        1 / Math.Max(Math.Max(own - other, (earlierOwn - other) / 2), SmallestGap * own);
}
