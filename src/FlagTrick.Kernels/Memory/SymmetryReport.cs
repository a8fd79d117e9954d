using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>What one sweep over a square matrix shows of its fitness as a symmetric one.</summary>
/// <param name="Largest">The largest absolute entry, which is not finite if any entry is not.</param>
/// <param name="Skew">The largest difference between an entry and its mirror image.</param>
/// <param name="MostSkewed">Where that difference is.</param>
/// <param name="Lowest">Where the lowest entry is, if it is negative.</param>
internal readonly record struct SymmetryReport(
    double Largest, double Skew, (int Row, int Column) MostSkewed, (int Row, int Column) Lowest)
{
    public static SymmetryReport Of(StridedRows matrix) => matrix.IsSingle ? Of<float>(matrix) : Of<double>(matrix);

    [MethodImpl(Hot.Kernel)]
    private static SymmetryReport Of<T>(StridedRows matrix)
        where T : unmanaged, INumber<T>
    {
        // Tiles keep the strided side within the cache.
        const int Tile = 32;
        double largest = 0,
            skew = 0,
            lowest = 0;
        (int, int) mostSkewed = default,
            lowestAt = default;
        for (int first = 0; first < matrix.Rows; first += Tile)
        {
            for (int row = first; row < matrix.Rows; row++)
            {
                ReadOnlySpan<T> entries = matrix.Row<T>(row);
                for (int column = first; column <= Math.Min(row, first + Tile - 1); column++)
                {
                    double value = double.CreateTruncating(entries[column]);
                    double difference = Math.Abs(value - double.CreateTruncating(matrix.Row<T>(column)[row]));
                    if (!(difference <= skew))
                    {
                        (skew, mostSkewed) = (difference, (row, column));
                        if (!double.IsFinite(difference))
                        {
                            return new(double.NaN, double.PositiveInfinity, mostSkewed, default);
                        }
                    }

                    largest = Math.Abs(value) > largest ? Math.Abs(value) : largest;
                    if (value < lowest)
                    {
                        (lowest, lowestAt) = (value, (row, column));
                    }
                }
            }
        }

        return new(largest, skew, mostSkewed, lowestAt);
    }
}
