using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Weighted sums of the rows, or of their squared entries, by class. The sums are a row for each class, which ends
/// with the class's weight. With one class, labels are not read.
/// </summary>
internal readonly unsafe struct ColumnMoments(int classes, int features, bool squares = false) : IRowKernel
{
    public int SumLength => checked(classes * Simd.Pad(features + 1));

    public double Intensity => 16;

    public int MinimumRows => 8;

    public Matrix Table(Matrix sums) => new(sums.Data, classes, features + 1, Simd.Pad(features + 1));

    public long ScratchLength(int rows, int features) => rows;

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        Matrix table = Table(sums);
        int count = block.Rows.Rows;
        if (classes == 1 && !squares && features <= 64)
        {
            double total = 0;
            for (int row = 0; row < count; row++)
            {
                total += scratch[0, row] = block.Weight(row);
            }

            new RowCombinations<double>(scratch, transposeLeft: false, block.Rows, table, 1).Run<TLanes>();
            table[0, features] += total;
            return;
        }

        nint length = features;
        nint whole = length & -TLanes.Count;
        TLanes mask = TLanes.First((int)(length - whole));
        TLanes one = TLanes.Select(
            mask, default, TLanes.Select(TLanes.First((int)(length - whole) + 1), TLanes.Create(1), default));
        bool squared = squares;
        for (int row = 0; row < count; row++)
        {
            double* source = block.Rows.Pointer(row);
            double* target = table.Pointer(classes == 1 ? 0 : block.Labels[row]);
            TLanes weight = TLanes.Create(block.Weight(row));
            for (nint k = 0; k < whole; k += TLanes.Count)
            {
                Add(TLanes.Load(source + k), weight, target + k, squared);
            }

            // The weight is added as one more lane: a scalar store would stall the next row's vector load.
            Add(whole < length ? TLanes.Load(source + whole, mask) + one : one, weight, target + whole, squared);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static void Add<TLanes>(TLanes value, TLanes weight, double* target, bool squared)
        where TLanes : unmanaged, ILanes<TLanes, double> =>
        TLanes.MultiplyAdd(squared ? value * value : value, weight, TLanes.Load(target)).Store(target);
}
