namespace FlagTrick;

/// <summary>The cost of rows with corrupted cells; see <see cref="LowRankProblem"/>.</summary>
internal readonly struct LowRankObjective : IObjective
{
    /// <summary>The variances are rough, so a gap between two counts as at least this share of the larger.</summary>
    private const double LeastGap = 0.04;

    private readonly CellRows rows;
    private readonly Arena arena;
    private readonly Integers dimensions;

    /// <summary>Two rows: each level's weight, and its width.</summary>
    private readonly Matrix levels;

    /// <summary>Each row's coordinates at every level in turn, and the vectors that they were found for.</summary>
    private readonly Matrix coordinates, known;

    /// <param name="rows">The rows.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="rank">How many vectors count. A higher level is cut down to them.</param>
    /// <param name="widths">One for each level, in the rows' units.</param>
    /// <param name="arena">Holds the coordinates.</param>
    public LowRankObjective(CellRows rows, Signature signature, int rank, ReadOnlySpan<double> widths, Arena arena)
    {
        (this.rows, this.arena) = (rows, arena);
        dimensions = arena.TakeIntegers(widths.Length);
        TensorPrimitives.Min(signature.Dimensions, rank, dimensions.Span);
        levels = arena.Take(2, widths.Length);
        signature.LevelWeights.CopyTo(levels[0]);
        widths.CopyTo(levels[1]);
        coordinates = arena.TakeZeroed(rows.Cells.Rows, TensorPrimitives.Sum<int>(dimensions.Span));
        known = arena.TakeZeroed(rank, signature.Features);
    }

    /// <summary>The last level's coordinates, from the last evaluation.</summary>
    public Matrix Coordinates => coordinates.Slice(0, coordinates.Rows, coordinates.Columns - known.Rows, known.Rows);

    /// <summary>Starts every level from the leading ones of these coordinates.</summary>
    public void StartFrom(Matrix basis, Matrix start)
    {
        basis.Slice(0, known.Rows).CopyTo(known);
        for (int level = 0, offset = 0; level < dimensions.Count; offset += dimensions[level++])
        {
            start.Slice(0, start.Rows, 0, dimensions[level])
                .CopyTo(coordinates.Slice(0, start.Rows, offset, dimensions[level]));
        }
    }

    public double Evaluate(Matrix basis, Matrix gradient)
    {
        using Arena.Scope scope = arena.Open();
        bool areClose = Carry(basis.Slice(0, known.Rows));
        var kernel = new HuberGradient(basis, dimensions, levels, coordinates, areClose);
        Matrix sums = arena.Take(1, kernel.SumLength);
        rows.Sum(kernel, sums, arena);
        kernel.Gradient(sums).CopyTo(gradient);
        return sums[0, 0];
    }

    public bool TryHessian(Matrix basis, Matrix direction, Matrix result) => false;

    /// <summary>
    /// The curvature of rotating one vector toward another. Each level that holds only the first contributes
    /// weight * (the gap between their variances) / width.
    /// </summary>
    public Curvatures Curvatures(ReadOnlySpan<double> variances, int dimension)
    {
        Matrix table = arena.TakeZeroed(dimension, dimension + 1);
        for (int level = 0; level < dimensions.Count; level++)
        {
            for (int vector = 0; vector < dimensions[level]; vector++)
            {
                double variance = Math.Max(
                    variances[vector], rows.Cells.Rows * rows.MeanWeight * levels[1, level] * levels[1, level]);
                for (int toward = dimensions[level]; toward <= dimension; toward++)
                {
                    double gap = variance - (toward < variances.Length ? variances[toward] : 0);
                    table[vector, toward] += levels[0, level] * Math.Max(gap, LeastGap * variance) / levels[1, level];
                }
            }
        }

        return new(table);
    }

    // Projects each level's earlier fits on its new vectors. Returns whether there were any.
    private bool Carry(Matrix basis)
    {
        Matrix overlaps = arena.Take(basis.Rows, basis.Rows), carried = arena.Take(coordinates.Rows, basis.Rows);
        Product.Dots(known, basis, overlaps);
        for (int level = 0, offset = 0; level < dimensions.Count; offset += dimensions[level++])
        {
            int size = dimensions[level];
            Matrix own = coordinates.Slice(0, carried.Rows, offset, size), result =
                carried.Slice(0, carried.Rows, 0, size);
            Product.Set(own, overlaps.Slice(0, size, 0, size), result);
            result.CopyTo(own);
        }

        basis.CopyTo(known);
        return Vectors.MaxAbs(overlaps) > 0;
    }
}
