namespace FlagTrick.Kernels;

/// <summary>A symmetric matrix known only by its action.</summary>
internal interface IBlockOperator
{
    /// <summary>Writes the image of each row. Both matrices are contiguous.</summary>
    void Apply(Matrix vectors, Matrix images);

    /// <summary>Called after each step that has not converged, with the Ritz values and the worst residual.</summary>
    bool ShouldStop(ReadOnlySpan<double> values, double residual);
}

/// <summary>What to ask of <see cref="BlockLanczos"/>.</summary>
/// <param name="Wanted">How many leading pairs must converge. Further rows receive rougher pairs.</param>
/// <param name="Given">How many leading rows hold a warm start.</param>
/// <param name="Tolerance">The residual allowed, relative to the spectrum's radius.</param>
/// <param name="MaxSteps">The most block products.</param>
internal readonly record struct LanczosRequest(int Wanted, int Given, double Tolerance, int MaxSteps)
{
    /// <summary>Measures each residual against its own eigenvalue, as suits a scatter matrix.</summary>
    public bool PerValue { get; init; }

    /// <summary>Skips the noise that makes a warm start find a leading direction it is orthogonal to.</summary>
    public bool TrustStart { get; init; }

    /// <summary>Whether the products are taken in floats, and so cannot reach as small a residual.</summary>
    public bool IsSingle { get; init; }

    /// <summary>
    /// Whether the given rows are themselves rough, as those of a sample are, and so need less noise.
    /// </summary>
    public bool IsRoughStart { get; init; }

    public long Seed { get; init; }
}

/// <summary>
/// Restarted block Lanczos with full reorthogonalisation. Growing the basis by Ritz residuals spans the block
/// Krylov space. A restart keeps the Ritz vectors of this step and the last, which preserves the recurrence of
/// conjugate gradients. A block as wide as the wanted set finds every copy of a repeated eigenvalue.
/// </summary>
/// <remarks>The restart follows Knyazev's LOBPCG (2001) in keeping the previous Ritz vectors.</remarks>
internal static class BlockLanczos
{
    /// <returns>The worst relative residual of the wanted pairs; at most the tolerance when they converged.</returns>
    public static double Solve<TOperator>(
        ref TOperator matrix, LanczosRequest request, Span<double> values, Matrix vectors, Arena arena)
        where TOperator : IBlockOperator, allows ref struct
    {
        using Arena.Scope scope = arena.Open();
        int order = vectors.Columns;
        int block = Math.Max(vectors.Rows, request.Wanted + 2);
        int capacity = Math.Max(order > 4096 ? 4 * block : 6 * block, 32);
        if (order <= capacity)
        {
            SolveDense(ref matrix, values, vectors, arena);
            return 0;
        }

        Matrix basis = arena.Take(capacity, order);
        Matrix images = arena.Take(capacity, order);
        Matrix projected = arena.Take(capacity, capacity);
        Matrix ritz = arena.Take(2 * block, capacity);
        Matrix previous = arena.Take(block, capacity);
        Span<double> ritzValues = arena.Take(block);
        Start(request, vectors, basis.Slice(0, block), images[0]);
        int size = 0;
        int added = block;
        double radius = 0;
        ritz.Clear();
        for (int step = 1; ; step++)
        {
            GramSchmidt.Run(basis.Slice(0, size + added), size, arena);
            matrix.Apply(basis.Slice(size, added), images.Slice(size, added));
            Product.Dots(
                images.Slice(size, added), basis.Slice(0, size + added), projected.Slice(size, added, 0, size + added));
            size += added;
            Matrix square = projected.Slice(0, size, 0, size);
            square.MirrorLower();
            ritz.Slice(0, block).CopyTo(previous);
            SymmetricEigen.Leading(square, ritzValues, ritz.Slice(0, block, 0, size), arena);
            radius = Math.Max(radius, Math.Max(Vectors.MaxAbs(square), Vectors.MaxAbs(ritzValues)));
            if (size + block > capacity)
            {
                previous.CopyTo(ritz.Slice(block, block));
                size = Restart(ritz, square, basis, images, arena);
            }

            Matrix leading = ritz.Slice(0, block, 0, size);
            Matrix residuals = basis.Slice(size, block);
            Matrix scaled = previous.Slice(0, block, 0, size);
            leading.CopyTo(scaled);
            Vectors.ScaleRows(scaled, ritzValues);
            Product.Set(leading, images.Slice(0, size), residuals);
            Product.Add(scaled, basis.Slice(0, size), residuals, -1);
            added = KeepUnconverged(residuals, ritzValues, radius, request, out double worst);
            if (worst <= request.Tolerance || matrix.ShouldStop(ritzValues, worst) || step >= request.MaxSteps)
            {
                Product.Set(leading.Slice(0, vectors.Rows), basis.Slice(0, size), vectors);
                ritzValues[..values.Length].CopyTo(values);
                return worst;
            }
        }
    }

