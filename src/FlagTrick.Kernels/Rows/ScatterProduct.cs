using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The fused pass: cost, and S v = sum f x (x'v) for a few vectors v, without forming the weighted scatter S.
/// When the vectors are the weighting's own flag their coordinates are shared, and the result is the gradient up
/// to a factor for each row. The sums are the weighting's, then the images, then each vector's total of
/// f (x'v), which says how much of a deferred centre its image holds.
/// </summary>
internal readonly unsafe struct ScatterProduct(
    RowWeighting weighting, TwinMatrix operand, DeferredCenter deferred = default)
    : IRowKernel
{
    /// <summary>
    /// From this many vectors, the images outgrow the cache, and taller blocks visit them less often.
    /// </summary>
    private const int Wide = 32;

    private readonly Matrix vectors = operand.Doubles;
    private readonly Matrix<float> singles = operand.Singles;

    public int SumLength => checked(RowWeighting.SumLength + (vectors.Rows * (vectors.Columns + 1)));

    public double Intensity => (4.0 * vectors.Rows) + 8;

    public int MinimumRows =>
        vectors.Rows >= Wide ? (singles.IsEmpty ? 64 : 128) : !singles.IsEmpty ? 64 : vectors.Columns > 512 ? 16 : 32;

    private bool IsFlag => vectors.Data == weighting.Flag.Data && vectors.Rows == weighting.Flag.Rows;

    [MethodImpl(Hot.Inline)]
    public Matrix Images(Matrix sums) => sums.Reshape(RowWeighting.SumLength, vectors.Rows, vectors.Columns);

    /// <summary>Takes a deferred centre out of the images.</summary>
    public void Finish(Matrix sums) => Product.AddTransposed(Totals(sums), deferred.Center, Images(sums), -1);

    public long ScratchLength(int rows, int features) =>
        weighting.ScratchLength(rows, features) + (2L * vectors.Rows * rows);

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int count = block.Rows.Rows;
        weighting.Compute<TLanes>(block, sums, scratch);
        Matrix coordinates = weighting.Coordinates(count, scratch);
        if (!IsFlag)
        {
            int padded = Simd.Pad(count);
            coordinates = new Matrix(
                scratch.Data + weighting.ScratchLength(padded, vectors.Columns), vectors.Rows, count, padded);
            bool fetches = weighting.Flag.IsEmpty || vectors.Columns > Lookahead.LongRow;
            block.Project<TLanes>(new(vectors, singles), coordinates, fetches ? block.Next.FirstHalf : default);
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

        if (block.IsSingle)
        {
            AddSingles<TLanes>(block, coordinates, sums, scratch);
            return;
        }

        new RowCombinations<double>(
            coordinates, transposeLeft: false, block.Rows, Images(sums), 1, block.Next.SecondHalf).Run<TLanes>();
    }

    [MethodImpl(Hot.Kernel)]
    private void AddSingles<TLanes>(in RowBlock block, Matrix coordinates, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int padded = Simd.Pad(block.Rows.Rows);
        long used = weighting.ScratchLength(padded, vectors.Columns) + ((long)vectors.Rows * padded);
        Matrix<float> shares = scratch.Overlay<float>(used, vectors.Rows, coordinates.Columns, padded);
        for (int vector = 0; vector < shares.Rows; vector++)
        {
            for (int first = 0; first < padded; first += TLanes.Count)
            {
                TLanes.Load(coordinates.Pointer(vector) + first).StoreSingles(shares.Pointer(vector) + first);
            }
        }

        Simd.Run<float, RowCombinations<float>>(
            new RowCombinations<float>(shares, false, block.Singles, Images(sums), 1, block.Next.SecondHalf));
    }

    [MethodImpl(Hot.Inline)]
    private Matrix Totals(Matrix sums) =>
        sums.Reshape(RowWeighting.SumLength + ((long)vectors.Rows * vectors.Columns), 1, vectors.Rows);
}
