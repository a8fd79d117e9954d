using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>Applies a one-row operation to every row of a matrix, and names the row in its errors.</summary>
internal static class Batch
{
    /// <summary>A batch with more cells is not in the cache, so its rows are fetched before their turn.</summary>
    private const int CachedCells = 1 << 20;

    /// <summary>The results for each row that a destination has room for.</summary>
    public static int Width(MatrixView rows, int length) => rows.Rows == 0 ? 0 : length / rows.Rows;

    /// <summary>A table's cells, row after row.</summary>
    public static Span<double> Cells(double[,] table) =>
        MemoryMarshal.CreateSpan(
            ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(table)), table.Length);

    public static void Run<TModel, T>(
        TModel model, MatrixView rows, Span<T> destination, int width, Action<TModel, ReadOnlySpan<T>, Span<T>> serve)
        where T : unmanaged, INumberBase<T>
    {
        RequireRoom(rows, destination, width);
        Loop(model, rows.Data, destination, 0, serve);
    }

    public static void RequireRoom<T>(MatrixView rows, Span<T> destination, int width) =>
        Require.Length(
            destination.Length, (long)rows.Rows * width, nameof(destination), "the same number for each row");

    /// <summary>Serves rows one by one. An error counts them from the number of the first.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Loop<TModel, T>(
        TModel model, StridedRows rows, Span<T> results, int firstRow, Action<TModel, ReadOnlySpan<T>, Span<T>> serve)
        where T : unmanaged, INumberBase<T>
    {
        using var scratch = new Scratch<T>(stackalloc T[Scratch<T>.StackLength], rows.Columns);
        Span<T> converted = scratch.Take(rows.Columns);
        int row = 0, width = results.Length / Math.Max(rows.Rows, 1);
        bool fetches = (long)rows.Rows * rows.Columns > CachedCells;
        try
        {
            for (; row < rows.Rows; row++)
            {
                if (fetches && row + 2 < rows.Rows)
                {
                    rows.Fetch(row + 2);
                }

                serve(model, Row(rows, row, converted), results.Slice(row * width, width));
            }
        }
        catch (ArgumentException error)
        {
            throw InRow(firstRow + row, error);
        }
    }

    public static ArgumentException InRow(int row, ArgumentException error)
    {
        FlagMessage cause = FlagMessage.Of(error);
        var message = FlagMessage.Create(cause.Subject, $"In row {row}: {cause}");
        return message.AttachTo(new ArgumentException(message.ToString(), error.ParamName, error));
    }

    /// <summary>A row in place if it has this precision, and otherwise converted into the room.</summary>
    [MethodImpl(Hot.Inline)]
    public static ReadOnlySpan<T> Row<T>(StridedRows rows, int row, Span<T> room)
        where T : unmanaged, INumberBase<T>
    {
        if (rows.IsSingle == (typeof(T) == typeof(float)))
        {
            return rows.Row<T>(row);
        }

        if (rows.IsSingle)
        {
            Vectors.Convert(rows.Row<float>(row), room);
        }
        else
        {
            Vectors.Convert(rows.Row<double>(row), room);
        }

        return room;
    }
}
