using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The cost of incomplete rows and its gradient, -2 sum a_k z_k (residual_k)'. The sums hold, in order: the cost,
/// padded to a SIMD vector; the gradient; and the weighted sum of the residuals.
/// </summary>
internal readonly unsafe struct CompletionGradient(Matrix basis, Integers dimensions, Matrix levelWeights, double ridge)
    : IRowKernel
{
    public int SumLength => checked(Simd.MaxLanes + ((basis.Rows + 1) * basis.Columns));

    public double Intensity => 4.0 * (basis.Rows + 2) * (basis.Rows + (2 * dimensions.Count));

    public int MinimumRows => 8;

    public static ref double Cost(Matrix sums) => ref sums[0][0];

    public Matrix Gradient(Matrix sums) => sums.Reshape(Simd.MaxLanes, basis.Rows, basis.Columns);

    public Matrix ResidualSum(Matrix sums) =>
        sums.Reshape(Simd.MaxLanes + ((long)basis.Rows * basis.Columns), 1, basis.Columns);

    public long ScratchLength(int rows, int features) =>
        IncompleteRow.ScratchLength(features, basis.Rows, dimensions.Count) + (dimensions.Count * (basis.Rows + 1L));

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        (int q, int levels) = (basis.Rows, dimensions.Count);
        var fit = new IncompleteRow(basis, dimensions, scratch);
        Matrix shares = scratch.Reshape(IncompleteRow.ScratchLength(basis.Columns, q, levels), levels, q + 1);
        Matrix target = sums.Reshape(Simd.MaxLanes, q + 1, basis.Columns);
        for (int row = 0; row < block.Rows.Rows; row++)
        {
            fit.Fit<TLanes>(block.Rows.Pointer(row), ridge);
            for (int level = 0; level < levels; level++)
            {
                double weight = block.Weight(row) * levelWeights[0, level];
                double cost = Vectors.Dot(fit.Residuals[level], fit.Residuals[level]);
                for (int vector = 0; vector < q; vector++)
                {
                    double coordinate = fit.Coordinates[level, vector];
                    cost += ridge * coordinate * coordinate;
                    shares[level, vector] = -2 * weight * coordinate;
                }

                shares[level, q] = weight;
                Cost(sums) += weight * cost;
            }

            new RowCombinations<double>(shares, transposeLeft: true, fit.Residuals, target, 1).Run<TLanes>();
        }
    }
}
