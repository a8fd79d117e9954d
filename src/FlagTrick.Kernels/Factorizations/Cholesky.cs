using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>The factor R of a positive definite matrix R'R, kept in the upper triangle, and solves with it.</summary>
/// <remarks>Golub and Van Loan, Matrix Computations (2013), section 4.2, here in panels.</remarks>
internal static class Cholesky
{
    private const int Panel = 24;

    /// <summary>
    /// Factors in place, and leaves the lower triangle undefined. Each column v to the right of the square is
    /// replaced with the solution of R'x = v.
    /// </summary>
    /// <returns>False when a pivot is not above the floor.</returns>
    public static bool TryFactor(Matrix matrix, double floor = 0)
    {
        int order = matrix.Rows;
        for (int first = 0; first < order; first += Panel)
        {
            int height = Math.Min(Panel, order - first);
            int width = matrix.Columns - first;
            Product.AddTransposed(
                matrix.Slice(0, first, first, height),
                matrix.Slice(0, first, first, width),
                matrix.Slice(first, height, first, width),
                -1);
            for (int row = first; row < first + height; row++)
            {
                Matrix tail = matrix.Slice(row, 1, row, matrix.Columns - row);
                Product.AddTransposed(
                    matrix.Slice(first, row - first, row, 1),
                    matrix.Slice(first, row - first, row, tail.Columns),
                    tail,
                    -1);
                if (!(tail[0, 0] > floor))
                {
                    return false;
                }

                Vectors.Scale(tail[0], 1 / Math.Sqrt(tail[0, 0]));
            }
        }

        return true;
    }

    /// <summary>Adds a ridge to a covariance and factors it in place, or leaves the identity if that fails.</summary>
    public static void FactorWithRidge(Matrix covariance, double ridge)
    {
        for (int axis = 0; axis < covariance.Rows; axis++)
        {
            covariance[axis, axis] += ridge;
        }

        if (!TryFactor(covariance))
        {
            covariance.SetIdentity();
        }
    }

    /// <summary>Replaces each row v with the solution of R'x = v.</summary>
    public static void SolveLower(Matrix factor, Matrix vectors)
    {
        int order = factor.Rows;
        for (int first = 0; first < order; first += Panel)
        {
            int width = Math.Min(Panel, order - first);
            Matrix part = vectors.Slice(0, vectors.Rows, first, width);
            Forward(factor.Slice(first, width, first, width), part);
            int rest = order - first - width;
            Product.Add(
                part,
                factor.Slice(first, width, first + width, rest),
                vectors.Slice(0, vectors.Rows, first + width, rest),
                -1);
        }
    }

    /// <summary>Replaces each row v with the solution of Rx = v.</summary>
    public static void SolveUpper(Matrix factor, Matrix vectors, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int order = factor.Rows;
        Matrix known = arena.Take(vectors.Rows, Panel);
        for (int end = order; end > 0; end -= Panel)
        {
            int first = Math.Max(0, end - Panel);
            int width = end - first;
            Product.Dots(
                vectors.Slice(0, vectors.Rows, end, order - end), factor.Slice(first, width, end, order - end), known);
            Backward(factor.Slice(first, width, first, width), vectors.Slice(0, vectors.Rows, first, width), known);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Forward(Matrix factor, Matrix vectors)
    {
        for (int pivot = 0; pivot < factor.Rows; pivot++)
        {
            double inverse = 1 / factor[pivot, pivot];
            for (int row = 0; row < vectors.Rows; row++)
            {
                double value = vectors[row, pivot] *= inverse;
                for (int column = pivot + 1; column < factor.Rows; column++)
                {
                    vectors[row, column] -= value * factor[pivot, column];
                }
            }
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Backward(Matrix factor, Matrix vectors, Matrix known)
    {
        for (int pivot = factor.Rows - 1; pivot >= 0; pivot--)
        {
            double inverse = 1 / factor[pivot, pivot];
            for (int row = 0; row < vectors.Rows; row++)
            {
                double value = vectors[row, pivot] - known[row, pivot];
                for (int column = pivot + 1; column < factor.Rows; column++)
                {
                    value -= factor[pivot, column] * vectors[row, column];
                }

                vectors[row, pivot] = value * inverse;
            }
        }
    }
}
