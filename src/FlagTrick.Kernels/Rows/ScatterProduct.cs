using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The fused pass: cost, and S v = sum f x (x'v) for a few vectors v, without forming the weighted scatter S.
/// When the vectors are the weighting's own flag their coordinates are shared, and the result is the gradient up
/// to a factor for each row. The sums are the weighting's, then the images, then each vector's total of
/// f (x'v), which says how much of a deferred centre its image holds.
/// </summary>
internal readonly unsafe struct ScatterProduct(
    RowWeighting weighting, Matrix vectors, DeferredCenter deferred = default)
    : IRowKernel
{
    public int SumLength => checked(RowWeighting.SumLength + (vectors.Rows * (vectors.Columns + 1)));

    public double Intensity => (4.0 * vectors.Rows) + 8;

    public int MinimumRows => vectors.Columns > 512 ? 16 : 32;

    private bool IsFlag => vectors.Data == weighting.Flag.Data && vectors.Rows == weighting.Flag.Rows;

    [MethodImpl(Hot.Inline)]
    public Matrix Images(Matrix sums) => sums.Reshape(RowWeighting.SumLength, vectors.Rows, vectors.Columns);

    /// <summary>Takes a deferred centre out of the images.</summary>
    public void Finish(Matrix sums) => Product.AddTransposed(Totals(sums), deferred.Center, Images(sums), -1);

    public long ScratchLength(int rows, int features) =>
        weighting.ScratchLength(rows, features) + ((long)vectors.Rows * rows);

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int count = block.Rows.Rows;
        weighting.Compute<TLanes>(block, sums, scratch);
        Matrix coordinates = weighting.Coordinates(count, scratch);
        if (!IsFlag)
        {
            int padded = Simd.Pad(count);
            coordinates = new Matrix(
                scratch.Data + weighting.ScratchLength(padded, vectors.Columns), vectors.Rows, count, padded);
            new DotProducts(
                vectors,
                block.Rows,
                coordinates,
                ahead: weighting.Flag.IsEmpty || vectors.Columns > Lookahead.LongRow ? block.Next.FirstHalf : default
            ).Run<TLanes>();
            deferred.Correct<TLanes>(coordinates);
        }

        for (int first = 0; first < count; first += TLanes.Count)
        {
            TLanes factor = TLanes.Load(scratch.Data + first);
            double* target = coordinates.Data + first;
            for (int vector = 0; vector < coordinates.Rows; vector++, target += coordinates.Stride)
            {
                (TLanes.Load(target) * factor).Store(target);
            }
        }

        for (int vector = 0; vector < deferred.Products.Columns; vector++)
        {
            TLanes total = default;
            for (int first = 0; first < count; first += TLanes.Count)
            {
                total += TLanes.Load(coordinates.Pointer(vector) + first, TLanes.First(count - first));
            }

            Totals(sums)[0, vector] += total.Sum();
        }

        new RowCombinations(
            coordinates, transposeLeft: false, block.Rows, Images(sums), 1, block.Next.SecondHalf).Run<TLanes>();
    }

    [MethodImpl(Hot.Inline)]
    private Matrix Totals(Matrix sums) =>
        sums.Reshape(RowWeighting.SumLength + ((long)vectors.Rows * vectors.Columns), 1, vectors.Rows);
}
