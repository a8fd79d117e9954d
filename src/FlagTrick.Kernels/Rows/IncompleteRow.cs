using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Fits one row with missing cells at every level of a flag: min over z of |observed part of (x - U_k z)|^2 plus
/// ridge |z|^2. The levels' normal matrices are leading minors of the last, so one Cholesky factor serves all.
/// </summary>
internal readonly unsafe struct IncompleteRow
{
    private readonly Matrix basis;
    private readonly Integers dimensions;
    private readonly Matrix masked;
    private readonly Matrix normal;

    public IncompleteRow(Matrix basis, Integers dimensions, Matrix scratch)
    {
        (int q, int p, int levels) = (basis.Rows, basis.Columns, dimensions.Count);
        this.basis = basis;
        this.dimensions = dimensions;
        masked = scratch.Reshape(0, q + 1, p);
        Residuals = scratch.Reshape((q + 1L) * p, levels, p);
        normal = scratch.Reshape((q + 1L + levels) * p, q + 1, q);
        Coordinates = scratch.Reshape(((q + 1L + levels) * p) + ((q + 1L) * q), levels, q);
    }

    /// <summary>Each level's z, followed by zeros.</summary>
    public Matrix Coordinates { get; }

    /// <summary>Each level's residual, which is zero in the missing cells.</summary>
    public Matrix Residuals { get; }

    public static long ScratchLength(int features, int dimension, int levels) =>
        (dimension + 1L + levels) * (features + dimension);

    /// <summary>Replaces a row's NaN cells with its fit in the span of orthonormal vectors.</summary>
    /// <param name="vectors">Consecutive vectors as long as the row.</param>
    /// <param name="ridge">The penalty on the coordinates.</param>
    /// <param name="row">The centred row.</param>
    /// <param name="scratch">As long as <see cref="ScratchLength"/> asks for one level.</param>
    public static void Fill(ReadOnlySpan<double> vectors, double ridge, Span<double> row, Span<double> scratch)
    {
        int dimension = vectors.Length / row.Length;
        fixed (
            double* basis = vectors,
                values = row,
                room = scratch)
        {
            var flag = new Matrix(basis, dimension, row.Length, row.Length);
            var fit = new IncompleteRow(
                flag, new Integers(&dimension, 1), new Matrix(room, 1, scratch.Length, scratch.Length));
            Simd.Run(new Single(fit, values, ridge));
            Product.Set(fit.Coordinates, flag, fit.Residuals);
            for (int column = 0; column < row.Length; column++)
            {
                row[column] = double.IsNaN(row[column]) ? fit.Residuals[0, column] : row[column];
            }
        }
    }

    [MethodImpl(Hot.Kernel)]
    public void Fit<TLanes>(double* row, double ridge)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int q = basis.Rows;
        for (int first = 0; first < basis.Columns; first += TLanes.Count)
        {
            TLanes inside = TLanes.First(basis.Columns - first);
            TLanes value = TLanes.Load(row + first, inside);
            TLanes observed = TLanes.LessThan(TLanes.Abs(value), TLanes.Create(double.PositiveInfinity));
            TLanes.Select(observed, value, default).Store(masked.Pointer(q) + first, inside);
            for (int vector = 0; vector < q; vector++)
            {
                TLanes
                    .Select(observed, TLanes.Load(basis.Pointer(vector) + first, inside), default)
                    .Store(masked.Pointer(vector) + first, inside);
            }
        }

        new DotProducts<double>(masked, basis, normal).Run<TLanes>();
        NormalEquations.Factor(normal, ridge);
        for (int level = 0; level < dimensions.Count; level++)
        {
            NormalEquations.Substitute(normal, dimensions[level], Coordinates[level]);
            masked[q].CopyTo(Residuals[level]);
        }

        new RowCombinations<double>(Coordinates, transposeLeft: false, masked.Slice(0, q), Residuals, -1).Run<TLanes>();
    }

    private readonly struct Single(IncompleteRow fit, double* row, double ridge) : ISimdKernel
    {
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double> => fit.Fit<TLanes>(row, ridge);
    }
}
