using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Finds a query's nearest points at every level of a flag in one pass: a level's squared distance is a prefix of
/// the next one's sum. Points are stored in panels, one coordinate of many points at a time, and sorted by the
/// first coordinate, so that a search starts beside the query and stops once that coordinate alone is too far.
/// </summary>
internal sealed unsafe class LevelSearch
{
    private const int Panel = 32;
    private const int BoundingPoints = 128;
    private const int MaxBoundedLevels = 16;

    private readonly AlignedArray<double> panels;
    private readonly int[] dimensions;
    private readonly double[] keys;
    private readonly int[] pointOfSlot;
    private readonly int[] slotOfPoint;

    /// <summary>Copies points that each have the last dimension's number of coordinates.</summary>
    public LevelSearch(ReadOnlySpan<double> points, ReadOnlySpan<int> dimensions, double unit = 1)
    {
        this.dimensions = dimensions.ToArray();
        Count = points.Length / Dimension;

        // Padding is infinitely far away.
        panels = new(checked((Count + Panel - 1) / Panel * Panel * Dimension));
        panels.Span.Fill(double.PositiveInfinity);
        keys = Recycler.New<double>(Count);
        (pointOfSlot, slotOfPoint) = (Recycler.New<int>(Count), Recycler.New<int>(Count));
        for (int point = 0; point < Count; point++)
        {
            (keys[point], pointOfSlot[point]) = (unit * points[point * Dimension], point);
        }

        Array.Sort(keys, pointOfSlot);
        for (int slot = 0; slot < Count; slot++)
        {
            int point = pointOfSlot[slot];
            slotOfPoint[point] = slot;
            for (int axis = 0; axis < Dimension; axis++)
            {
                panels.Span[Position(slot, axis)] = unit * points[(point * Dimension) + axis];
            }
        }
    }

    public int Count { get; }

    private int Dimension => dimensions[^1];

    /// <summary>
    /// Writes, for each level in turn, a list of the least squared distances in rising order and their points.
    /// A slot that no point fills holds infinity and -1.
    /// </summary>
    public void Find(ReadOnlySpan<double> query, int excluded, Span<double> distances, Span<int> points)
    {
        distances.Fill(double.PositiveInfinity);
        points.Fill(-1);
        var scan = new Scan(this, query, excluded, distances, points);
        Simd.Run(ref scan);
    }

    /// <summary>One point's squared distance at a level, for the rare query whose list ends in a tie.</summary>
    public double SquaredDistance(ReadOnlySpan<double> query, int level, int point)
    {
        double sum = 0;
        for (int axis = 0; axis < dimensions[level]; axis++)
        {
            double difference = panels.Span[Position(slotOfPoint[point], axis)] - query[axis];
            sum += difference * difference;
        }

        return sum;
    }

    [MethodImpl(Hot.Inline)]
    private int Position(int slot, int axis) => ((slot & -Panel) * Dimension) + (axis * Panel) + (slot & (Panel - 1));

    private readonly ref struct Scan(
        LevelSearch search, ReadOnlySpan<double> query, int excluded, Span<double> distances, Span<int> points)
        : ISimdKernel
    {
        private readonly ReadOnlySpan<double> query = query;
        private readonly Span<double> distances = distances;
        private readonly Span<int> points = points;

        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            int levels = search.dimensions.Length;
            int length = distances.Length / levels;
            int nearest = search.keys.AsSpan().BinarySearch(query[0]);
            nearest = nearest < 0 ? ~nearest : nearest;
            fixed (double* data = search.panels.Span)
            {
                if (levels <= MaxBoundedLevels && length < 4 * TLanes.Count)
                {
                    Bound<TLanes>(
                        data,
                        length,
                        Math.Clamp(nearest - (BoundingPoints / 2), 0, Math.Max(0, search.Count - BoundingPoints)));
                }

                Collect<TLanes>(data, length, nearest);
            }
        }

        // A list that starts at infinity takes dozens of insertions, each a mispredicted branch. The per-lane minima
        // over some near points give a branch-free upper bound, which few points but the true neighbours fall under.
        [MethodImpl(Hot.Kernel)]
        private void Bound<TLanes>(double* data, int length, int start)
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            int[] dimensions = search.dimensions;
            int step = 4 * TLanes.Count;
            double* least = stackalloc double[MaxBoundedLevels * Panel];
            new Span<double>(least, dimensions.Length * step).Fill(double.PositiveInfinity);
            for (int first = start & -step; first < Math.Min(search.Count, start + BoundingPoints); first += step)
            {
                double* source = data + search.Position(first, 0);
                TileColumn<TLanes, double, Four> sum = default;
                for (int level = 0, axis = 0; level < dimensions.Length; axis = dimensions[level++])
                {
                    Extend(ref sum, source, axis, dimensions[level]);
                    double* lanes = least + (level * step);
                    TLanes.Min(sum.Row0, TLanes.Load(lanes)).Store(lanes);
                    TLanes.Min(sum.Row1, TLanes.Load(lanes + TLanes.Count)).Store(lanes + TLanes.Count);
                    TLanes.Min(sum.Row2, TLanes.Load(lanes + (2 * TLanes.Count))).Store(lanes + (2 * TLanes.Count));
                    TLanes.Min(sum.Row3, TLanes.Load(lanes + (3 * TLanes.Count))).Store(lanes + (3 * TLanes.Count));
                }
            }

