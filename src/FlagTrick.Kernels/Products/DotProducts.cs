using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>result = left right': every row of the left against every row of the right, with no packing.</summary>
internal unsafe struct DotProducts<T>(
    Matrix<T> left, Matrix<T> right, Matrix result, bool accumulate = false, Lookahead ahead = default)
    : ISimdKernel<T>, ITiledProduct<T>
    where T : unmanaged
{
    private int start;
    private int depth;
    private byte* next = ahead.Address;
    private nint fetchStep;

    // Six rows of this length stay in the first-level cache while the right rows stream by.
    private static int MaxDepth => typeof(T) == typeof(float) ? 1024 : 384;

    [MethodImpl(Hot.Kernel)]
    public void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, T>
    {
        start = 0;
        fetchStep = ahead.Step<TLanes, T>(left.Rows, right.Rows, right.Columns);
        do
        {
            int remaining = left.Columns - start;
            int parts = (remaining + MaxDepth - 1) / MaxDepth;
            depth = parts <= 1 ? remaining : Simd.Pad<T>(remaining / parts);
            RowTiles.Run<TLanes, T, DotProducts<T>>(ref this, left.Rows);
            start += depth;
        }
        while (start < left.Columns);
    }

    [MethodImpl(Hot.Kernel)]
    public void Tile<TLanes, TRows>(int firstRow)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where TRows : struct, IConstant
    {
        byte* fetched = next;
        nint step = fetchStep;
        double* spare = stackalloc double[24];
        T* leftStart = left.Pointer(firstRow) + start;
        nint leftStride = left.Stride;
        nint whole = depth & -TLanes.Count;
        int count = right.Rows;
        for (int first = 0; first < count; first += 4)
        {
            // A short last group repeats its last row, and its sums go through the spare tile.
            T* right0 = right.Pointer(first) + start;
            T* right1 = first + 1 < count ? right0 + right.Stride : right0;
            T* right2 = first + 2 < count ? right1 + right.Stride : right1;
            T* right3 = first + 3 < count ? right2 + right.Stride : right2;
            TileColumn<TLanes, T, TRows> sum0 = default,
                sum1 = default,
                sum2 = default,
                sum3 = default,
                values = default;
            for (nint k = 0; k < whole; k += TLanes.Count)
            {
                if (step > 0)
                {
                    fetched = Lookahead.Fetch(fetched, step);
                }
                else if (step < 0)
                {
                    Lookahead.Fetch(
                        right0 + k + MaxDepth, right1 + k + MaxDepth, right2 + k + MaxDepth, right3 + k + MaxDepth);
                }

                values.Load(leftStart + k, leftStride);
                sum0.AddProduct(values, TLanes.Load(right0 + k));
                sum1.AddProduct(values, TLanes.Load(right1 + k));
                sum2.AddProduct(values, TLanes.Load(right2 + k));
                sum3.AddProduct(values, TLanes.Load(right3 + k));
            }

            if (whole < depth)
            {
                TLanes mask = TLanes.First(depth - (int)whole);
                values.Load(leftStart + whole, leftStride, mask);
                sum0.AddProduct(values, TLanes.Load(right0 + whole, mask));
                sum1.AddProduct(values, TLanes.Load(right1 + whole, mask));
                sum2.AddProduct(values, TLanes.Load(right2 + whole, mask));
                sum3.AddProduct(values, TLanes.Load(right3 + whole, mask));
            }

            bool full = first + 4 <= count;
            bool add = full && (accumulate || start > 0);
            double* target = full ? result.Pointer(firstRow) + first : spare;
            nint stride = full ? result.Stride : 4;
            TLanes.StoreSums(sum0.Row0, sum1.Row0, sum2.Row0, sum3.Row0, target, add);
            if (TRows.Value > 1)
            {
                TLanes.StoreSums(sum0.Row1, sum1.Row1, sum2.Row1, sum3.Row1, target + stride, add);
            }

            if (TRows.Value > 2)
            {
                TLanes.StoreSums(sum0.Row2, sum1.Row2, sum2.Row2, sum3.Row2, target + (2 * stride), add);
            }

            if (TRows.Value > 3)
            {
                TLanes.StoreSums(sum0.Row3, sum1.Row3, sum2.Row3, sum3.Row3, target + (3 * stride), add);
            }

            if (TRows.Value > 4)
            {
                TLanes.StoreSums(sum0.Row4, sum1.Row4, sum2.Row4, sum3.Row4, target + (4 * stride), add);
            }

            if (TRows.Value > 5)
            {
                TLanes.StoreSums(sum0.Row5, sum1.Row5, sum2.Row5, sum3.Row5, target + (5 * stride), add);
            }
        }

        next = fetched;
        for (int column = count & ~3; column < count; column++)
        {
            for (int row = 0; row < TRows.Value; row++)
            {
                ref double target = ref result[firstRow + row, column];
                target = spare[(4 * row) + (column & 3)] + (accumulate || start > 0 ? target : 0);
            }
        }
    }
}
