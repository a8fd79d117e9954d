namespace FlagTrick.Kernels;

/// <summary>The weighted sum of y x' over the rows x, where y is the same row of another table.</summary>
internal readonly struct CrossProduct(Matrix others, int features) : IRowKernel
{
    public int SumLength => checked(others.Columns * features);

    public double Intensity => (2.0 * others.Columns) + 8;

    public int MinimumRows => 64;

    public Matrix Products(Matrix sums) => sums.Reshape(0, others.Columns, features);

    public long ScratchLength(int rows, int features) => (long)rows * others.Columns;

    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        Matrix weighted = scratch.Reshape(0, block.Rows.Rows, others.Columns);
        for (int row = 0; row < weighted.Rows; row++)
        {
            Vectors.Scale(others[(int)block.First + row], block.Weight(row), weighted[row]);
        }

        new RowCombinations<double>(weighted, transposeLeft: true, block.Rows, Products(sums), 1).Run<TLanes>();
    }
}
