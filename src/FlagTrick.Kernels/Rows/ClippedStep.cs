using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// One cheap step toward a low-rank fit of rows with corrupted cells. It clips each residual at a width, and moves each
/// row's coordinates by the clipped residuals. The sums, from which the vectors then move, are Z'Z beside Z'(clipped).
/// </summary>
/// <remarks>The rows must be padded to whole vectors.</remarks>
/// <param name="vectors">The centre, and then orthonormal vectors.</param>
/// <param name="change">Takes coordinates from the last pass's vectors to these.</param>
/// <param name="coordinates">Z: for each row a 1 for the centre, and then its coordinates.</param>
/// <param name="width">Where residuals are clipped.</param>
/// <param name="stride">What the coordinates' step is multiplied by.</param>
internal readonly unsafe struct ClippedStep(
    Matrix vectors, Matrix change, Matrix coordinates, double width, double stride)
    : IRowKernel
{
    public int SumLength => checked(vectors.Rows * (vectors.Rows + vectors.Columns));

    public double Intensity => (6.0 * vectors.Rows) + 12;

    public int MinimumRows => 16;

    public Matrix Moments(Matrix sums) => sums.Reshape(0, vectors.Rows, vectors.Rows);

    public Matrix Pulls(Matrix sums) => sums.Reshape((long)vectors.Rows * vectors.Rows, vectors.Rows, vectors.Columns);

    public long ScratchLength(int rows, int features) => rows * (Simd.Pad(features) + (3L * vectors.Rows));

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        (int count, int size, int padded) = (block.Rows.Rows, vectors.Rows, Simd.Pad(vectors.Columns));
        Matrix clipped = scratch.Reshape(0, count, padded), own = coordinates.Slice((int)block.First, count);
        Matrix current = scratch.Reshape((long)count * padded, count, size);
        Matrix weighted = scratch.Reshape((long)count * (padded + size), count, size);
        Matrix steps = scratch.Reshape((long)count * (padded + (2 * size)), count, size);
        clipped.Clear();
        clipped = clipped.Slice(0, count, 0, vectors.Columns);
        current.Clear();
        new RowCombinations<double>(own, transposeLeft: false, change, current, 1).Run<TLanes>();
        new RowCombinations<double>(current, transposeLeft: false, vectors, clipped, 1).Run<TLanes>();
        Clip<TLanes>(block.Rows, clipped);
        new DotProducts<double>(clipped, vectors.Slice(1, size - 1), steps.Slice(0, count, 1, size - 1)).Run<TLanes>();
        for (int row = 0; row < count; row++)
        {
            steps[row, 0] = 0;
            for (int axis = 0; axis < size; axis++)
            {
                own[row, axis] = current[row, axis] + (stride * steps[row, axis]);
                weighted[row, axis] = block.Weight(row) * own[row, axis];
            }
        }

        new RowCombinations<double>(weighted, transposeLeft: true, own, Moments(sums), 1).Run<TLanes>();
        new RowCombinations<double>(weighted, transposeLeft: true, clipped, Pulls(sums), 1).Run<TLanes>();
    }

    // Replaces each fit by its clipped residual, or by 0 where the cell is missing.
    [MethodImpl(Hot.Kernel)]
    private void Clip<TLanes>(Matrix rows, Matrix fits)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes high = TLanes.Create(width), low = TLanes.Create(-width), infinity =
            TLanes.Create(double.PositiveInfinity);
        for (int row = 0; row < rows.Rows; row++)
        {
            double* cells = rows.Pointer(row), fit = fits.Pointer(row);
            for (int first = 0; first < rows.Columns; first += TLanes.Count)
            {
                TLanes residual = TLanes.Load(cells + first) - TLanes.Load(fit + first);
                TLanes.Select(TLanes.LessThan(TLanes.Abs(residual), infinity),
                    TLanes.Max(TLanes.Min(residual, high), low), default)
                    .Store(fit + first);
            }
        }
    }
}
