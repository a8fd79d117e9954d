using FlagTrick.Kernels;
using FlagTrick.Native;

namespace FlagTrick.Benchmarks;

/// <summary>The robust cost and gradient of random rows, as a solver's iteration evaluates it, on one thread.</summary>
internal sealed unsafe class RobustKernel : IDisposable
{
    private readonly Arena arena = new();
    private readonly Matrix basis;
    private readonly Matrix gradient;
    private readonly Matrix coordinates;
    private readonly Matrix norms;
    private readonly Matrix sums;
    private readonly ScatterProduct kernel;

    /// <summary>As in a solver, small tables are padded, and the rows' norms are known from its first pass.</summary>
    public RobustKernel(int count, int features, int dimension)
    {
        bool cached = (long)count * features * sizeof(double) <= 16 << 20;
        Rows = cached ? arena.TakePadded(count, features) : arena.Take(count, features);
        norms = arena.Take(1, count);
        var random = new SplitMix(1);
        for (int row = 0; row < count; row++)
        {
            random.FillUniform(Rows[row]);
            norms[0, row] = Vectors.Dot(Rows[row], Rows[row]);
        }

        basis = arena.Take(dimension, features);
        gradient = arena.TakeLike(basis);
        coordinates = arena.Take(dimension, count);
        Bases.Randomize(basis, 1, arena);
        Matrix coefficients = arena.Take(2, dimension);
        coefficients.Span.Fill(1);
        kernel = new ScatterProduct(
            new RowWeighting(RowLoss.Distance, basis, coefficients, RowObjective.DefaultFloor), basis);
        sums = arena.Take(1, kernel.SumLength);
    }

    public Matrix Rows { get; }

    /// <summary>The flops of the two products, which is all that the comparison with BLAS counts.</summary>
    public double Flops => 4.0 * Rows.Rows * Rows.Columns * basis.Rows;

    public void Fused()
    {
        sums.Clear();
        RowPass.Add(
            kernel,
            new RawBlock(StridedRows.Of(Rows), default, default, 0),
            new RowTransform(default, default, IsIdentity: true),
            norms,
            sums,
            arena);
        kernel.Images(sums).CopyTo(gradient);
        Vectors.Scale(gradient, -1);
    }

    /// <summary>Z = XU and X'Z, with none of the work between them.</summary>
    public void TwoProducts(Lapack lapack)
    {
        (int count, int features, int dimension) = (Rows.Rows, Rows.Columns, basis.Rows);
        lapack.Multiply(
            dimension,
            count,
            features,
            1,
            new(basis.Data, features, transposed: true),
            new(Rows.Data, (int)Rows.Stride),
            0,
            new(coordinates.Data, dimension),
            1);
        lapack.Multiply(
            features,
            dimension,
            count,
            1,
            new(Rows.Data, (int)Rows.Stride),
            new(coordinates.Data, dimension, transposed: true),
            0,
            new(gradient.Data, features),
            1);
    }

    public void Dispose() => arena.Dispose();
}
