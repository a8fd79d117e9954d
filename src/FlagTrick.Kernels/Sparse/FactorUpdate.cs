using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The factors of each row, or of each column, of a table of ratings: their means and their variances.
/// </summary>
/// <param name="Means">A padded row for each. The last factor is a column's mean, which is 1 for every row.</param>
/// <param name="Variances">The same shape.</param>
/// <param name="Priors">One row: each factor's variance over all of them.</param>
internal readonly record struct FactorSide(Matrix Means, Matrix Variances, Matrix Priors);

/// <summary>
/// Half a step of variational Bayesian matrix factorisation (Lim and Teh, 2007): updates each row's factors, given
/// the columns'. Only the diagonal of each covariance is kept, so memory is of the order of the factors. It also
/// sums the expected squared error.
/// </summary>
/// <param name="rows">The observed cells, by the side that is updated.</param>
/// <param name="own">That side.</param>
/// <param name="other">The side that is held.</param>
/// <param name="otherWeights">One row with a weight for each of those, or empty.</param>
/// <param name="noise">The variance of a cell about its fit.</param>
/// <param name="unknowns">How many factors are solved for. If the last is not among them, it is held at 1.</param>
internal readonly unsafe struct FactorUpdate(
    SparseRows rows, FactorSide own, FactorSide other, Matrix otherWeights, double noise, int unknowns) : ISparseKernel
{
    private const int BlockEntries = 64;

    public long ScratchLength => (BlockEntries + Factors + 3L) * Width;

    private int Factors => own.Priors.Columns;

    private int Width => Simd.Pad(Factors + 1);

    /// <summary>One row with a slot for each data row's error, so that threads share no sums.</summary>
    public Matrix Errors { get; init; }

    /// <summary>The mean of the first factor's prior. The others' is 0.</summary>
    public double FirstMean { get; init; }

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(int firstRow, int endRow, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        Matrix normal =
            scratch.Reshape(BlockEntries * Width, unknowns + 1, Width).Slice(0, unknowns + 1, 0, unknowns + 1);
        Matrix spreads = scratch.Reshape((BlockEntries + Factors + 1L) * Width, 2, Width);
        for (int row = firstRow; row < endRow; row++)
        {
            Gather<TLanes>(row, normal, spreads, scratch);
            Span<double> means = own.Means[row][..unknowns], variances = own.Variances[row];
            for (int factor = 0; factor < unknowns; factor++)
            {
                spreads[1, factor] = noise / own.Priors[0, factor];
                normal[factor, factor] += spreads[0, factor] + spreads[1, factor];
                if (factor == 0 && FirstMean != 0)
                {
                    // A prior's mean acts as one more observation of that factor.
                    normal[unknowns, 0] += spreads[1, 0] * FirstMean;
                    normal[unknowns, unknowns] += spreads[1, 0] * FirstMean * FirstMean;
                }
                variances[factor] = noise / normal[factor, factor];
            }

            Matrix equations = normal.Slice(0, unknowns + 1, 0, unknowns);
            NormalEquations.Factor(equations, 0);
            NormalEquations.Substitute(equations, unknowns, means);

            // The factoring left L^-1 b below the factor, and its square is what the fit takes off the error.
            double error = normal[unknowns, unknowns] - Vectors.Dot(equations[unknowns], equations[unknowns]);
            for (int factor = 0; factor < unknowns; factor++)
            {
                double offset = means[factor] - (factor == 0 ? FirstMean : 0);
                error += noise - (spreads[1, factor] * ((offset * offset) + variances[factor]));
            }

            Errors[0, row] = error;
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void Gather<TLanes>(int row, Matrix normal, Matrix spreads, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        ReadOnlySpan<int> columns = rows.ColumnsOf(row);
        ReadOnlySpan<double> values = rows.ValuesOf(row);
        normal.Clear();
        spreads.Clear();
        for (int first = 0; first < columns.Length; first += BlockEntries)
        {
            var block = new Matrix(scratch.Data, Math.Min(BlockEntries, columns.Length - first), unknowns + 1, Width);
            for (int entry = 0; entry < block.Rows; entry++)
            {
                int index = columns[first + entry];
                double* means = other.Means.Pointer(index), variances = other.Variances.Pointer(index);
                double weight = otherWeights.IsEmpty ? 1 : otherWeights.Data[index];
                double root = otherWeights.IsEmpty ? 1 : Math.Sqrt(weight);
                for (int lane = 0; lane < unknowns; lane += TLanes.Count)
                {
                    (TLanes.Load(means + lane) * TLanes.Create(root)).Store(block.Pointer(entry) + lane);
                    TLanes.MultiplyAdd(
                        TLanes.Load(variances + lane), TLanes.Create(weight), TLanes.Load(spreads.Data + lane))
                        .Store(spreads.Data + lane);
                }

                block[entry, unknowns] = root * (values[first + entry] - (unknowns < Factors ? means[unknowns] : 0));
            }

            new RowCombinations<double>(block, transposeLeft: true, block, normal, 1).Run<TLanes>();
        }
    }
}