            for (int level = 0; level < dimensions.Length; level++)
            {
                // Non-negative doubles are ordered as their bits are. One lane may belong to the excluded point.
                TileColumn<TLanes, double, Four> lanes = default;
                lanes.Load(least + (level * step), TLanes.Count);
                long bound = BitConverter.DoubleToInt64Bits(double.PositiveInfinity);
                for (int lane = 0; lane < step; lane++)
                {
                    long bits = ((long*)least)[(level * step) + lane];
                    long below = BitOperations.PopCount(LessThan(lanes, TLanes.Create(least[(level * step) + lane])));
                    bound = Math.Min(bound, bits | (((below - length - (excluded < 0 ? 0 : 1)) >> 63) & long.MaxValue));
                }

                distances.Slice(level * length, length).Fill(BitConverter.Int64BitsToDouble(bound));
            }
        }

        [MethodImpl(Hot.Kernel)]
        private void Collect<TLanes>(double* data, int length, int nearest)
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            int[] dimensions = search.dimensions;
            double* sums = stackalloc double[Panel];
            double[] keys = search.keys;
            int step = 4 * TLanes.Count;
            for (int low = nearest & -step, high = low; ;)
            {
                double below = low > 0 ? query[0] - keys[low - 1] : double.PositiveInfinity;
                double above = high < keys.Length ? Math.Max(keys[high] - query[0], 0) : double.PositiveInfinity;
                double gap = double.MinNative(below, above);
                if (gap * gap >= distances[^1])
                {
                    return;
                }

                int down = below < above ? step : 0;
                low -= down;
                high += step - down;
                int first = down > 0 ? low : high - step;
                double* source = data + search.Position(first, 0);
                TileColumn<TLanes, double, Four> sum = default;
                for (int level = 0, axis = 0; level < dimensions.Length; axis = dimensions[level++])
                {
                    Extend(ref sum, source, axis, dimensions[level]);
                    uint closer = LessThan(sum, TLanes.Create(distances[(level * length) + length - 1]));
                    if (closer != 0)
                    {
                        sum.Row0.Store(sums);
                        sum.Row1.Store(sums + TLanes.Count);
                        sum.Row2.Store(sums + (2 * TLanes.Count));
                        sum.Row3.Store(sums + (3 * TLanes.Count));
                        Offer(
                            closer,
                            first,
                            sums,
                            distances.Slice(level * length, length),
                            points.Slice(level * length, length));
                    }
                }
            }
        }

        [MethodImpl(Hot.Inline)]
        private void Extend<TLanes>(ref TileColumn<TLanes, double, Four> sum, double* panel, int firstAxis, int endAxis)
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            for (int axis = firstAxis; axis < endAxis; axis++)
            {
                double* source = panel + (axis * Panel);
                TLanes coordinate = TLanes.Create(query[axis]);
                sum.Row0 = AddSquare(sum.Row0, TLanes.Load(source) - coordinate);
                sum.Row1 = AddSquare(sum.Row1, TLanes.Load(source + TLanes.Count) - coordinate);
                sum.Row2 = AddSquare(sum.Row2, TLanes.Load(source + (2 * TLanes.Count)) - coordinate);
                sum.Row3 = AddSquare(sum.Row3, TLanes.Load(source + (3 * TLanes.Count)) - coordinate);
            }
        }

        [MethodImpl(Hot.Inline)]
        private static uint LessThan<TLanes>(in TileColumn<TLanes, double, Four> values, TLanes limit)
            where TLanes : unmanaged, ILanes<TLanes, double> =>
            TLanes.LessThanBits(values.Row0, limit)
            | (TLanes.LessThanBits(values.Row1, limit) << TLanes.Count)
            | (TLanes.LessThanBits(values.Row2, limit) << (2 * TLanes.Count))
            | (TLanes.LessThanBits(values.Row3, limit) << (3 * TLanes.Count));

        [MethodImpl(Hot.Inline)]
        private static TLanes AddSquare<TLanes>(TLanes sum, TLanes value)
            where TLanes : unmanaged, ILanes<TLanes, double> => TLanes.MultiplyAdd(value, value, sum);

        [MethodImpl(Hot.Inline)]
        private void Offer(uint lanes, int first, double* sums, Span<double> best, Span<int> owners)
        {
            for (; lanes != 0; lanes &= lanes - 1)
            {
                int lane = BitOperations.TrailingZeroCount(lanes);
                int point = search.pointOfSlot[first + lane];
                if (sums[lane] < best[^1] && point != excluded)
                {
                    Ranking.Insert(best, owners, sums[lane], point);
                }
            }
        }
    }
}