    /// <summary>Forms the matrix from its action on the identity, and solves it directly.</summary>
    public static void SolveDense<TOperator>(ref TOperator matrix, Span<double> values, Matrix vectors, Arena arena)
        where TOperator : IBlockOperator, allows ref struct
    {
        using Arena.Scope scope = arena.Open();
        Matrix identity = arena.Take(vectors.Columns, vectors.Columns);
        Matrix dense = arena.TakeLike(identity);
        identity.SetIdentity();
        matrix.Apply(identity, dense);
        dense.MirrorLower();
        SymmetricEigen.Leading(dense, values, vectors, arena);
    }

    // A warm start of exact eigenvectors that are not the leading ones would pass the convergence test at once. Noise
    // far above the tolerance forces iterations, which find any leading direction that the start misses.
    private static void Start(LanczosRequest request, Matrix given, Matrix block, Span<double> noise)
    {
        var random = new SplitMix(request.Seed);
        double size = Math.Min(request.IsRoughStart ? 0.01 : 0.1, 1e4 * request.Tolerance) / Math.Sqrt(block.Columns);
        given.Slice(0, request.Given).CopyTo(block);
        for (int row = 0; row < request.Given && !request.TrustStart; row++)
        {
            random.FillUniform(noise);
            Vectors.AddScaled(block[row], size, noise);
        }

        random.FillUniform(block.Slice(request.Given, block.Rows - request.Given).Span);
    }

    // Shrinks the basis to the span of the kept coefficient rows, whose first half are then unit vectors.
    private static int Restart(Matrix kept, Matrix square, Matrix basis, Matrix images, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int size = kept.Rows;
        Matrix coefficients = kept.Slice(0, size, 0, square.Rows);
        GramSchmidt.Run(coefficients, size / 2, arena);
        Product.Recombine(coefficients, basis, arena);
        Product.Recombine(coefficients, images, arena);
        Matrix half = arena.Take(size, square.Rows);
        Product.Set(coefficients, square, half);
        Product.Dots(half, coefficients, square.Slice(0, size, 0, size));
        kept.SetIdentity();
        return size;
    }

    private static int KeepUnconverged(
        Matrix residuals, ReadOnlySpan<double> values, double radius, LanczosRequest request, out double worst)
    {
        // No residual can fall below the rounding of the products.
        double floor =
            (request.IsSingle ? Rounding.SingleEpsilon / 4 : 64 * Rounding.Epsilon) * radius / request.Tolerance;
        int kept = 0;
        worst = 0;
        for (int row = 0; row < residuals.Rows; row++)
        {
            double norm = Vectors.Norm(residuals[row]);
            double relative = norm == 0 ? 0 : norm / Math.Max(floor, request.PerValue ? Math.Abs(values[row]) : radius);
            worst = row < request.Wanted ? Math.Max(worst, relative) : worst;
            if (relative > request.Tolerance)
            {
                residuals[row].CopyTo(residuals[kept++]);
            }
        }

        return kept;
    }
}
