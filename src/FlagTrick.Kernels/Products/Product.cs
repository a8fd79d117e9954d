using FlagTrick.Native;

namespace FlagTrick.Kernels;

/// <summary>Matrix products. A result must not overlap an operand.</summary>
internal static unsafe class Product
{
    /// <summary>result = left right'.</summary>
    public static void Dots(Matrix left, Matrix right, Matrix result) =>
        Simd.Run(new DotProducts<double>(left, right, result));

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
    public static void Add(Matrix left, Matrix right, Matrix result, double factor = 1) =>
        Simd.Run(new RowCombinations<double>(left, transposeLeft: false, right, result, factor));

    /// <summary>result += factor left' right.</summary>
    public static void AddTransposed(Matrix left, Matrix right, Matrix result, double factor = 1) =>
        Simd.Run(new RowCombinations<double>(left, transposeLeft: true, right, result, factor));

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

    private static Lapack.Operand Operand(Matrix matrix) => new(matrix.Data, checked((int)matrix.Stride));
}
