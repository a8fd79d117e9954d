using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Finds a query's nearest points at every level of a flag in one pass: a level's squared distance is a prefix of
/// the next one's sum. Points are stored in panels, one coordinate of many points at a time.
/// </summary>
internal sealed unsafe class LevelSearch
{
    private const int Panel = 32;

    private readonly double[] panels;
    private readonly int[] dimensions;

    /// <summary>Copies points that each have the last dimension's number of coordinates.</summary>
    public LevelSearch(ReadOnlySpan<double> points, ReadOnlySpan<int> dimensions)
    {
        this.dimensions = dimensions.ToArray();
        Count = points.Length / Dimension;

        // Padding is infinitely far away.
        panels = new double[checked((Count + Panel - 1) / Panel * Panel * Dimension)];
        Array.Fill(panels, double.PositiveInfinity);
        for (int point = 0; point < Count; point++)
        {
            for (int axis = 0; axis < Dimension; axis++)
            {
                panels[Position(point, axis)] = points[(point * Dimension) + axis];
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
            double difference = panels[Position(point, axis)] - query[axis];
            sum += difference * difference;
        }

        return sum;
    }

    private int Position(int point, int axis) => ((((point / Panel) * Dimension) + axis) * Panel) + (point % Panel);

    private readonly ref struct Scan(LevelSearch search, ReadOnlySpan<double> query, int excluded, Span<double> distances, Span<int> points)
        : ISimdKernel
    {
        private readonly ReadOnlySpan<double> query = query;
        private readonly Span<double> distances = distances;
        private readonly Span<int> points = points;

        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes>
        {
            int[] dimensions = search.dimensions;
            int length = distances.Length / dimensions.Length;
            int step = 4 * TLanes.Count;
            double* sums = stackalloc double[Panel];
            fixed (double* data = search.panels)
            {
                for (int first = 0; first < search.Count; first += step)
                {
                    double* source = data + search.Position(first, 0);
                    TileColumn<TLanes, Four> sum = default;
                    for (int level = 0, axis = 0; level < dimensions.Length; level++)
                    {
                        for (; axis < dimensions[level]; axis++, source += Panel)
                        {
                            TLanes coordinate = TLanes.Create(query[axis]);
                            sum.Row0 = AddSquare(sum.Row0, TLanes.Load(source) - coordinate);
                            sum.Row1 = AddSquare(sum.Row1, TLanes.Load(source + TLanes.Count) - coordinate);
                            sum.Row2 = AddSquare(sum.Row2, TLanes.Load(source + (2 * TLanes.Count)) - coordinate);
                            sum.Row3 = AddSquare(sum.Row3, TLanes.Load(source + (3 * TLanes.Count)) - coordinate);
                        }

                        TLanes worst = TLanes.Create(distances[(level * length) + length - 1]);
                        uint closer = TLanes.LessThanBits(sum.Row0, worst)
                            | (TLanes.LessThanBits(sum.Row1, worst) << TLanes.Count)
                            | (TLanes.LessThanBits(sum.Row2, worst) << (2 * TLanes.Count))
                            | (TLanes.LessThanBits(sum.Row3, worst) << (3 * TLanes.Count));
                        if (closer != 0)
                        {
                            sum.Row0.Store(sums);
                            sum.Row1.Store(sums + TLanes.Count);
                            sum.Row2.Store(sums + (2 * TLanes.Count));
                            sum.Row3.Store(sums + (3 * TLanes.Count));
                            Offer(closer, first, sums, distances.Slice(level * length, length), points.Slice(level * length, length));
                        }
                    }
                }
            }
        }

        [MethodImpl(Hot.Inline)]
        private static TLanes AddSquare<TLanes>(TLanes sum, TLanes value)
            where TLanes : unmanaged, ILanes<TLanes> => TLanes.MultiplyAdd(value, value, sum);

        [MethodImpl(Hot.Inline)]
        private void Offer(uint lanes, int first, double* sums, Span<double> best, Span<int> owners)
        {
            for (; lanes != 0; lanes &= lanes - 1)
            {
                int lane = BitOperations.TrailingZeroCount(lanes);
                if (sums[lane] < best[^1] && first + lane != excluded)
                {
                    Ranking.Insert(best, owners, sums[lane], first + lane);
                }
            }
        }
    }
}
