namespace FlagTrick.Kernels;

/// <summary>A <see cref="WeightedScatter"/> of the rows' coordinates in a frame.</summary>
internal readonly unsafe struct ProjectedScatter(Matrix frame, WeightedScatter scatter) : IRowKernel
{
    public double Intensity => 3.0 * frame.Rows;

    public int MinimumRows => 32;

    public long ScratchLength(int rows, int features) =>
        ((long)rows * frame.Rows) + scatter.ScratchLength(rows, frame.Rows);

    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int length = Simd.Pad(block.Rows.Rows) * frame.Rows;
        Matrix coordinates = scratch.Reshape(0, block.Rows.Rows, frame.Rows);
        new DotProducts<double>(block.Rows, frame, coordinates).Run<TLanes>();
        scatter.Add<TLanes>(
            block with
            {
                Rows = coordinates,
                Norms = null,
            },
            sums,
            scratch.Reshape(length, 1, scratch.Columns - length));
    }
}
