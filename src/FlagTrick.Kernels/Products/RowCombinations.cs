using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// result += factor op(left) right: each output row is a combination of the right rows, with no packing.
/// Floats are summed for at most 128 rows before they are added to the doubles.
/// </summary>
internal unsafe struct RowCombinations<T>(
    Matrix<T> left, bool transposeLeft, Matrix<T> right, Matrix result, double factor, Lookahead ahead = default)
    : ISimdKernel<T>, ITiledProduct<T>
    where T : unmanaged
{
    // A strip of the right operand, four vectors wide and this deep, stays in the first-level cache.
    private const int MaxDepth = 128;

    private readonly nint rowStep = transposeLeft ? 1 : left.Stride;
    private readonly nint depthStep = transposeLeft ? left.Stride : 1;
    private int start;
    private int depth;
    private int column;
    private int width;
    private byte* next = ahead.Address;
    private nint fetchStep;

    [MethodImpl(Hot.Kernel)]
    public void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, T>
    {
        fetchStep = ahead.Step<TLanes, T>(result.Rows, right.Rows, right.Columns);
        for (start = 0; start < right.Rows; start += depth)
        {
            depth = Math.Min(MaxDepth, right.Rows - start);
            for (column = 0; column < right.Columns; column += width)
            {
                // Five vectors are split as three and two, since a tile of one vector would be latency-bound.
                int remaining = right.Columns - column;
                bool five = remaining > 4 * TLanes.Count && remaining <= 5 * TLanes.Count;
                width = Math.Min(remaining, (five ? 3 : 4) * TLanes.Count);
                RowTiles.Run<TLanes, T, RowCombinations<T>>(ref this, result.Rows);
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    public void Tile<TLanes, TRows>(int firstRow)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where TRows : struct, IConstant
    {
        if (width == 4 * TLanes.Count)
        {
            Tile<TLanes, TRows, Four, Zero>(firstRow);
        }
        else if (width > 3 * TLanes.Count)
        {
            Tile<TLanes, TRows, Four, One>(firstRow);
        }
        else if (width > 2 * TLanes.Count)
        {
            Tile<TLanes, TRows, Three, One>(firstRow);
        }
        else if (width > TLanes.Count)
        {
            Tile<TLanes, TRows, Two, One>(firstRow);
        }
        else
        {
            Tile<TLanes, TRows, One, One>(firstRow);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void Tile<TLanes, TRows, TVectors, TMasked>(int firstRow)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where TRows : struct, IConstant
        where TVectors : struct, IConstant
        where TMasked : struct, IConstant
    {
        int last = (TVectors.Value - 1) * TLanes.Count;
        TLanes mask = TMasked.Value == 0 ? default : TLanes.First(width - last);
        nint coefficientStride = rowStep;
        nint coefficientStep = depthStep;
        nint sourceStep = right.Stride;
        T* coefficient = left.Data + (firstRow * coefficientStride) + (start * coefficientStep);
        T* source = right.Pointer(start) + column;
        TileColumn<TLanes, T, TRows> sum0 = default,
            sum1 = default,
            sum2 = default,
            sumLast = default,
            values = default;
        byte* fetched = next;
        nint step = fetchStep;
        for (int k = depth; k > 0; k--)
        {
            if (step > 0)
            {
                fetched = Lookahead.Fetch(fetched, step);
            }
            else if (step < 0)
            {
                byte* soon = (byte*)source + 1024;
                Lookahead.Fetch(soon, soon + 64, soon + 128, soon + 192);
            }

            values.Broadcast(coefficient, coefficientStride);
            if (TVectors.Value > 1)
            {
                sum0.AddProduct(values, TLanes.Load(source));
            }

            if (TVectors.Value > 2)
            {
                sum1.AddProduct(values, TLanes.Load(source + TLanes.Count));
            }

            if (TVectors.Value > 3)
            {
                sum2.AddProduct(values, TLanes.Load(source + (2 * TLanes.Count)));
            }

            sumLast.AddProduct(
                values, TMasked.Value == 0 ? TLanes.Load(source + last) : TLanes.Load(source + last, mask));
            coefficient += coefficientStep;
            source += sourceStep;
        }

        next = fetched;
        double* target = result.Pointer(firstRow) + column;
        nint stride = result.Stride;
        double scale = factor;
        if (TVectors.Value > 1)
        {
            sum0.Write(new AddWhole<TLanes, T>(target, stride, scale));
        }

        if (TVectors.Value > 2)
        {
            sum1.Write(new AddWhole<TLanes, T>(target + TLanes.Count, stride, scale));
        }

        if (TVectors.Value > 3)
        {
            sum2.Write(new AddWhole<TLanes, T>(target + (2 * TLanes.Count), stride, scale));
        }

        if (TMasked.Value == 0)
        {
            sumLast.Write(new AddWhole<TLanes, T>(target + last, stride, scale));
        }
        else
        {
            sumLast.Write(new AddMasked<TLanes, T>(target + last, stride, scale, mask));
        }
    }
}
