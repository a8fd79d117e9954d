using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The cost of rows with corrupted cells and its gradient, -sum a_k z_k (pull_k)'; see <see cref="HuberRow"/>. The sums
/// hold the cost, padded to a SIMD vector, and then the gradient.
/// </summary>
/// <param name="basis">The flag.</param>
/// <param name="dimensions">Its levels.</param>
/// <param name="levels">Two rows: each level's weight, and its width.</param>
/// <param name="coordinates">For each row, every level's coordinates in turn. Each pass starts from the last.</param>
/// <param name="areClose">Whether those come from a similar flag.</param>
internal readonly unsafe struct HuberGradient(
    Matrix basis, Integers dimensions, Matrix levels, Matrix coordinates, bool areClose) : IRowKernel
{
    public int SumLength => checked(Simd.MaxLanes + (basis.Rows * basis.Columns));

    public double Intensity => 8.0 * (basis.Rows + 4) * coordinates.Columns;

    public int MinimumRows => 8;

    public Matrix Gradient(Matrix sums) => sums.Reshape(Simd.MaxLanes, basis.Rows, basis.Columns);

    public long ScratchLength(int rows, int features) => HuberRow.ScratchLength(features, basis.Rows);

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        for (int level = 0, offset = 0; level < dimensions.Count; offset += dimensions[level++])
        {
            var huber = new HuberRow(basis.Slice(0, dimensions[level]), scratch);
            Matrix gradient = Gradient(sums).Slice(0, dimensions[level]);
            for (int row = 0; row < block.Rows.Rows; row++)
            {
                Matrix own = coordinates.Slice((int)block.First + row, 1, offset, dimensions[level]);
                double weight = block.Weight(row) * levels[0, level];
                sums[0, 0] += weight * huber.Fit<TLanes>(block.Rows.Pointer(row), levels[1, level], own, areClose);
                new RowCombinations<double>(own, transposeLeft: true, huber.Pulls, gradient, -weight).Run<TLanes>();
            }
        }
    }
}
