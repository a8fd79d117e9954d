namespace FlagTrick;

/// <summary>
/// A low-rank fit of rows with corrupted cells, which improves by cheap steps: it clips the residuals at a width, and
/// refits to the fit plus the clipped residuals. It lives in the caller's arena scope.
/// </summary>
internal struct ClippedFit
{
    /// <summary>
    /// The least width, relative to a typical cell. It bounds the error that corrupted cells leave in an exact fit.
    /// </summary>
    public const double LeastWidth = 1e-7;

    /// <summary>Above this leverage a feature is fitted by its own values, corrupted or not.</summary>
    public const double MostLeverage = 0.9;

    /// <summary>The width falls by this factor each step. Setting it from the residuals at once stalls.</summary>
    private const double Shrink = 0.7;

    private const int MostSteps = 300;

    /// <summary>Over-relaxation: clipped cells add no curvature, so a step may be this much longer.</summary>
    private const double Stride = 1.3;

    private readonly CellRows rows;
    private readonly Arena arena;
    private readonly bool fitsCenter;
    private readonly Matrix vectors, coordinates, variances;

    /// <param name="rows">Rows whose typical cell is of size 1.</param>
    /// <param name="mostRank">The room for vectors.</param>
    /// <param name="fitsCenter">Whether the centre moves too.</param>
    /// <param name="arena">Holds the fit.</param>
    public ClippedFit(CellRows rows, int mostRank, bool fitsCenter, Arena arena)
    {
        (this.rows, this.arena, this.fitsCenter) = (rows, arena, fitsCenter);
        vectors = arena.TakeZeroed(mostRank + 1, rows.Cells.Columns);
        coordinates = arena.TakeZeroed(rows.Cells.Rows, mostRank + 1);
        variances = arena.TakeZeroed(1, mostRank);
        for (int row = 0; row < coordinates.Rows; row++)
        {
            coordinates[row, 0] = 1;
        }
    }

    public int Rank { get; private set; }

    public double Width { get; set; } = 1;

    public readonly Span<double> Center => vectors[0];

    public readonly Matrix Basis => vectors.Slice(1, Rank);

    public readonly Matrix Coordinates => coordinates.Slice(0, coordinates.Rows, 1, Rank);

    /// <summary>Each coordinate's weighted sum of squares, from the largest.</summary>
    public readonly Span<double> Variances => variances[0][..Rank];

    /// <summary>
    /// The median residual of the leading vectors, leaving out the share of cells that their
    /// degrees of freedom can fit exactly.
    /// </summary>
    public readonly double MedianResidual(int rank)
    {
        double matched = rank * ((1.0 / rows.Cells.Rows) + (1.0 / rows.Cells.Columns)) / rows.ObservedShare;
        double share = 0.5 + Math.Min(matched / 2, 0.35);
        return Math.Max(LeastWidth, rows.ResidualQuantile(coordinates, vectors.Slice(0, rank + 1), share, arena));
    }

    /// <summary>
    /// The clipped residuals, centred if the centre is being fitted. Uncentred, errors of one sign would leave a
    /// mean that passes for a direction.
    /// </summary>
    public readonly RowData ClippedResiduals(double width)
    {
        Matrix amounts = coordinates.Slice(0, coordinates.Rows, 0, Rank + 1);
        var data = new RowData(rows.Clipped(amounts, vectors.Slice(0, Rank + 1), width, arena), arena);
        if (fitsCenter)
        {
            Centers.MoveToMean(ref data);
        }

        return data;
    }

    public readonly double MedianResidualOf(int column)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> sizes = arena.Take(coordinates.Rows);
        int count = 0;
        for (int row = 0; row < sizes.Length; row++)
        {
            double residual = rows.Cells[row, column];
            for (int axis = 0; axis <= Rank; axis++)
            {
                residual -= coordinates[row, axis] * vectors[axis, column];
            }

            sizes[count] = Math.Abs(residual);
            count += double.IsNaN(residual) ? 0 : 1;
        }

