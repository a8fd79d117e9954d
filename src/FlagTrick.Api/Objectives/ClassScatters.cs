namespace FlagTrick;

/// <summary>
/// The between-class and within-class scatter of labelled rows. With few rows they are taken in the span of the
/// leading principal components, so that nothing of size p x p is formed. It borrows from the caller's arena scope.
/// </summary>
/// <param name="Between">The sum over classes of weight (mean - centre)(mean - centre)'.</param>
/// <param name="Within">The weighted scatter about the class means.</param>
/// <param name="Frame">
/// The orthonormal rows that the scatters' coordinates refer to; empty for the features themselves.
/// </param>
internal readonly record struct ClassScatters(Matrix Between, Matrix Within, Matrix Frame)
{
    /// <summary>A trace below this share of the pair's total is rounding.</summary>
    private const double VanishingTrace = 1e-14;

    /// <summary>The paper's ridge, as a share of each matrix's trace.</summary>
    public const double Ridge = 1e-5;

    /// <summary>Rows whose scatter is <see cref="Between"/>, when that was formed from them; otherwise empty.</summary>
    public Matrix BetweenRoot { get; init; }

    public int Order => Between.Rows;

    /// <summary>Reads rows that were opened with this many classes.</summary>
    /// <param name="data">The rows. They may be recentred.</param>
    /// <param name="classes">The bound on the labels.</param>
    /// <param name="leastOrder">The smallest frame allowed; the number of features asks for none.</param>
    /// <param name="keepSpan">Whether a frame holds all the rows' span, instead of n - C principal components.</param>
    public static ClassScatters Of(ref RowData data, int classes, int leastOrder, bool keepSpan = false)
    {
        Arena arena = data.Arena;
        int features = data.Features;
        Require.InRange(classes, 2, int.MaxValue / Simd.Pad(features + 1), "The number of classes");
        if (data.Count == 0)
        {
            data.Survey(RowStorage.Streamed);
        }

        var moments = new ColumnMoments(classes, features);
        Matrix sums = arena.Take(1, moments.SumLength);
        data.Sum(moments, sums);
        Matrix table = moments.Table(sums);
        Matrix means = table.Slice(0, classes, 0, features);
        Matrix spread = Spread(table, arena, out int present, out Matrix center);
        long order = Math.Max(leastOrder, keepSpan ? data.Count : data.Count - present);
        if (order >= features)
        {
            Matrix scatter = ScatterAxes.Form(ref data, default, means);
            if (data.IsSingle && !SinglePrecision.ResolvesResiduals(Trace(scatter), data.TotalSquares))
            {
                data.IsSingle = false;
                scatter = ScatterAxes.Form(ref data, default, means);
            }

            return new ClassScatters(Outer(spread, arena), scatter, default) { BetweenRoot = spread };
        }

        data.IsSingle = false;
        data.Shift(center[0]);
        Matrix frame = PrincipalFrame(ref data, (int)order, out _);
        Matrix projected = arena.Take(classes, frame.Rows);
        Product.Dots(spread, frame, projected);
        Matrix between = Outer(projected, arena), root = arena.Copy(projected);

        // Total minus between-class scatter would suffer catastrophic cancellation where classes are tight.
        for (int label = 0; label < classes; label++)
        {
            Vectors.Scale(projected[label], table[label, features] > 0 ? 1 / Math.Sqrt(table[label, features]) : 0);
        }

        var within = new WeightedScatter(default, frame.Rows, projected);
        sums = arena.Take(1, within.SumLength);
        data.Sum(new ProjectedScatter(frame, within), sums);
        within.Scatter(sums).MirrorLower();
        return new ClassScatters(between, within.Scatter(sums), frame) { BetweenRoot = root };
    }

    /// <summary>
    /// Turns class sums, each followed by its weight, into means. Returns sqrt(weight) (mean - centre).
    /// </summary>
    public static Matrix Spread(Matrix table, Arena arena, out int present, out Matrix center)
    {
        int features = table.Columns - 1;
        Matrix total = arena.TakeZeroed(1, features + 1);
        present = 0;
        for (int label = 0; label < table.Rows; label++)
        {
            Vectors.AddScaled(total[0], 1, table[label]);
            if (table[label, features] > 0)
            {
                present++;
                TensorPrimitives.Divide(table[label][..features], table[label, features], table[label]);
            }
        }

        if (present < 2)
        {
            throw Require.Error("Labels", $"The rows hold only one class, but at least two are needed.");
        }

        center = total.Slice(0, 1, 0, features);
        Vectors.Scale(center, 1 / total[0, features]);
        Matrix spread = arena.Take(table.Rows, features);
        for (int label = 0; label < table.Rows; label++)
        {
            TensorPrimitives.Subtract<double>(table[label][..features], center[0], spread[label]);
            Vectors.Scale(spread[label], Math.Sqrt(table[label, features]));
        }

        return spread;
    }

    /// <summary>The sum of the rows' outer products, rows' * rows.</summary>
    public static Matrix Outer(Matrix rows, Arena arena)
    {
        Matrix result = arena.TakeZeroed(rows.Columns, rows.Columns);
        Product.AddTransposed(rows, rows, result);
        return result;
    }

    public static double Trace(Matrix matrix)
    {
        double trace = 0;
        for (int row = 0; row < matrix.Rows; row++)
        {
            trace += matrix[row, row];
        }

        return trace;
    }

    /// <summary>
    /// Adds the ridge to each of a pair, and scales it to unit trace. One that is nothing but rounding becomes I / p.
    /// </summary>
    public static void Regularize(Matrix numerator, Matrix denominator)
    {
        double noise = VanishingTrace * (Trace(numerator) + Trace(denominator));
        foreach (Matrix matrix in (ReadOnlySpan<Matrix>)[numerator, denominator])
        {
            double trace = Trace(matrix);
            double total = 1 + (Ridge * matrix.Rows);
            bool vanishes = !(trace > noise);
            Vectors.Scale(matrix, vanishes ? 0 : 1 / (trace * total));
            for (int row = 0; row < matrix.Rows; row++)
            {
                matrix[row, row] += vanishes ? 1.0 / matrix.Rows : Ridge / total;
            }
        }
    }

    /// <summary>Takes vectors from the features to the scatters' coordinates.</summary>
    public void ToFrame(Matrix vectors, Matrix result)
    {
        if (Frame.IsEmpty)
        {
            vectors.CopyTo(result);
        }
        else
        {
            Product.Dots(vectors, Frame, result);
        }
    }

    public void FromFrame(Matrix vectors, Matrix result)
    {
        if (Frame.IsEmpty)
        {
            vectors.CopyTo(result);
        }
        else
        {
            Product.Set(vectors, Frame, result);
        }
    }

    /// <summary>A new matrix of the scatter about the overall mean.</summary>
    public Matrix Total(Arena arena)
    {
        Matrix total = arena.Copy(Within);
        Vectors.AddScaled(total, 1, Between);
        return total;
    }

    /// <summary>
    /// The leading principal axes of few centred rows, and the scatter in them. The scatter maps n random vectors
    /// onto the span of n rows, and that takes only sums over rows.
    /// </summary>
    public static Matrix PrincipalFrame(ref RowData data, int order, out Matrix total)
    {
        Arena arena = data.Arena;
        int size = (int)Math.Min(data.Features, Math.Max(order, data.Count));
        if ((long)size * data.Features > int.MaxValue - RowWeighting.SumLength)
        {
            throw new InsufficientMemoryException(
                $"LDA of {data.Count} rows and {data.Features} features needs a frame of over 2^31 values. Reduce the features with PCA first."
            );
        }

        total = arena.TakeZeroed(order, order);
        Matrix frame = arena.Take(size, data.Features);
        using Arena.Scope scope = arena.Open();
        Matrix images = arena.TakeLike(frame);
        new SplitMix(size).FillUniform(images.Span);
        ScatterAxes.Multiply(ref data, default, images, frame);
        GramSchmidt.Run(frame, 0, arena);
        ScatterAxes.Multiply(ref data, default, frame, images);
        Matrix reduced = arena.Take(size, size);
        Product.Dots(images, frame, reduced);
        reduced.MirrorLower();
        Matrix axes = arena.Take(order, size);
        Span<double> variances = arena.Take(order);
        SymmetricEigen.Leading(reduced, variances, axes, arena);
        Product.Recombine(axes, frame, arena);
        for (int axis = 0; axis < order; axis++)
        {
            total[axis, axis] = Math.Max(variances[axis], 0);
        }

        return frame.Slice(0, order);
    }
}
