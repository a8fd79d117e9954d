using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// A sparse row against a table that has a padded row for each feature. An entry then meets all the vectors in one or
/// two cache lines, so a block of vectors costs little more than one.
/// </summary>
internal static unsafe class SparseTiles
{
    /// <summary>
    /// Entries between a fetch and its use, which hides the wait for a table that is not in the cache.
    /// </summary>
    private const int Ahead = 16;

    /// <summary>Lays vectors out with a padded row for each feature, in the caller's arena scope.</summary>
    public static Matrix ByFeature(Matrix vectors, Arena arena)
    {
        Matrix table = arena.Take(vectors.Columns, Simd.Pad(vectors.Rows));
        table.Clear();
        vectors.TransposeTo(table);
        return table;
    }

    /// <summary>
    /// Adds the row's product with each vector to the results, which are as long as the table's rows.
    /// </summary>
    /// <param name="columns">The row's columns.</param>
    /// <param name="values">Its values.</param>
    /// <param name="count">How many it has.</param>
    /// <param name="readable">How many columns may be read, since the next row's follow.</param>
    /// <param name="table">The vectors, by feature.</param>
    /// <param name="results">The running products.</param>
    /// <param name="next">A table of the same shape whose rows are needed next, or null.</param>
    [MethodImpl(Hot.Kernel)]
    public static void Gather<TLanes, T>(
        int* columns, double* values, int count, int readable, Matrix<T> table, T* results, T* next)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged, INumberBase<T>
    {
        nint stride = table.Stride;
        if (table.Columns == TLanes.Count && next is not null && count + Ahead <= readable)
        {
            GatherOne<TLanes, T>(columns, values, count, table.Data, results, next);
            return;
        }

        for (int lane = 0; lane < table.Columns; lane += 2 * TLanes.Count)
        {
            // A lone last vector is taken twice, which costs less than a loop of its own.
            int second = lane + TLanes.Count < table.Columns ? TLanes.Count : 0;
            TLanes low = TLanes.Load(results + lane), high = TLanes.Load(results + lane + second);
            T* first = table.Data + lane, other = next is null ? first : next + lane;
            for (int entry = 0; entry < count; entry++)
            {
                nint coming = columns[entry + Ahead < readable ? entry + Ahead : entry] * stride;
                Lookahead.Fetch(first + coming, first + coming + second, other + coming, other + coming + second);
                T* vectors = first + (columns[entry] * stride);
                TLanes value = TLanes.Create(T.CreateTruncating(values[entry]));
                low = TLanes.MultiplyAdd(value, TLanes.Load(vectors), low);
                high = TLanes.MultiplyAdd(value, TLanes.Load(vectors + second), high);
            }

            low.Store(results + lane);
            high.Store(results + lane + second);
        }
    }

    /// <summary>Adds each entry times the shares to its feature's row of the table.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Scatter<TLanes, T>(int* columns, double* values, int count, T* shares, Matrix<T> table)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged, INumberBase<T>
    {
        nint stride = table.Stride;
        for (int lane = 0; lane < table.Columns; lane += TLanes.Count)
        {
            TLanes share = TLanes.Load(shares + lane);
            T* first = table.Data + lane;
            for (int entry = 0; entry < count; entry++)
            {
                T* target = first + (columns[entry] * stride);
                TLanes.MultiplyAdd(TLanes.Create(T.CreateTruncating(values[entry])), share, TLanes.Load(target))
                    .Store(target);
            }
        }
    }

    /// <summary>Adds a row's products with a table that may move to the results.</summary>
    public static void Multiply(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> values, ReadOnlySpan<double> table, Span<double> results)
    {
        fixed (int* indices = columns)
        fixed (double* entries = values, vectors = table, sums = results)
        {
            var byFeature = new Matrix(vectors, table.Length / results.Length, results.Length, results.Length);
            Simd.Run(new OneRow(indices, entries, columns.Length, byFeature, sums));
        }
    }

    // A table of one vector's width, with no gaps. Two sums hide each other's latency.
    [MethodImpl(Hot.Inline)]
    private static void GatherOne<TLanes, T>(int* columns, double* values, int count, T* table, T* results, T* next)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged, INumberBase<T>
    {
        TLanes even = TLanes.Load(results), odd = default;
        nint width = TLanes.Count;
        int* end = columns + (count & ~1);
        for (; columns < end; columns += 2, values += 2)
        {
            nint first = columns[Ahead] * width, second = columns[Ahead + 1] * width;
            Lookahead.Fetch(table + first, table + second, next + first, next + second);
            even = TLanes.MultiplyAdd(
                TLanes.Create(T.CreateTruncating(values[0])), TLanes.Load(table + (columns[0] * width)), even);
            odd = TLanes.MultiplyAdd(
                TLanes.Create(T.CreateTruncating(values[1])), TLanes.Load(table + (columns[1] * width)), odd);
        }

        if (count % 2 == 1)
        {
            even = TLanes.MultiplyAdd(
                TLanes.Create(T.CreateTruncating(values[0])), TLanes.Load(table + (columns[0] * width)), even);
        }

        (even + odd).Store(results);
    }

    private readonly struct OneRow(int* columns, double* values, int count, Matrix table, double* results) : ISimdKernel
    {
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double> =>
                Gather<TLanes, double>(columns, values, count, count, table, results, null);
    }
}
