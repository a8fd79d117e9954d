using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// A small least-squares problem: a symmetric matrix, of which the lower triangle is read, above its right-hand side.
/// The factor of a leading minor is part of the whole factor, so one factoring solves for every number of unknowns.
/// </summary>
internal static class NormalEquations
{
    /// <summary>A pivot below this is rounding, since the vectors behind the matrix have about unit length.</summary>
    private const double LeastPivot = 1e-14;

    /// <summary>The right-hand side is the last row, so factoring also does the forward substitution.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Factor(Matrix normal, double ridge)
    {
        for (int row = 0; row < normal.Rows; row++)
        {
            for (int column = 0; column <= Math.Min(row, normal.Columns - 1); column++)
            {
                double value = normal[row, column];
                for (int k = 0; k < column; k++)
                {
                    value -= normal[row, k] * normal[column, k];
                }

                // The diagonal holds reciprocals. A direction that the observed cells do not see gets no coordinate.
                normal[row, column] =
                    column < row ? value * normal[column, column]
                    : value + ridge > LeastPivot ? 1 / Math.Sqrt(value + ridge)
                    : 0;
            }
        }
    }

    /// <summary>Solves for the first unknowns, and writes zeros for the others.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Substitute(Matrix normal, int unknowns, Span<double> solution)
    {
        solution.Clear();
        for (int row = unknowns - 1; row >= 0; row--)
        {
            double value = normal[normal.Columns, row];
            for (int k = row + 1; k < unknowns; k++)
            {
                value -= normal[k, row] * solution[k];
            }

            solution[row] = value * normal[row, row];
        }
    }
}
