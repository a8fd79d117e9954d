namespace FlagTrick;

/// <summary>
/// Finds the principal axes of many sparse rows by block Lanczos in floats, which halves the memory traffic. Its result
/// is only a start: a solve in doubles checks it, and goes on wherever floats were not enough.
/// </summary>
internal ref struct SparseStart
{
    /// <summary>Smaller tables are solved within a few milliseconds in doubles.</summary>
    public const int FewestEntries = 1 << 19;

    /// <summary>
    /// The basis restarts from its Ritz vectors at MostVectors vectors, but always holds at least FewestBlocks blocks.
    /// </summary>
    private const int MostVectors = 256, FewestBlocks = 4;

    private const int MostSteps = 600;

    /// <summary>A new vector with less of its squared length left than this is mostly the rounding of floats.</summary>
    private const double LeastPivot = 1e-5;

    private readonly CenteredSparseRows rows;
    private readonly Arena arena;
    private readonly int features, width, blocks;
    private readonly Matrix<float> basis, images;
    private readonly Matrix projected, ritz, factor;
    private readonly Span<double> values;

    private SparseStart(CenteredSparseRows rows, int vectors, Arena arena)
    {
        (this.rows, this.arena, features) = (rows, arena, rows.Rows.Features);
        (width, blocks) = Shape(vectors);
        basis = FeatureBlocks.Take((blocks + 1) * features, width, arena);
        images = FeatureBlocks.Take(features, width, arena);
        projected = arena.Take(blocks * width, blocks * width);
        ritz = arena.Take(blocks / 4 * width, blocks * width);
        factor = arena.Take(width, width);
        values = arena.Take(ritz.Rows);
    }

    /// <summary>Writes the start, and returns false if the rows do not suit floats.</summary>
    public static bool TryFind(in RowData data, LanczosRequest request, Matrix vectors, ref SolveMonitor monitor)
    {
        (int width, int blocks) = Shape(vectors.Rows);
        double meanSquare = data.TotalSquares / data.TotalWeight, floats =
            ((1.25 * blocks) + 6) * width * data.Features;
        if (!data.Samples.IsSparse || data.Sparse.Rows.Entries < FewestEntries || monitor.Options.DoublePrecision
            || data.Features < 4 * blocks * width || floats > Math.Min(int.MaxValue, data.Arena.AvailableBytes / 8)
            || !SinglePrecision.IsInRange(meanSquare) || !SinglePrecision.IsInRange(data.TotalWeight / data.Count)
            || !SinglePrecision.IsInRange(Math.Sqrt(data.TotalSquares))
            || Vectors.Dot(data.Sparse.Offset, data.Sparse.Offset) > 16 * meanSquare)
        {
            return false;
        }

        using Arena.Scope scope = data.Arena.Open();
        return new SparseStart(data.Sparse, vectors.Rows, data.Arena).Solve(request, vectors, ref monitor);
    }

    private static (int Width, int Blocks) Shape(int vectors) =>
        (Simd.Pad<float>(vectors + 2), Math.Max(FewestBlocks, MostVectors / Simd.Pad<float>(vectors + 2)));

    private readonly Matrix<float> Blocks(int first, int count) => basis.Slice(first * features, count * features);

    private readonly bool Solve(LanczosRequest request, Matrix vectors, ref SolveMonitor monitor)
    {
        var random = new SplitMix(request.Seed);
        foreach (ref float value in images.Span)
        {
            value = (float)(random.NextDouble() - 0.5);
        }

        double tolerance = Math.Max(request.Tolerance, SinglePrecision.Tolerance) / 2;
        int mostSteps = Math.Min(Math.Min(request.MaxSteps, MostSteps), monitor.Options.MaxIterations ?? MostSteps);
        bool isSound = Normalize(0);
        for (int step = 1, count = 1; isSound; step++, count++)
        {
            monitor.Evaluations++;
            isSound = Extend(count);
            Matrix square = projected.Slice(0, count * width, 0, count * width);
            Matrix leading = ritz.Slice(0, ritz.Rows, 0, square.Rows);
            square.MirrorLower();
            int found = count == blocks ? ritz.Rows : vectors.Rows;
            SymmetricEigen.Leading(square, values[..found], leading.Slice(0, found), arena);
            if (!isSound || Residual(leading, request.Wanted) <= tolerance || step >= mostSteps
                || monitor.IsInterrupted())
            {
                Combine(leading.Slice(0, vectors.Rows), count);
                CopyTo(vectors);
                return double.IsFinite(Vectors.MaxAbs(vectors));
            }

            count = count == blocks ? Restart() : count;
        }

        return false;
    }

    // Thick restart (Wu and Simon, 2000): keeps the leading Ritz vectors and the newest block. Returns the number of
    // blocks that the Ritz vectors fill.
    private readonly int Restart()
    {
        using Arena.Scope scope = arena.Open();
        int kept = ritz.Rows / width;
        Matrix<float> vectors = FeatureBlocks.Take(kept * features, width, arena);
        for (int block = 0; block < kept; block++)
        {
            Combine(ritz.Slice(block * width, width), blocks);
            images.Span.CopyTo(vectors.Slice(block * features, features).Span);
        }

        vectors.Span.CopyTo(basis.Span);
        Blocks(blocks, 1).Span.CopyTo(Blocks(kept, 1).Span);
        projected.Clear();
        for (int vector = 0; vector < ritz.Rows; vector++)
        {
            projected[vector, vector] = values[vector];
        }

        return kept;
    }

    // The newest block's image lies mostly in the last two blocks, so it is orthogonalised against those first,
    // and then against all the blocks.
    private readonly bool Extend(int count)
    {
        using Arena.Scope scope = arena.Open();
        SingleSparseScatter.Multiply(rows, Blocks(count - 1, 1), images, arena);
        Matrix total = arena.TakeZeroed(count * width, width);
        foreach (int first in (ReadOnlySpan<int>)[Math.Max(0, count - 2), 0])
        {
            Matrix overlaps = arena.Take((count - first) * width, width);
            FeatureBlocks.Overlaps(Blocks(first, count - first), images, overlaps, arena);
            FeatureBlocks.Combine(Blocks(first, count - first), overlaps, -1, images, adds: true, arena);
            Vectors.AddScaled(total.Slice(first * width, overlaps.Rows), 1, overlaps);
        }

        total.TransposeTo(projected.Slice((count - 1) * width, width, 0, total.Rows));
        return Normalize(count);
    }

    // Makes a block of the images by two rounds of Cholesky QR. The first is shifted, so that it cannot fail.
    private readonly bool Normalize(int block)
    {
        using Arena.Scope scope = arena.Open();
        Matrix gram = arena.Take(width, width), inverse = arena.TakeLike(gram), earlier = arena.TakeLike(gram);
        Span<double> lengths = arena.Take(width);
        factor.SetIdentity();
        for (int round = 0; ; round++)
        {
            FeatureBlocks.Overlaps(images, images, gram, arena);
            for (int vector = 0; vector < width; vector++)
            {
                lengths[vector] = gram[vector, vector];
                gram[vector, vector] *= round == 0 ? 1 + LeastPivot : 1;
            }

            if (!Cholesky.TryFactor(gram))
            {
                return false;
            }

            double least = 1;
            for (int vector = 0; vector < width; vector++)
            {
                least = Math.Min(least, gram[vector, vector] * gram[vector, vector] / lengths[vector]);
                gram[vector][..vector].Clear();
            }

            inverse.SetIdentity();
            Cholesky.SolveLower(gram, inverse);
            FeatureBlocks.Combine(images, inverse, 1, Blocks(block, 1), adds: false, arena);
            factor.CopyTo(earlier);
            Product.Set(gram, earlier, factor);
            if (round > 0)
            {
                return least > LeastPivot;
            }

            Blocks(block, 1).Span.CopyTo(images.Span);
        }
    }

    // A Ritz vector's residual is the factor times its last block of coefficients.
    private readonly double Residual(Matrix leading, int wanted)
    {
        using Arena.Scope scope = arena.Open();
        Matrix residuals = arena.Take(wanted, width);
        Product.Dots(leading.Slice(0, wanted, leading.Columns - width, width), factor, residuals);
        double worst = 0;
        for (int vector = 0; vector < wanted; vector++)
        {
            worst = Math.Max(worst, Vectors.Norm(residuals[vector]) / Math.Abs(values[vector]));
        }

        return worst;
    }

    private readonly void Combine(Matrix leading, int count)
    {
        using Arena.Scope scope = arena.Open();
        Matrix coefficients = arena.TakeZeroed(count * width, width);
        leading.TransposeTo(coefficients);
        FeatureBlocks.Combine(Blocks(0, count), coefficients, 1, images, adds: false, arena);
    }

    private readonly void CopyTo(Matrix vectors)
    {
        for (int feature = 0; feature < features; feature++)
        {
            for (int vector = 0; vector < vectors.Rows; vector++)
            {
                vectors[vector, feature] = images[feature, vector];
            }
        }
    }
}
