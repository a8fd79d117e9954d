using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>A cost for one row, in terms of t^2 = sum c_j z_j^2 and r^2 = |x|^2 - t^2, where z = U'x.</summary>
internal enum RowLoss
{
    /// <summary>r^2.</summary>
    SquaredDistance,

    /// <summary>r.</summary>
    Distance,

    /// <summary>arccos(t / |x|).</summary>
    Angle,

    /// <summary>-t / |x|.</summary>
    Cosine,

    /// <summary>-t^2 / |x|^2.</summary>
    SquaredCosine,
}

/// <summary>
/// Turns a block of rows into their costs and the factors f for which the gradient is -sum f x (c z)'. The same
/// factors weight the scatter that fast median flag diagonalises.
/// </summary>
/// <param name="Loss">The cost of a row.</param>
/// <param name="Flag">The basis U, or empty for factors that are just the sample weights.</param>
/// <param name="Coefficients">Two rows: c, and g = 1 - sqrt(1 - c), for which r = |x - U (g z)|.</param>
/// <param name="Floor">Residuals below this share of a row's length get the weight of that share; at most 0.01.</param>
internal readonly unsafe record struct RowWeighting(RowLoss Loss, Matrix Flag, Matrix Coefficients, double Floor)
{
    /// <summary>The room for the sums that <see cref="Compute"/> adds to.</summary>
    public const int SumLength = Simd.MaxLanes;

    /// <summary>The place in the sums of the cost.</summary>
    public const int CostSlot = 0;

    /// <summary>The place of what Huber smoothing adds to the cost.</summary>
    public const int SmoothingSlot = 1;

    /// <summary>The place of the number of rows that all but lie on the flag.</summary>
    public const int TouchedSlot = 2;

    /// <summary>A row touches the flag when r^2 is below this share of |x|^2.</summary>
    private const double Touching = 1e-14;

    /// <summary>Below this share of |x|^2, r^2 by subtraction has lost four digits.</summary>
    private const double Cancellation = 1e-4;

    /// <summary>Rows recomputed at once, so that a few close rows do not slow a whole block.</summary>
    private const int Group = Simd.MaxLanes;

    /// <summary>Set when the rows arrive uncentred, but with their centred norms.</summary>
    public DeferredCenter Deferred { get; init; }

    /// <summary>The flag in single precision, for a pass that may meet blocks of floats.</summary>
    public Matrix<float> SingleFlag { get; init; }

    public long ScratchLength(int rows, int features) =>
        ((Flag.Rows + 2L) * rows) + (Group * ((long)Flag.Rows + Simd.Pad(features)));

    /// <summary>Where <see cref="Compute"/> leaves U'x, with a column for each row of the block.</summary>
    [MethodImpl(Hot.Inline)]
    public Matrix Coordinates(int rows, Matrix scratch) =>
        new(scratch.Data + (2 * Simd.Pad(rows)), Flag.Rows, rows, Simd.Pad(rows));

    /// <summary>Leaves the factors, padded, at the start of the scratch.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Compute<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int count = block.Rows.Rows;
        double* factors = scratch.Data;
        if (Flag.IsEmpty)
        {
            for (int first = 0; first < count; first += TLanes.Count)
            {
                Weights<TLanes>(block, first).Store(factors + first);
            }

            return;
        }

        Matrix coordinates = Coordinates(count, scratch);
        block.Project<TLanes>(new(Flag, SingleFlag), coordinates, block.Next.FirstHalf);
        Deferred.Correct<TLanes>(coordinates);
        FromCoordinates<TLanes>(block, sums, scratch);
    }

    /// <summary>The rest of <see cref="Compute"/>, once the <see cref="Coordinates"/> are in place.</summary>
    [MethodImpl(Hot.Inline)]
    public void FromCoordinates<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int count = block.Rows.Rows;
        double* factors = scratch.Data;
        Matrix coordinates = Coordinates(count, scratch);
        double* norms = RowNorms.Of<TLanes>(block, factors + Simd.Pad(count));
        if (SquaredResiduals<TLanes>(coordinates, norms, factors))
        {
            if (block.IsSingle)
            {
                CountClose(count, norms, factors, sums);
            }
            else
            {
                Recompute<TLanes>(block, coordinates, norms, factors, sums);
            }
        }

        sums[0, CostSlot] +=
            Loss == RowLoss.Distance
                ? Distances<TLanes>(block, norms, factors)
                : OtherLosses<TLanes>(block, coordinates, norms, factors);
    }

    // Floats cannot resolve the residual of a row near the flag. Counting it as touched moves the solve to doubles.
    private static void CountClose(int count, double* norms, double* squares, Matrix sums)
    {
        for (int row = 0; row < count; row++)
        {
            sums[0, TouchedSlot] += squares[row] < Cancellation * norms[row] ? 1 : 0;
            squares[row] = Math.Max(squares[row], Cancellation * norms[row]);
        }
    }

    // Zero beyond the block's last row, which silences the padding.
    [MethodImpl(Hot.Inline)]
    private static TLanes Weights<TLanes>(in RowBlock block, int first)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes mask = TLanes.First(block.Rows.Rows - first);
        return block.Weights is null
            ? TLanes.Select(mask, TLanes.Create(1), default)
            : TLanes.Load(block.Weights + first, mask);
    }

    [MethodImpl(Hot.Kernel)]
    private double Distances<TLanes>(in RowBlock block, double* norms, double* factors)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes cost = default;
        int count = block.Rows.Rows;
        for (int first = 0; first < count; first += TLanes.Count)
        {
            TLanes squared = TLanes.Load(factors + first);
            TLanes norm = TLanes.Load(norms + first, TLanes.First(count - first));
            TLanes floor = TLanes.MultiplyAdd(norm, TLanes.Create(Floor * Floor), TLanes.Create(Rounding.TinySquare));
            TLanes factor = Weights<TLanes>(block, first) / TLanes.Sqrt(TLanes.Max(squared, floor));
            factor.Store(factors + first);

            // This is r above the floor and r^2 / floor below it; Recompute accounts for the difference.
            cost = TLanes.MultiplyAdd(factor, squared, cost);
        }

        return cost.Sum();
    }

    [MethodImpl(Hot.Inline)]
    private TLanes Captured<TLanes>(Matrix coordinates, int first, TLanes mask)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes sum = default;
        double* coefficients = Coefficients.Data;
        double* source = coordinates.Data + first;
        for (int vector = 0; vector < coordinates.Rows; vector++, source += coordinates.Stride)
        {
            TLanes value = TLanes.Load(source, mask);
            sum = TLanes.MultiplyAdd(value * TLanes.Create(coefficients[vector]), value, sum);
        }

        return sum;
    }

    [MethodImpl(Hot.Kernel)]
    private bool SquaredResiduals<TLanes>(Matrix coordinates, double* norms, double* squares)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes margin = default;
        for (int first = 0; first < coordinates.Columns; first += TLanes.Count)
        {
            TLanes mask = TLanes.First(coordinates.Columns - first);
            TLanes norm = TLanes.Load(norms + first, mask);
            TLanes squared = norm - Captured(coordinates, first, mask);
            squared.Store(squares + first);
            margin = TLanes.Min(margin, TLanes.MultiplyAdd(norm, TLanes.Create(-Cancellation), squared));
        }

        return TLanes.LessThanBits(margin, default) != 0;
    }

    // Measures |x - U (g z)|^2 directly near the flag, and corrects what Distances will sum below the floor.
    [MethodImpl(Hot.Kernel)]
    private void Recompute<TLanes>(in RowBlock block, Matrix coordinates, double* norms, double* squares, Matrix sums)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        double* spare = coordinates.Pointer(Flag.Rows);
        for (int first = 0; first < coordinates.Columns; first += Group)
        {
            int count = Math.Min(Group, coordinates.Columns - first);
            bool close = false;
            for (int row = first; row < first + count; row++)
            {
                close |= squares[row] < Cancellation * norms[row];
            }

            if (!close)
            {
                continue;
            }

            var shrunk = new Matrix(spare, Flag.Rows, count, Group);
            var residuals = new Matrix(shrunk.Pointer(Flag.Rows), count, Flag.Columns, Simd.Pad(Flag.Columns));
            for (int vector = 0; vector < Flag.Rows; vector++)
            {
                for (int row = 0; row < count; row++)
                {
                    shrunk[vector, row] = Coefficients[1, vector] * coordinates[vector, first + row];
                }
            }

            block.CopyTo(first, residuals);
            for (int row = 0; row < count && !Deferred.Center.IsEmpty; row++)
            {
                Vectors.AddScaled(residuals[row], -1, Deferred.Center[0]);
            }

            new RowCombinations<double>(shrunk, transposeLeft: true, Flag, residuals, -1).Run<TLanes>();
            RowNorms.Compute<TLanes>(residuals, squares + first);
            for (int row = first; row < first + count; row++)
            {
                sums[0, TouchedSlot] += squares[row] < Touching * norms[row] ? 1 : 0;
                if (Loss == RowLoss.Distance && squares[row] < Floor * Floor * norms[row])
                {
                    double floor = Floor * Math.Sqrt(norms[row]);
                    double residual = Math.Sqrt(squares[row]);
                    sums[0, CostSlot] += block.Weight(row) * (residual - (squares[row] / floor));
                    sums[0, SmoothingSlot] +=
                        block.Weight(row) * (floor - residual) * (floor - residual) / (2 * floor);
                }
            }
        }
    }

    [MethodImpl(Hot.Kernel)]
    private double OtherLosses<TLanes>(in RowBlock block, Matrix coordinates, double* norms, double* factors)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes cost = default;
        TLanes tiny = TLanes.Create(Rounding.TinySquare);
        TLanes floor = TLanes.Create(Floor);
        for (int first = 0; first < coordinates.Columns; first += TLanes.Count)
        {
            TLanes weight = Weights<TLanes>(block, first);
            TLanes squared = TLanes.Load(factors + first);
            if (Loss == RowLoss.SquaredDistance)
            {
                cost = TLanes.MultiplyAdd(weight, squared, cost);
                (weight + weight).Store(factors + first);
                continue;
            }

            // A row at the centre has no direction, and so no cost.
            TLanes mask = TLanes.First(coordinates.Columns - first);
            TLanes norm = TLanes.Load(norms + first, mask);
            weight = TLanes.Select(TLanes.LessThan(tiny, norm), weight, default);
            TLanes inverse = TLanes.Create(1) / TLanes.Max(norm, tiny);
            TLanes cosine = TLanes.Sqrt(Captured(coordinates, first, mask) * inverse);
            TLanes factor = weight * inverse;
            if (Loss == RowLoss.Angle)
            {
                TLanes sine = TLanes.Sqrt(TLanes.Select(mask, squared, default) * inverse);
                cost = TLanes.MultiplyAdd(weight, LaneMath.Angle(sine, cosine), cost);
                factor /= TLanes.Max(sine * cosine, floor);
            }
            else if (Loss == RowLoss.Cosine)
            {
                cost -= weight * cosine;
                factor /= TLanes.Max(cosine, floor);
            }
            else
            {
                cost -= weight * cosine * cosine;
                factor += factor;
            }

            factor.Store(factors + first);
        }

        return cost.Sum();
    }
}
