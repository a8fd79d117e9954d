using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Products with a symmetric matrix in compressed rows.</summary>
internal static class SparseProduct
{
    /// <summary>Multiplies each row of the vectors.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Apply(
        ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Matrix vectors, Matrix images)
    {
        // Two vectors share each pass over the indices; an odd last one is done twice.
        for (int first = 0; first < vectors.Rows; first += 2)
        {
            int second = Math.Min(first + 1, vectors.Rows - 1);
            ReadOnlySpan<double> one = vectors[first];
            ReadOnlySpan<double> other = vectors[second];
            for (int row = 0; row < one.Length; row++)
            {
                double oneSum = 0;
                double otherSum = 0;
                for (int entry = starts[row]; entry < starts[row + 1]; entry++)
                {
                    oneSum += values[entry] * one[columns[entry]];
                    otherSum += values[entry] * other[columns[entry]];
                }

                images[first, row] = oneSum;
                images[second, row] = otherSum;
            }
        }
    }
}
