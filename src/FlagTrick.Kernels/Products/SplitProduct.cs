using System.Numerics;

namespace FlagTrick.Kernels;

/// <summary>
/// A product of floats or doubles, whose result's rows are shared among the arena's threads. No sum is split, so the
/// bits do not depend on their number.
/// </summary>
internal struct SplitProduct<T> : IChunkedWork
    where T : unmanaged, INumberBase<T>
{
    /// <summary>Every tile's height divides this.</summary>
    private const int Granule = 24;

    private Matrix<T> left, right;
    private Matrix result;
    private Form form;
    private int chunks;

    private enum Form
    {
        Plain,
        Transposed,
        Dots,
    }

    public readonly long ScratchLength => 0;

    /// <summary>result += left right.</summary>
    public static void Add(Matrix<T> left, Matrix<T> right, Matrix result, Arena arena) =>
        Run(Form.Plain, left, right, result, arena);

    /// <summary>result += left' right.</summary>
    public static void AddTransposed(Matrix<T> left, Matrix<T> right, Matrix result, Arena arena) =>
        Run(Form.Transposed, left, right, result, arena);

    /// <summary>result = left right'.</summary>
    public static void Dots(Matrix<T> left, Matrix<T> right, Matrix result, Arena arena) =>
        Run(Form.Dots, left, right, result, arena);

    /// <summary>An uninitialised matrix whose rows each start on a cache line.</summary>
    public static Matrix<T> Take(int rows, int columns, Arena arena)
    {
        int perDouble = typeof(T) == typeof(float) ? 2 : 1;
        Matrix room = arena.TakePadded(rows, (columns + perDouble - 1L) / perDouble);
        return room.Overlay<T>(0, rows, columns, perDouble * room.Stride);
    }

    /// <summary>A rounded copy in the caller's arena scope.</summary>
    public static Matrix<T> Copy(Matrix source, Arena arena)
    {
        Matrix<T> copy = Take(source.Rows, source.Columns, arena);
        for (int row = 0; row < copy.Rows; row++)
        {
            Vectors.Convert<double, T>(source[row], copy[row]);
        }

        return copy;
    }

    public readonly void Add(int chunk, Matrix sums, Matrix scratch)
    {
        int granules = (result.Rows + Granule - 1) / Granule, first = granules * chunk / chunks * Granule;
        int count = Math.Min(result.Rows, granules * (chunk + 1) / chunks * Granule) - first;
        Matrix<T> own = form == Form.Transposed ? left.Slice(0, left.Rows, first, count) : left.Slice(first, count);
        if (form == Form.Dots)
        {
            Simd.Run<T, DotProducts<T>>(new DotProducts<T>(own, right, result.Slice(first, count)));
            return;
        }

        Simd.Run<T, RowCombinations<T>>(
            new RowCombinations<T>(own, form == Form.Transposed, right, result.Slice(first, count), 1));
    }

    private static void Run(Form form, Matrix<T> left, Matrix<T> right, Matrix result, Arena arena)
    {
        double flops = 2.0 * result.Rows * right.Rows * right.Columns;
        int chunks = Math.Min(ChunkedSum.Count(flops, result.Rows / Granule, 0), arena.Threads);
        var work = new SplitProduct<T> { left = left, right = right, result = result, form = form, chunks = chunks };
        Cutoff.CheckIfLarge((long)flops / 32);
        ChunkedSum.Run(ref work, chunks, default, arena);
    }
}
