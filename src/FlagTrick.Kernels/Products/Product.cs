using System.Runtime.CompilerServices;
using FlagTrick.Native;

namespace FlagTrick.Kernels;

/// <summary>Matrix products. A result must not overlap an operand.</summary>
internal static unsafe class Product
{
    /// <summary>A long product goes in strips of a multiple of this many rows, so that it can be cut off.</summary>
    private const int StripUnit = 96 * 5;

    /// <summary>result = left right'.</summary>
    public static void Dots(Matrix left, Matrix right, Matrix result)
    {
        for (int first = 0, rows; first < left.Rows; first += rows)
        {
            rows = NextStrip(left.Rows - first, (long)left.Columns * right.Rows);
            Simd.Run(new DotProducts<double>(left.Slice(first, rows), right, result.Slice(first, rows)));
        }
    }

    /// <summary>At least the upper triangle of rows rows', for about half the work.</summary>
    public static void UpperDots(Matrix rows, Matrix result)
    {
        const int Band = 48;
        for (int first = 0; first < rows.Rows; first += Band)
        {
            int height = Math.Min(Band, rows.Rows - first), width = rows.Rows - first;
            Dots(rows.Slice(first, height), rows.Slice(first, width), result.Slice(first, height, first, width));
        }
    }

    /// <summary>result += factor left right.</summary>
    public static void Add(Matrix left, Matrix right, Matrix result, double factor = 1)
    {
        for (int first = 0, rows; first < result.Rows; first += rows)
        {
            rows = NextStrip(result.Rows - first, (long)right.Rows * right.Columns);
            (Matrix strip, Matrix sums) = (left.Slice(first, rows), result.Slice(first, rows));
            Simd.Run(new RowCombinations<double>(strip, transposeLeft: false, right, sums, factor));
        }
    }

    /// <summary>result += factor left' right.</summary>
    public static void AddTransposed(Matrix left, Matrix right, Matrix result, double factor = 1)
    {
        for (int first = 0, rows; first < right.Rows; first += rows)
        {
            rows = NextStrip(right.Rows - first, (long)result.Rows * right.Columns);
            (Matrix ofLeft, Matrix ofRight) = (left.Slice(first, rows), right.Slice(first, rows));
            Simd.Run(new RowCombinations<double>(ofLeft, transposeLeft: true, ofRight, result, factor));
        }
    }

    /// <summary>result = left right.</summary>
    public static void Set(Matrix left, Matrix right, Matrix result)
    {
        result.Clear();
        Add(left, right, result);
    }

    /// <summary>result = left right, through the native library when no side is thin.</summary>
    public static void Set(Matrix left, Matrix right, Matrix result, Arena arena)
    {
        int shortest = Math.Min(Math.Min(left.Rows, left.Columns), right.Columns);
        if (shortest >= 32 && arena.LapackFor(shortest >= 256) is { } lapack)
        {
            // A row-major product is the column-major product of the operands in the other order.
            lapack.Multiply(
                right.Columns,
                left.Rows,
                left.Columns,
                1,
                Operand(right),
                Operand(left),
                0,
                Operand(result),
                arena.Threads);
        }
        else
        {
            Set(left, right, result);
        }
    }

    /// <summary>Replaces the first rows with coefficients times all the rows, a strip at a time.</summary>
    public static void Recombine(Matrix coefficients, Matrix rows, Arena arena)
    {
        const int Strip = 512;
        using Arena.Scope scope = arena.Open();
        Matrix buffer = arena.Take(coefficients.Rows, Math.Min(Strip, rows.Columns));
        for (int first = 0; first < rows.Columns; first += Strip)
        {
            int width = Math.Min(Strip, rows.Columns - first);
            Matrix strip = buffer.Reshape(0, coefficients.Rows, width);
            Set(coefficients, rows.Slice(0, coefficients.Columns, first, width), strip, arena);
            strip.CopyTo(rows.Slice(0, coefficients.Rows, first, width));
        }
    }

    // About a millisecond's rows, whose work is reported to the cutoff.
    [MethodImpl(Hot.Inline)]
    private static int NextStrip(int left, long productsPerRow)
    {
        const long Products = 1 << 24;
        int rows = left <= StripUnit || left * productsPerRow <= Products
            ? left
            : (int)Math.Min(left, StripUnit * (1 + (Products / StripUnit / productsPerRow)));
        Cutoff.CheckIfLarge(rows * productsPerRow / 8);
        return rows;
    }

    private static Lapack.Operand Operand(Matrix matrix) => new(matrix.Data, checked((int)matrix.Stride));
}
