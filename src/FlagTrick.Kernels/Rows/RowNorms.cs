using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>The squared length of each row.</summary>
internal static unsafe class RowNorms
{
    /// <summary>The block's own norms if it has them; otherwise they are computed into the padded scratch.</summary>
    [MethodImpl(Hot.Inline)]
    public static double* Of<TLanes>(in RowBlock block, double* scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        if (block.Norms is not null)
        {
            return block.Norms;
        }

        Compute<TLanes>(block.Rows, scratch);
        return scratch;
    }

    /// <summary>Writes in groups of four, so the destination must be padded.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Compute<TLanes>(Matrix rows, double* norms)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        nint whole = rows.Columns & -TLanes.Count;
        TLanes mask = TLanes.First(rows.Columns - (int)whole);
        for (int first = 0; first < rows.Rows; first += 4)
        {
            double* row0 = rows.Pointer(first);
            double* row1 = first + 1 < rows.Rows ? row0 + rows.Stride : row0;
            double* row2 = first + 2 < rows.Rows ? row1 + rows.Stride : row1;
            double* row3 = first + 3 < rows.Rows ? row2 + rows.Stride : row2;
            TLanes sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            for (nint k = 0; k < whole; k += TLanes.Count)
            {
                sum0 = AddSquare(sum0, TLanes.Load(row0 + k));
                sum1 = AddSquare(sum1, TLanes.Load(row1 + k));
                sum2 = AddSquare(sum2, TLanes.Load(row2 + k));
                sum3 = AddSquare(sum3, TLanes.Load(row3 + k));
            }

            if (whole < rows.Columns)
            {
                sum0 = AddSquare(sum0, TLanes.Load(row0 + whole, mask));
                sum1 = AddSquare(sum1, TLanes.Load(row1 + whole, mask));
                sum2 = AddSquare(sum2, TLanes.Load(row2 + whole, mask));
                sum3 = AddSquare(sum3, TLanes.Load(row3 + whole, mask));
            }

            TLanes.StoreSums(sum0, sum1, sum2, sum3, norms + first, add: false);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static TLanes AddSquare<TLanes>(TLanes sum, TLanes value)
        where TLanes : unmanaged, ILanes<TLanes, double> => TLanes.MultiplyAdd(value, value, sum);
}
