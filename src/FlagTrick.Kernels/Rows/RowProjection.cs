namespace FlagTrick.Kernels;

/// <summary>
/// Writes each row's products with a few vectors into that row's column of the result. It sums nothing.
/// </summary>
internal readonly struct RowProjection(Matrix vectors, Matrix result) : IRowKernel
{
    public double Intensity => (2.0 * vectors.Rows) + 8;

    public int MinimumRows => 128;

    public long ScratchLength(int rows, int features) => 0;

    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double> =>
        new DotProducts<double>(
            vectors, block.Rows, result.Slice(0, vectors.Rows, (int)block.First, block.Rows.Rows)).Run<TLanes>();
}
