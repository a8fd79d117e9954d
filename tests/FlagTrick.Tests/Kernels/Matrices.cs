using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels;

internal static class Matrices
{
    public static Matrix Load(this Arena arena, double[,] values) =>
        arena.Copy(values.Flat(), values.Height(), values.Width());

    public static double[,] ToArray(this Matrix matrix) =>
        Dense.Create(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);
}
