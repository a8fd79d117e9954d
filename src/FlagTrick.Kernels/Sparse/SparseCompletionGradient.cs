using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// <see cref="CompletionGradient"/> for sparse rows, whose absent cells are unobserved. The sums hold the cost, padded
/// to a SIMD vector, and then a row for each feature: its gradient, and then its weighted sum of residuals.
/// </summary>
internal readonly unsafe struct SparseCompletionGradient(
    CenteredSparseRows data, Matrix table, Integers dimensions, Matrix levelWeights, double ridge) : ISparseKernel
{
    public int SumLength => checked(Simd.MaxLanes + (table.Rows * Width));

    public long ScratchLength => ObservedRow.FitLength(Dimension) + (2L * Width);

    private int Dimension => dimensions[dimensions.Count - 1];

    private int Width => Simd.Pad(Dimension + 1);

    public Matrix ByFeature(Matrix sums) => sums.Reshape(Simd.MaxLanes, table.Rows, Width);

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(int firstRow, int endRow, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        Matrix normal = scratch.Reshape(ObservedRow.ScratchLength(Dimension), Dimension + 1, Dimension);
        Matrix fits = scratch.Reshape(ObservedRow.FitLength(Dimension), 2, Width), target = ByFeature(sums);
        for (int row = firstRow; row < endRow; row++)
        {
            ReadOnlySpan<int> columns = data.Rows.ColumnsOf(row);
            ReadOnlySpan<double> values = data.Rows.ValuesOf(row);
            ObservedRow.Equations<TLanes>(columns, values, table, normal, scratch.Data);
            NormalEquations.Factor(normal, ridge);
            for (int level = 0; level < dimensions.Count; level++)
            {
                double weight = data.Weight(row) * levelWeights[0, level];
                NormalEquations.Substitute(normal, dimensions[level], fits[0]);
                Vectors.Scale(fits[0], -2 * weight, fits[1]);
                fits[1, Dimension] = weight;
                double squares = AddResiduals<TLanes>(columns, values, dimensions[level], fits, target);
                CompletionGradient.Cost(sums) += weight * (squares + (ridge * Vectors.Dot(fits[0], fits[0])));
            }
        }
    }

    // Row 0 of fits holds the level's coordinates, and row 1 the factors that multiply each residual.
    [MethodImpl(Hot.Kernel)]
    private double AddResiduals<TLanes>(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> values, int dimension, Matrix fits, Matrix target)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        double squares = 0;
        for (int entry = 0; entry < columns.Length; entry++)
        {
            double* vectors = table.Pointer(columns[entry]), sum = target.Pointer(columns[entry]);
            TLanes fit = default;
            for (int lane = 0; lane < dimension; lane += TLanes.Count)
            {
                fit = TLanes.MultiplyAdd(TLanes.Load(vectors + lane), TLanes.Load(fits.Data + lane), fit);
            }

            double residual = values[entry] - fit.Sum();
            squares += residual * residual;
            for (int lane = 0; lane < fits.Columns; lane += TLanes.Count)
            {
                TLanes.MultiplyAdd(
                    TLanes.Create(residual), TLanes.Load(fits.Pointer(1) + lane), TLanes.Load(sum + lane))
                    .Store(sum + lane);
            }
        }

        return squares;
    }
}
