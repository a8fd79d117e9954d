using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>What comes before and after a row's product with a table.</summary>
internal interface IBlockSteps<T>
{
    /// <summary>Whether a row needs only as many products as it has results.</summary>
    static virtual bool TakesPrefix => false;

    /// <summary>Writes the padded row to be multiplied, and returns one number that the results need.</summary>
    T Prepare(ReadOnlySpan<T> row, Span<T> padded);

    /// <summary>Writes a row's results from its products, or writes nothing and returns false.</summary>
    bool TryFinish(ReadOnlySpan<T> products, T measure, Span<T> results);
}

/// <summary>
/// Serves rows a block at a time, through one matrix product, with the bits of the one-row form. It takes only the
/// easy rows, and hands the others back to that form.
/// </summary>
internal abstract class BlockServer<T>
{
    /// <summary>Fewer rows are faster one at a time.</summary>
    public const int FewestRows = 4;

    public abstract void Serve(
        FlagModel model,
        StridedRows rows,
        Span<T> results,
        int firstRow,
        Action<FlagModel, ReadOnlySpan<T>, Span<T>> serveOne);
}

/// <inheritdoc/>
/// <param name="table">The vectors that every row is multiplied by.</param>
/// <param name="stride">The length of a padded row.</param>
/// <param name="steps">The rest of the arithmetic.</param>
internal sealed class BlockServer<T, TSteps>(PackedTable<T> table, int stride, TSteps steps) : BlockServer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TSteps : struct, IBlockSteps<T>
{
    /// <summary>A block's most rows and bytes. It and a strip of the table fit the second-level cache.</summary>
    private const int BlockRows = 96, BlockBytes = 512 << 10;

    /// <summary>A block of short rows is kept to this size, on the stack.</summary>
    private const int StackBytes = 32 << 10;

    /// <summary>The rows of the tallest register tile.</summary>
    private const int TileRows = 6;

    [MethodImpl(Hot.Kernel)]
    public override void Serve(
        FlagModel model,
        StridedRows rows,
        Span<T> results,
        int firstRow,
        Action<FlagModel, ReadOnlySpan<T>, Span<T>> serveOne)
    {
        int width = results.Length / rows.Rows, wanted = TSteps.TakesPrefix ? width : table.Count;
        int room = stride + PackedTable<T>.Padded(wanted);
        int height = (stride <= Scratch<T>.StackLength ? StackBytes : BlockBytes) / Unsafe.SizeOf<T>() / room;
        height = Math.Min(Math.Clamp(height / TileRows * TileRows, TileRows, BlockRows), rows.Rows);
        Span<T> stack = stackalloc T[(StackBytes / Unsafe.SizeOf<T>()) + Scratch<T>.StackLength];
        using var scratch = new Scratch<T>(stack, checked((height * room) + stride));
        Span<T> rooms = scratch.Take(height * room), converted = scratch.Take(rows.Columns);
        Span<T> measures = stackalloc T[BlockRows];
        for (int first = 0; first < rows.Rows; first += height)
        {
            int count = Math.Min(height, rows.Rows - first), end = first + count;
            Prepare(rows.Slice(first, count), rooms, room, converted, measures);
            table.Multiply(rooms[..(count * room)], count, wanted, rows.Slice(end, Math.Min(height, rows.Rows - end)));
            for (int row = 0; row < count; row++)
            {
                Span<T> products = rooms[((row * room) + stride)..], rest = results[((first + row) * width)..];
                row += Finish(products, room, wanted, measures[row..count], rest, width);
                if (row < count)
                {
                    Span<T> result = results.Slice((first + row) * width, width);
                    Batch.Loop(model, rows.Slice(first + row, 1), result, firstRow + first + row, serveOne);
                }
            }
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void Prepare(StridedRows rows, Span<T> rooms, int room, Span<T> converted, Span<T> measures)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            measures[row] = steps.Prepare(Batch.Row(rows, row, converted), rooms.Slice(row * room, stride));
        }
    }

    // Returns how many rows it finished before one that it could not.
    [MethodImpl(Hot.Kernel)]
    private int Finish(
        ReadOnlySpan<T> products, int room, int wanted, ReadOnlySpan<T> measures, Span<T> results, int width)
    {
        int row = 0;
        while (row < measures.Length
            && steps.TryFinish(products.Slice(row * room, wanted), measures[row], results.Slice(row * width, width)))
        {
            row++;
        }

        return row;
    }
}
