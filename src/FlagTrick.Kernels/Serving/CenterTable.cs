using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// A few points, stored coordinate by coordinate, so that a query's squared distances to all of them accumulate in
/// registers from one level to the next.
/// </summary>
internal sealed class CenterTable
{
    /// <summary>The most points. Fewer are repeated to fill the table.</summary>
    public const int Capacity = 16;

    private readonly double[] values;

    /// <summary>Copies consecutive points of one length.</summary>
    public CenterTable(ReadOnlySpan<double> points, int dimension)
    {
        values = Recycler.New<double>(Capacity * dimension);
        for (int index = 0; index < values.Length; index++)
        {
            int point = index % Capacity % (points.Length / dimension);
            values[index] = points[(point * dimension) + (index / Capacity)];
        }
    }

    /// <summary>Writes, for each level, the least squared distance in that level's coordinates.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Nearest(ReadOnlySpan<double> query, ReadOnlySpan<int> levels, Span<double> least)
    {
        least.Fill(double.PositiveInfinity);
        for (int first = 0; first < Capacity; first += 2 * Vector<double>.Count)
        {
            Vector<double> low = default, high = default;
            for (int level = 0, axis = 0; level < levels.Length; level++)
            {
                for (; axis < levels[level]; axis++)
                {
                    ReadOnlySpan<double> column = values.AsSpan((axis * Capacity) + first, 2 * Vector<double>.Count);
                    Vector<double> near = new Vector<double>(column) - new Vector<double>(query[axis]);
                    Vector<double> far =
                        new Vector<double>(column[Vector<double>.Count..]) - new Vector<double>(query[axis]);
                    low += near * near;
                    high += far * far;
                }

                Vector<double> both = Vector.MinNative(low, high);
                for (int lane = 0; lane < Vector<double>.Count; lane++)
                {
                    least[level] = double.MinNative(least[level], both[lane]);
                }
            }
        }
    }
}
