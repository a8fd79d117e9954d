using System.Numerics;

namespace FlagTrick.CApi;

/// <summary>Writes the results of one row.</summary>
internal interface IRowServer<T>
{
    void Serve(ReadOnlySpan<T> row, int index);
}

/// <summary>Hands a model the rows of a C matrix one at a time, so that no layout or size needs a workspace.</summary>
internal static class Serving
{
    public static Status EachRow<TServer, T>(in NativeMatrix rows, RowRule rule, TServer server)
        where TServer : struct, IRowServer<T>
        where T : unmanaged, INumberBase<T>
    {
        int gathered = rows.HasRowsOf<T>() ? 0 : (int)rows.Columns;
        using var scratch = new Scratch<T>(stackalloc T[Scratch<T>.StackLength], gathered);
        Span<T> room = scratch.Take(gathered);
        int row = 0;
        try
        {
            for (; row < rows.Rows; row++)
            {
                ReadOnlySpan<T> cells = rows.Row(row, room);
                if (rule.Refuses(cells, row))
                {
                    return Status.InvalidArgument;
                }

                server.Serve(cells, row);
            }

            return Status.Ok;
        }
        catch (ArgumentException error)
        {
            throw Batch.InRow(row, error);
        }
    }
}

/// <summary>A caller's buffer with the same number of results for each row. It may exceed 2^31 elements.</summary>
internal readonly unsafe struct Results<T>
    where T : unmanaged
{
    private readonly T* values;
    private readonly int width;

    public Results(T* values, long length, long rows, int width, string name)
    {
        if (length != rows * width)
        {
            throw Require.Error(name, $"{name} has {length} values, but must have {width} for each of {rows} rows.");
        }

        this.values = values is null && length > 0 ? throw Arguments.Null(name) : values;
        this.width = width;
    }

    public Span<T> this[int row] => new(values + ((long)row * width), width);

    public Span<T> Slice(int firstRow, int rows) => new(values + ((long)firstRow * width), rows * width);
}
