using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>A few centred and scaled rows, with whatever is known about each.</summary>
internal unsafe struct RowBlock
{
    /// <summary>The rows. In a block of floats it has only their shape.</summary>
    public Matrix Rows;

    /// <summary>The rows in single precision, which only a pass that asks for them gets; otherwise empty.</summary>
    public Matrix<float> Singles;

    /// <summary>For sparse rows, all of them; <see cref="Rows"/> then has only the block's shape.</summary>
    public SparseRows* Sparse;

    /// <summary>The sample weights, or null for ones.</summary>
    public double* Weights;

    /// <summary>The centred rows' squared lengths, or null when they are not known.</summary>
    public double* Norms;

    /// <summary>The class numbers, or null.</summary>
    public int* Labels;

    /// <summary>The position of the first row among all rows.</summary>
    public long First;

    /// <summary>The next block in the caller's memory, when that is too large to be in the cache already.</summary>
    public Lookahead Next;

    public readonly bool IsSingle => Singles.Data is not null;

    [MethodImpl(Hot.Inline)]
    public readonly Matrix<T> As<T>()
        where T : unmanaged => new TwinMatrix(Rows, Singles).As<T>();

    /// <summary>Writes the rows' products with some vectors, in a row for each vector.</summary>
    [MethodImpl(Hot.Inline)]
    public readonly void Project<TLanes>(TwinMatrix vectors, Matrix products, Lookahead ahead)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        if (IsSingle)
        {
            Simd.Run<float, DotProducts<float>>(new(vectors.Singles, Singles, products, ahead: ahead));
        }
        else
        {
            new DotProducts<double>(vectors.Doubles, Rows, products, ahead: ahead).Run<TLanes>();
        }
    }

    /// <summary>Copies as many rows of doubles as there is room for.</summary>
    public readonly void CopyTo(int firstRow, Matrix destination)
    {
        if (Sparse is null)
        {
            Rows.Slice(firstRow, destination.Rows).CopyTo(destination);
            return;
        }

        destination.Clear();
        for (int row = 0; row < destination.Rows; row++)
        {
            Sparse->AddTo((int)First + firstRow + row, destination[row]);
        }
    }

    [MethodImpl(Hot.Inline)]
    public readonly double Weight(int row) => Weights is null ? 1 : Weights[row];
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
        where TLanes : unmanaged, ILanes<TLanes, double>;
}

/// <summary>A caller's rows with their optional weights and class numbers, before centring and scaling.</summary>
internal readonly ref struct RawBlock(
    StridedRows rows, ReadOnlySpan<double> weights, ReadOnlySpan<int> labels, long first)
{
    public StridedRows Rows { get; } = rows;

    public ReadOnlySpan<double> Weights { get; } = weights;

    public ReadOnlySpan<int> Labels { get; } = labels;

    public long First { get; } = first;
}
