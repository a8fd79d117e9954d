using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// A model's vectors, packed for their products with several rows at once. A lane holds one vector, so nothing is
/// summed across a register.
/// </summary>
/// <remarks>
/// Each product has the bits that <see cref="VectorTable{T}.Dots"/> gives it, so a row's result does not depend on the
/// batch that it came in. That method keeps a partial sum in each lane of a <see cref="Vector{T}"/>, and adds them in
/// pairs. Here the same partial sums, called leaves, are taken one after another, and joined in the same pairs.
/// </remarks>
internal sealed unsafe class PackedTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Strips of up to four registers of vectors. In a strip: for each leaf, for each of its features, every vector.
    private readonly AlignedArray<T> values;
    private readonly int depth;
    private readonly bool isTriangular;

    /// <param name="vectors">Consecutive vectors.</param>
    /// <param name="length">The length of each.</param>
    /// <param name="factors">What each is multiplied by, or empty.</param>
    /// <param name="isTriangular">Whether vector j is zero before feature j, which saves half the work.</param>
    public PackedTable(
        ReadOnlySpan<double> vectors, int length, ReadOnlySpan<double> factors = default, bool isTriangular = false)
    {
        (Count, depth, this.isTriangular) = (vectors.Length / length, (length + Leaves - 1) / Leaves, isTriangular);
        values = new(checked(Padded(Count) * depth * Leaves));
        Pack(vectors, length, factors);
    }

    public int Count { get; }

    private static int Leaves => Vector<T>.Count;

    private static int Lanes => Math.Max(Simd.Bits, 128) / 8 / sizeof(T);

    /// <summary>The room that so many products take, in whole registers.</summary>
    public static int Padded(int count) => (count + Lanes - 1) & -Lanes;

    /// <summary>Multiplies padded rows by the leading vectors, and writes each row's products after that row.</summary>
    /// <param name="rooms">For each row: its padded cells, then room for its padded products.</param>
    /// <param name="rows">The number of rows, among which the rooms are divided equally.</param>
    /// <param name="count">How many vectors.</param>
    /// <param name="next">The rows that will be read next, which are fetched meanwhile.</param>
    [MethodImpl(Hot.Inline)]
    public void Multiply(Span<T> rooms, int rows, int count, StridedRows next = default)
    {
        int stride = rooms.Length / rows;
        ArgumentOutOfRangeException.ThrowIfLessThan(stride, (depth * Leaves) + Padded(count));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Count);
        fixed (T* cells = rooms, table = values.Span)
        fixed (byte* soon = next)
        {
            long bytes = next.Stride > 2L * next.Columns ? 0 : next.Rows * next.Stride * (next.IsSingle ? 4 : 8);
            var block = new Matrix<T>(cells, rows, depth * Leaves, stride);
            var product = new Strips(block, table, Padded(Count), Padded(count), isTriangular, new(soon, (nint)bytes));
            Simd.Run<T, Strips>(ref product);
        }
    }

    // Maps a leaf to the lane of Vector<T> that holds its partial sum. The horizontal sum adds the vector's halves down
    // to 128 bits, and then adds neighbouring lanes.
    [MethodImpl(Hot.Inline)]
    private static int FirstFeature(int leaf) => Vector<byte>.Count switch
    {
        16 => leaf,
        32 => (leaf >> 1) + ((leaf & 1) * (Leaves / 2)),
        _ => (leaf >> 2) + ((leaf & 1) * (Leaves / 2)) + ((leaf & 2) * (Leaves / 8)),
    };

    [MethodImpl(Hot.Kernel)]
    private void Pack(ReadOnlySpan<double> vectors, int length, ReadOnlySpan<double> factors)
    {
        // A few vectors at a time fill whole cache lines of the strip.
        const int Group = 16;
        fixed (T* packed = values.Span)
        fixed (double* source = vectors)
        {
            for (int start = 0; start < Count; start += Math.Min(Group, 4 * Lanes))
            {
                int first = start & (-4 * Lanes), width = Math.Min(4 * Lanes, Padded(Count) - first);
                int end = Math.Min(Count, start + Math.Min(Group, 4 * Lanes));
                for (int leaf = 0; leaf < Leaves; leaf++)
                {
                    T* target = packed + ((((nint)first * Leaves) + (leaf * width)) * depth) - first;
                    for (int feature = FirstFeature(leaf); feature < length; feature += Leaves, target += width)
                    {
                        for (int vector = start; vector < end; vector++)
                        {
                            double value = source[((nint)vector * length) + feature];
                            target[vector] = T.CreateTruncating(factors.IsEmpty ? value : value * factors[vector]);
                        }
                    }
                }
            }
        }
    }

    private struct Strips(Matrix<T> rows, T* table, int packed, int wanted, bool isTriangular, Lookahead ahead)
        : ISimdKernel<T>, ITiledProduct<T>
    {
        private int first;
        private byte* next = ahead.Address;
        private nint fetchStep;

        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, T>
        {
            int strips = (wanted + (4 * TLanes.Count) - 1) / (4 * TLanes.Count);
            fetchStep = ahead.Spread(rows.Rows / TLanes.TileRows * (nint)rows.Columns * strips);
            for (first = 0; first < wanted; first += 4 * TLanes.Count)
            {
                RowTiles.Run<TLanes, T, Strips>(ref this, rows.Rows);
            }
        }

        [MethodImpl(Hot.Inline)]
        public void Tile<TLanes, TRows>(int firstRow)
            where TLanes : unmanaged, ILanes<TLanes, T>
            where TRows : struct, IConstant
        {
            switch ((wanted - first) / TLanes.Count)
            {
                case 1:
                    Tile<TLanes, TRows, One>(firstRow);
                    break;
                case 2:
                    Tile<TLanes, TRows, Two>(firstRow);
                    break;
                case 3:
                    Tile<TLanes, TRows, Three>(firstRow);
                    break;
                default:
                    Tile<TLanes, TRows, Four>(firstRow);
                    break;
            }
        }

        [MethodImpl(Hot.Kernel)]
        private void Tile<TLanes, TRows, TVectors>(int firstRow)
            where TLanes : unmanaged, ILanes<TLanes, T>
            where TRows : struct, IConstant
            where TVectors : struct, IConstant
        {
            // A tile for each level of the pairing, on a cache line.
            const int TileBytes = 6 * 4 * 64;
            byte* room = stackalloc byte[(4 * TileBytes) + 64];
            room = (byte*)(((nint)room + 63) & -64);
            nint stride = rows.Stride, width = Math.Min(4 * TLanes.Count, packed - first), step = fetchStep;
            int skipped = isTriangular ? first / Leaves : 0, length = (rows.Columns / Leaves) - skipped;
            T* source = table + ((nint)first * rows.Columns);
            byte* fetched = next;
            for (int leaf = 0; leaf < Leaves; leaf++)
            {
                TileColumn<TLanes, T, TRows> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                TileColumn<TLanes, T, TRows> cells = default;
                T* cell = rows.Pointer(firstRow) + FirstFeature(leaf) + (skipped * Leaves);
                source += skipped * width;
                for (int k = length; k > 0; k--, cell += Leaves, source += width)
                {
                    Lookahead.Fetch(fetched);
                    fetched += step;
                    cells.Broadcast(cell, stride);
                    sum0.AddProduct(cells, TLanes.Load(source));
                    if (TVectors.Value > 1)
                    {
                        sum1.AddProduct(cells, TLanes.Load(source + TLanes.Count));
                    }

                    if (TVectors.Value > 2)
                    {
                        sum2.AddProduct(cells, TLanes.Load(source + (2 * TLanes.Count)));
                    }

                    if (TVectors.Value > 3)
                    {
                        sum3.AddProduct(cells, TLanes.Load(source + (3 * TLanes.Count)));
                    }
                }

                // Counting in binary: each carry joins this sum to the waiting one of its size.
                T* waiting = (T*)room;
                for (int carries = leaf; (carries & 1) != 0; carries >>= 1, waiting += TileBytes / sizeof(T))
                {
                    sum0.Add(waiting, 4 * TLanes.Count);
                    if (TVectors.Value > 1)
                    {
                        sum1.Add(waiting + TLanes.Count, 4 * TLanes.Count);
                    }

                    if (TVectors.Value > 2)
                    {
                        sum2.Add(waiting + (2 * TLanes.Count), 4 * TLanes.Count);
                    }

                    if (TVectors.Value > 3)
                    {
                        sum3.Add(waiting + (3 * TLanes.Count), 4 * TLanes.Count);
                    }
                }

                T* target = leaf + 1 < Leaves ? waiting : rows.Pointer(firstRow) + rows.Columns + first;
                nint gap = leaf + 1 < Leaves ? 4 * TLanes.Count : stride;
                sum0.Write(new Overwrite<TLanes, T>(target, gap));
                if (TVectors.Value > 1)
                {
                    sum1.Write(new Overwrite<TLanes, T>(target + TLanes.Count, gap));
                }

                if (TVectors.Value > 2)
                {
                    sum2.Write(new Overwrite<TLanes, T>(target + (2 * TLanes.Count), gap));
                }

                if (TVectors.Value > 3)
                {
                    sum3.Write(new Overwrite<TLanes, T>(target + (3 * TLanes.Count), gap));
                }
            }

            next = fetched;
        }
    }
}