        return Selection.Rank(sizes[..count], count / 2);
    }

    /// <summary>The share of a column's own direction that lies in the fit's subspace.</summary>
    public readonly double Leverage(int column)
    {
        double squares = 0;
        for (int axis = 1; axis <= Rank; axis++)
        {
            squares += vectors[axis, column] * vectors[axis, column];
        }

        return squares;
    }

    /// <summary>Reflects the vectors so that only the last one has an entry in a column, and drops that one.</summary>
    public void RemoveDirectionOf(int column)
    {
        using Arena.Scope scope = arena.Open();
        Matrix normal = arena.Take(1, Rank), reflection = arena.Take(Rank, Rank), turned = arena.TakeLike(Coordinates);
        Basis.Slice(0, Rank, column, 1).TransposeTo(normal);
        normal[0, Rank - 1] += Math.CopySign(Vectors.Norm(normal[0]), normal[0, Rank - 1]);
        reflection.SetIdentity();
        Product.AddTransposed(normal, normal, reflection, -2 / Vectors.Dot(normal, normal));
        Product.Recombine(reflection, Basis, arena);
        Product.Dots(Coordinates, reflection, turned);
        turned.CopyTo(Coordinates);
        Rank--;
    }

    public void CopyFrom(in ClippedFit other)
    {
        other.vectors.Span.CopyTo(vectors.Span);
        other.coordinates.Span.CopyTo(coordinates.Span);
        other.variances.Span.CopyTo(variances.Span);
        (Rank, Width) = (other.Rank, other.Width);
    }

    /// <summary>Adds vectors, along which every row starts at 0.</summary>
    public void Add(Matrix directions)
    {
        directions.CopyTo(vectors.Slice(Rank + 1, directions.Rows));
        coordinates.Slice(0, coordinates.Rows, Rank + 1, directions.Rows).Clear();
        Rank += directions.Rows;
        GramSchmidt.Run(Basis, Rank - directions.Rows, arena);
    }

    /// <summary>
    /// Drops each vector whose removal barely raises the median residual: it has fitted only corrupted cells.
    /// </summary>
    public void Prune()
    {
        const double LeastLoss = 1.02;
        using Arena.Scope scope = arena.Open();
        Span<double> kept = arena.Take(vectors.Columns);
        double whole = MedianResidual(Rank);
        for (int axis = Rank; axis > 0 && Rank > 1; axis--)
        {
            vectors[axis].CopyTo(kept);
            vectors[axis].Clear();
            if (MedianResidual(Rank) > LeastLoss * whole)
            {
                kept.CopyTo(vectors[axis]);
                continue;
            }

            vectors[Rank].CopyTo(vectors[axis]);
            coordinates.Slice(0, coordinates.Rows, Rank, 1).CopyTo(coordinates.Slice(0, coordinates.Rows, axis, 1));
            Rank--;
        }
    }

    /// <summary>
    /// Shrinks the width, and steps until the fit converges at that width. Leaves the vectors as its principal axes.
    /// </summary>
    /// <param name="lastWidth">The width to end at, or 0 for the median residual.</param>
    /// <param name="tolerance">The vectors' pull, relative to that of cells of random signs, at which to stop.</param>
    /// <param name="monitor">The deadline. The steps count as evaluations.</param>
    public void Improve(double lastWidth, double tolerance, ref SolveMonitor monitor)
    {
        using Arena.Scope scope = arena.Open();
        Matrix own = vectors.Slice(0, Rank + 1), earlier = arena.TakeLike(own), change = arena.Take(Rank + 1, Rank + 1);
        Matrix amounts = coordinates.Slice(0, coordinates.Rows, 0, Rank + 1);
        Matrix sums = arena.Take(1, new ClippedStep(own, change, amounts, Width, Stride).SumLength);
        change.SetIdentity();
        for (int step = 1; ; step++)
        {
            var kernel = new ClippedStep(own, change, amounts, Width, Stride);
            rows.Sum(kernel, sums, arena);
            monitor.Evaluations++;
            double target = lastWidth > 0 ? lastWidth : MedianResidual(Rank);
            bool isAtWidth = target > 0.97 * Width;
            own.CopyTo(earlier);
            double pull = Move(kernel.Moments(sums), kernel.Pulls(sums), change);
            if ((isAtWidth && pull <= tolerance) || step == MostSteps || monitor.IsInterrupted())
            {
                earlier.CopyTo(own);
                Order(kernel.Moments(sums));
                return;
            }

            Width = isAtWidth && lastWidth == 0 ? Width : Math.Max(Shrink * Width, target);
        }
    }

    // Regresses the clipped residuals on the coordinates, and moves the vectors by the result. The part within the
    // subspace is left to the coordinates' own step.
    private readonly double Move(Matrix moments, Matrix pulls, Matrix change)
    {
        using Arena.Scope scope = arena.Open();
        int first = fitsCenter ? 0 : 1, unknowns = Rank + 1 - first;
        Matrix steps = pulls.Slice(first, unknowns), moves = arena.TakeLike(steps);
        GramSchmidt.Remove(steps, Basis, arena.Take(unknowns, Rank));
        Matrix normal = arena.Copy(moments.Slice(first, unknowns, first, unknowns)), inverse = arena.TakeLike(normal);
        Cholesky.FactorWithRidge(normal, (1e-14 * Vectors.MaxAbs(normal)) + Rounding.TinySquare);
        inverse.SetIdentity();
        Cholesky.SolveLower(normal, inverse);
        Cholesky.SolveUpper(normal, inverse, arena);
        Product.Set(inverse, steps, moves);
        Vectors.AddScaled(vectors.Slice(first, unknowns), Stride, moves);
        Matrix moved = arena.Copy(Basis);
        GramSchmidt.Run(Basis, 0, arena);
        Product.Dots(moved, Basis, change.Slice(1, Rank, 1, Rank));
        return Math.Sqrt(Math.Max(Vectors.Dot(moves, steps), 0) / steps.Span.Length / rows.MeanWeight) / Width;
    }

    // Moves the centre to the fits' mean, and turns the vectors to the fits' principal axes.
    private readonly void Order(Matrix moments)
    {
        Matrix mean = arena.TakeZeroed(1, Rank), scatter = arena.Copy(moments.Slice(1, Rank, 1, Rank));
        if (fitsCenter)
        {
            Vectors.Scale(moments[0][1..], 1 / moments[0, 0], mean[0]);
            Product.AddTransposed(mean, mean, scatter, -moments[0, 0]);
            Product.Add(mean, Basis, vectors.Slice(0, 1));
        }

        Matrix rotation = arena.TakeLike(scatter), turned = arena.Take(coordinates.Rows, Rank);
        scatter.MirrorLower();
        SymmetricEigen.Leading(scatter, Variances, rotation, arena);
        Product.Recombine(rotation, Basis, arena);
        Product.Add(coordinates.Slice(0, turned.Rows, 0, 1), mean, Coordinates, -1);
        Product.Dots(Coordinates, rotation, turned);
        turned.CopyTo(Coordinates);
    }
}
