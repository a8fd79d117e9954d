namespace FlagTrick;

/// <summary>
/// A centred and scaled copy of rows whose cells may be corrupted or missing, in the caller's arena scope.
/// </summary>
internal readonly struct CellRows
{
    /// <summary>The approximate sample sizes for medians: cells for residuals, and rows for columns.</summary>
    private const int SampledCells = 1024, SampledRows = 255;

    private readonly Matrix weights;
    private readonly Integers sampled;

    public CellRows(Samples samples, Arena arena)
    {
        samples.RequireInMemory("A fit of corrupted cells");
        samples = samples.ToDense(arena);
        RowChecks.RequireShape(samples, nameof(samples));
        BlockReader.CheckWeights(samples.Weights, samples.Count, 0);
        RowChecks.RequireRows(
            samples.Count, samples.Weights.IsEmpty
                ? samples.Count
                : TensorPrimitives.Sum(samples.Weights), nameof(samples));
        weights = samples.Weights.IsEmpty ? default : arena.Copy(samples.Weights, 1, samples.Count);
        Transform = new RowScaling(samples, allowMissing: false, arena).Transform;
        Matrix padded = arena.TakePadded(samples.Count, Simd.Pad(samples.Features));
        padded.Clear();
        Cells = padded.Slice(0, samples.Count, 0, samples.Features);
        using (arena.Open())
        {
            Matrix norms = arena.TakePadded(1, Cells.Rows);
            Transform.Apply(samples.Rows.Data, Cells, norms);
            bool isWhole = double.IsFinite(TensorPrimitives.Sum<double>(norms[0])) && weights.IsEmpty;
            ObservedShare = isWhole ? 1 : TensorPrimitives.Sum<double>(new ObservedCells(samples, arena).Weights)
                / Cells.Columns / (weights.IsEmpty ? Cells.Rows : TensorPrimitives.Sum(samples.Weights));
        }

        sampled = SampleCells(arena);
    }

    public Matrix Cells { get; }

    public RowTransform Transform { get; }

    public double ObservedShare { get; }

    public double MeanWeight => weights.IsEmpty ? 1 : TensorPrimitives.Average<double>(weights[0]);

    /// <summary>Writes each column's median.</summary>
    public void Medians(Span<double> medians, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> values = arena.Take(Cells.Rows);
        for (int column = 0; column < medians.Length; column++)
        {
            // A column that is seldom observed may have no cell among the sampled rows.
            int count = Column(column, Math.Max(1, Cells.Rows / SampledRows), values);
            count = count > 0 ? count : Column(column, 1, values);
            medians[column] = Selection.Rank(values[..count], count / 2);
        }
    }

    /// <summary>A quantile of the residuals' sizes, over a sample of the observed cells.</summary>
    /// <param name="coordinates">Each row's first coordinates.</param>
    /// <param name="vectors">The vectors that those go with.</param>
    /// <param name="share">The share of the residuals that lie below it.</param>
    /// <param name="arena">Scratch.</param>
    public double ResidualQuantile(Matrix coordinates, Matrix vectors, double share, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> sizes = arena.Take(sampled.Count / 2);
        for (int index = 0; index < sizes.Length; index++)
        {
            (int row, int column) = (sampled[2 * index], sampled[(2 * index) + 1]);
            double residual = Cells[row, column];
            for (int axis = 0; axis < vectors.Rows; axis++)
            {
                residual -= coordinates[row, axis] * vectors[axis, column];
            }

            sizes[index] = Math.Abs(residual);
        }

        return Selection.Rank(sizes, Math.Min((int)(share * sizes.Length), sizes.Length - 1));
    }

    /// <summary>Replaces every row with (row - center) * factor.</summary>
    public void Adjust(ReadOnlySpan<double> center, double factor)
    {
        for (int row = 0; row < Cells.Rows; row++)
        {
            Cutoff.Check(Cells.Columns);
            TensorPrimitives.Subtract(Cells[row], center, Cells[row]);
            Vectors.Scale(Cells[row], factor);
        }
    }

    public void Sum<TKernel>(in TKernel kernel, Matrix sums, Arena arena)
        where TKernel : unmanaged, IRowKernel
    {
        sums.Clear();
        var block = new RawBlock(StridedRows.Of(Cells), weights.IsEmpty ? default : weights[0], default, 0);
        RowPass.Add(kernel, block, Transform with { IsIdentity = true }, default, sums, arena);
    }

    /// <summary>The residuals, each clipped at a width, with 0 for a missing cell.</summary>
    public Samples Clipped(Matrix coordinates, Matrix vectors, double width, Arena arena)
    {
        Matrix clipped = arena.TakeLike(Cells);
        for (int row = 0; row < Cells.Rows; row++)
        {
            Cutoff.Check((long)Cells.Columns * vectors.Rows);
            Span<double> own = clipped[row];
            Cells[row].CopyTo(own);
            Product.Add(coordinates.Slice(row, 1), vectors, clipped.Slice(row, 1), -1);
            TensorPrimitives.Clamp<double>(own, -width, width, own);
            for (int column = 0; ObservedShare < 1 && column < own.Length; column++)
            {
                own[column] = double.IsNaN(own[column]) ? 0 : own[column];
            }
        }

        return new Samples(new MatrixView(clipped)) { Weights = weights.IsEmpty ? default : weights[0] };
    }

    private bool Counts(int row, int column) =>
        !double.IsNaN(Cells[row, column]) && (weights.IsEmpty || weights[0, row] > 0);

    private int Column(int column, int step, Span<double> values)
    {
        int count = 0;
        for (int row = 0; row < Cells.Rows; row += step)
        {
            values[count] = Cells[row, column];
            count += Counts(row, column) ? 1 : 0;
        }

        return count;
    }

    // Pairs of a row and a column: every observed cell of a small table, and otherwise one from each stretch of cells.
    private Integers SampleCells(Arena arena)
    {
        long cells = (long)Cells.Rows * Cells.Columns;
        int stretches = (int)Math.Min(cells, cells <= 4 * SampledCells ? cells : SampledCells), count = 0;
        Integers pairs = arena.TakeIntegers(2 * stretches);
        var random = new SplitMix(0);
        for (int stretch = 0; stretch < stretches; stretch++)
        {
            long first = cells * stretch / stretches, length = (cells * (stretch + 1) / stretches) - first;
            long start = (long)(random.NextDouble() * length);
            for (long tried = 0; tried < length; tried++)
            {
                (long row, long column) = Math.DivRem(first + ((start + tried) % length), Cells.Columns);
                if (Counts((int)row, (int)column))
                {
                    (pairs[count++], pairs[count++]) = ((int)row, (int)column);
                    break;
                }
            }
        }

        return pairs.Prefix(count);
    }
}
