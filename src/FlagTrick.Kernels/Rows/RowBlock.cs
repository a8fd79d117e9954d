namespace FlagTrick.Kernels;

/// <summary>A few centred and scaled rows in double precision, with whatever is known about each.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Weights">One row of sample weights, or empty for ones.</param>
/// <param name="Norms">One row of squared lengths, or empty when they were not kept.</param>
/// <param name="Labels">Class numbers, or empty.</param>
/// <param name="First">The position of the first row among all rows.</param>
internal readonly record struct RowBlock(Matrix Rows, Matrix Weights, Matrix Norms, Integers Labels, long First)
{
    public double Weight(int row) => Weights.IsEmpty ? 1 : Weights[0, row];
}

/// <summary>A sum over rows. Blocks are cache-sized, so a kernel may read its block several times.</summary>
internal interface IRowKernel
{
    /// <summary>Rough flops for each element, which decides whether threads pay.</summary>
    double Intensity { get; }

    /// <summary>The fewest rows that make a block efficient.</summary>
    int MinimumRows { get; }

    /// <summary>Doubles of scratch for a block of this many rows, which is a whole number of vectors.</summary>
    long ScratchLength(int rows, int features);

    void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes>;
}

/// <summary>A caller's rows with their optional weights and class numbers, before centring and scaling.</summary>
internal readonly ref struct RawBlock(StridedRows rows, ReadOnlySpan<double> weights, ReadOnlySpan<int> labels, long first)
{
    public StridedRows Rows { get; } = rows;

    public ReadOnlySpan<double> Weights { get; } = weights;

    public ReadOnlySpan<int> Labels { get; } = labels;

    public long First { get; } = first;
}
