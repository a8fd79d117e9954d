using System.Numerics;

namespace FlagTrick.Kernels;

/// <summary>
/// Runs each product once at every shape of register tile. Each shape is compiled when it is first met, so a warm-up
/// on one table would leave most of them to the next.
/// </summary>
internal static class EveryTile
{
    private const int MostRows = 6, MostColumns = 64;

    public static void Run<T>(Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using Arena.Scope scope = arena.Open();
        Matrix zeros = arena.TakeZeroed(MostColumns, MostColumns), result = arena.TakeZeroed(MostRows, MostColumns);
        Matrix<T> operand = zeros.Overlay<T>(0, MostColumns, MostColumns, MostColumns);
        var table = new PackedTable<T>(zeros.Span, MostColumns);
        var rooms = new T[MostRows * 2 * MostColumns];
        for (int rows = 1; rows <= MostRows; rows++)
        {
            Matrix<T> left = operand.Slice(0, rows);
            Simd.Run<T, DotProducts<T>>(new DotProducts<T>(left, operand, result.Slice(0, rows)));
            for (int columns = 1; columns <= MostColumns; columns++)
            {
                Matrix<T> right = operand.Slice(0, MostColumns, 0, columns);
                Simd.Run<T, RowCombinations<T>>(new RowCombinations<T>(left, false, right, result.Slice(0, rows), 1));
                table.Multiply(rooms.AsSpan(0, rows * 2 * MostColumns), rows, columns);
            }
        }
    }
}
