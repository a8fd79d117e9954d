using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Fits one row in the span of orthonormal vectors so that corrupted cells have little say: it minimises the sum of
/// r^2 / (2 width) over residuals within the width, and |r| - width / 2 over the others. A NaN is a missing cell.
/// </summary>
/// <remarks>
/// Each step solves weighted least squares, in which a cell beyond the width has weight damping * width / |r|.
/// With damping = 1 the cost never rises. With damping = 0 this is Newton's method, which ends once it has found
/// which cells lie within the width.
/// </remarks>
internal readonly unsafe struct HuberRow
{
    private const int MostSteps = 200, HurriedSteps = 3;

    /// <summary>Damping falls by this factor after a step that lowered the cost, and rises by it otherwise.</summary>
    private const double DampingFactor = 8, LeastDamping = 1e-6;

    /// <summary>The fit has converged when the norm of its gradient, basis times pulls, is below this.</summary>
    private const double Tolerance = 1e-10;

    private readonly Matrix basis;
    private readonly Matrix weighted;
    private readonly Matrix residuals;
    private readonly Matrix normal;
    private readonly Matrix step;

    public HuberRow(Matrix basis, Matrix scratch)
    {
        (int q, int p) = (basis.Rows, basis.Columns);
        this.basis = basis;
        weighted = scratch.Reshape(0, q + 1, p);
        residuals = scratch.Reshape((q + 1L) * p, 1, p);
        normal = scratch.Reshape((q + 2L) * p, q + 1, q);
        step = scratch.Reshape(((q + 2L) * p) + ((q + 1L) * q), 1, q);
    }

    /// <summary>After a fit: each residual in widths, clipped to 1 in size, and 0 in the missing cells.</summary>
    public Matrix Pulls => weighted.Slice(basis.Rows, 1);

    public static long ScratchLength(int features, int dimension) => (dimension + 2L) * (features + dimension);

    /// <summary>Fits a centred row, with vectors that may move, and writes the fit of each cell.</summary>
    public static void Fit(
        ReadOnlySpan<double> vectors, double width, ReadOnlySpan<double> row, Span<double> coordinates,
        Span<double> fit,
        Span<double> scratch)
    {
        fixed (double* basis = vectors, cells = row, solution = coordinates, result = fit, room = scratch)
        {
            var flag = new Matrix(basis, coordinates.Length, row.Length, row.Length);
            var position = new Matrix(solution, 1, flag.Rows, flag.Rows);
            var huber = new HuberRow(flag, new Matrix(room, 1, scratch.Length, scratch.Length));
            Simd.Run(new OneRow(huber, cells, width, position));
            Product.Set(position, flag, new Matrix(result, 1, row.Length, row.Length));
        }
    }

    /// <summary>Improves the coordinates to the optimum, and returns its cost.</summary>
    /// <param name="row">The centred row.</param>
    /// <param name="width">Where the loss turns from quadratic to linear.</param>
    /// <param name="coordinates">One row: the start, and then the result.</param>
    /// <param name="isClose">Whether the start is the optimum for similar vectors.</param>
    [MethodImpl(Hot.Kernel)]
    public double Fit<TLanes>(double* row, double width, Matrix coordinates, bool isClose)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int q = basis.Rows;
        double damping = isClose ? LeastDamping : 1;
        double cost = Measure<TLanes>(row, width, coordinates);

        // The rounding error of the residuals limits how small the gradient can get.
        double size = Vectors.Norm(coordinates.Span), tolerance = Tolerance + (16 * Rounding.Epsilon * size / width);
        for (int steps = 0; steps < MostSteps; steps++)
        {
            new DotProducts<double>(Pulls, basis, normal.Slice(q, 1)).Run<TLanes>();
            bool isLate = Cutoff.IsLate((q + 8L) * q * basis.Columns) && steps >= HurriedSteps;
            if (isLate || Vectors.Norm(normal[q]) <= tolerance)
            {
                break;
            }

            double longest = Weigh<TLanes>(width, damping);
            new DotProducts<double>(weighted.Slice(0, q), basis, normal.Slice(0, q)).Run<TLanes>();
            NormalEquations.Factor(normal, 0);
            NormalEquations.Substitute(normal, q, step[0]);
            double scale = width / longest;
            Vectors.AddScaled(coordinates[0], scale, step[0]);
            double after = Measure<TLanes>(row, width, coordinates);
            size = Vectors.Norm(coordinates.Span);
            tolerance = Tolerance + (16 * Rounding.Epsilon * size / width);
            if (after <= cost + (8 * Rounding.Epsilon * (cost + size)))
            {
                (cost, damping) = (after, Math.Max(damping / DampingFactor, LeastDamping));
                continue;
            }

            Vectors.AddScaled(coordinates[0], -scale, step[0]);
            cost = Measure<TLanes>(row, width, coordinates);
            if (damping == 1)
            {
                break;
            }

            damping = Math.Min(Math.Max(damping * DampingFactor, 1 / DampingFactor / DampingFactor), 1);
        }

        return cost;
    }

    [MethodImpl(Hot.Kernel)]
    private double Measure<TLanes>(double* row, double width, Matrix coordinates)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes cost = default, inverse = TLanes.Create(1 / width), half = TLanes.Create(width / 2);
        double* pulls = Pulls.Data;
        for (int first = 0; first < basis.Columns; first += TLanes.Count)
        {
            TLanes inside = TLanes.First(basis.Columns - first), residual = TLanes.Load(row + first, inside);
            double* vector = basis.Data + first;
            for (int axis = 0; axis < basis.Rows; axis++, vector += basis.Stride)
            {
                residual =
                    TLanes.MultiplyAdd(TLanes.Create(-coordinates.Data[axis]), TLanes.Load(vector, inside), residual);
            }

            residual.Store(residuals.Data + first, inside);
            residual = TLanes.Select(IsObserved(residual), residual, default);
            TLanes pull = TLanes.Max(TLanes.Min(residual * inverse, TLanes.Create(1)), TLanes.Create(-1));
            pull.Store(pulls + first, inside);
            cost = TLanes.MultiplyAdd(pull, residual - (half * pull), cost);
        }

        return cost.Sum();
    }

    // The weights are scaled so that the largest is near 1, as the factoring expects. Returns that largest one.
    [MethodImpl(Hot.Kernel)]
    private double Weigh<TLanes>(double width, double damping)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        double least = double.PositiveInfinity;
        for (int cell = 0; cell < basis.Columns && least > width; cell++)
        {
            least = Math.Abs(residuals.Data[cell]) < least ? Math.Abs(residuals.Data[cell]) : least;
        }

        double largest = least <= width || double.IsInfinity(least) ? 1 : damping * width / least;
        TLanes limit = TLanes.Create(width), beyond = TLanes.Create(damping * width / largest);
        for (int first = 0; first < basis.Columns; first += TLanes.Count)
        {
            TLanes inside = TLanes.First(basis.Columns - first);
            TLanes size = TLanes.Abs(TLanes.Load(residuals.Data + first, inside));
            TLanes weight =
                TLanes.Select(TLanes.LessThan(limit, size), beyond / TLanes.Max(size, limit), TLanes.Create(1));
            weight = TLanes.Select(IsObserved(size), weight, default);
            for (int axis = 0; axis < basis.Rows; axis++)
            {
                (weight * TLanes.Load(basis.Pointer(axis) + first, inside))
                    .Store(weighted.Pointer(axis) + first, inside);
            }
        }

        return largest;
    }

    [MethodImpl(Hot.Inline)]
    private static TLanes IsObserved<TLanes>(TLanes value)
        where TLanes : unmanaged, ILanes<TLanes, double> =>
        TLanes.LessThan(TLanes.Abs(value), TLanes.Create(double.PositiveInfinity));

    private readonly struct OneRow(HuberRow huber, double* row, double width, Matrix coordinates) : ISimdKernel
    {
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            coordinates.Clear();
            huber.Fit<TLanes>(row, width, coordinates, isClose: false);
        }
    }
}
