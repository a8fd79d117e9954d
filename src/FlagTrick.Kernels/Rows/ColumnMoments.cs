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
        where TLanes : unmanaged, ILanes<TLanes>
    {
        Matrix table = Table(sums);
        int count = block.Rows.Rows;
        if (classes == 1 && !squares)
        {
            double total = 0;
            for (int row = 0; row < count; row++)
            {
                total += scratch[0, row] = block.Weight(row);
            }

            new RowCombinations(scratch, transposeLeft: false, block.Rows, table, 1).Run<TLanes>();
            table[0, features] += total;
            return;
        }

        nint length = features;
        nint whole = length & -TLanes.Count;
        TLanes mask = TLanes.First((int)(length - whole));
        for (int row = 0; row < count; row++)
        {
            double* source = block.Rows.Pointer(row);
            double* target = table.Pointer(classes == 1 ? 0 : block.Labels[row]);
            TLanes weight = TLanes.Create(block.Weight(row));
            for (nint k = 0; k < length; k += TLanes.Count)
            {
                TLanes value = k < whole ? TLanes.Load(source + k) : TLanes.Load(source + k, mask);
                TLanes.MultiplyAdd(squares ? value * value : value, weight, TLanes.Load(target + k)).Store(target + k);
            }

            target[length] += block.Weight(row);
        }
    }
}
