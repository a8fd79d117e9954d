namespace FlagTrick;

/// <summary>Kernel PCA, kernel LDA when there are classes, or kernel graph embedding when there is a graph.</summary>
internal sealed class KernelFitter : Fitter
{
    private readonly int classes;
    private readonly KernelFunction kernel;
    private readonly int[] chosen;
    private readonly double[] landmarks;
    private readonly double[] coefficients;
    private readonly double[] meanKernel;
    private readonly double[] mixing;
    private Whitening whitening = Whitening.None;
    private double width;

    public KernelFitter(Samples samples, ReadOnlySpan<int> dimensions, FitOptions options, int classes)
        : base(Method.Kernel, samples.Features, LandmarkCount(samples, options), dimensions, options)
    {
        this.classes = classes;
        kernel = new KernelFunction(options.Kernel, options.Degree);
        chosen = Draw(samples.Rows.Rows, Signature.Features, options.Solve.Seed);
        landmarks = new double[checked(chosen.Length * samples.Features)];
        coefficients = new double[Signature.BasisLength];
        meanKernel = new double[chosen.Length];
        mixing =
            classes > 0 && (options.Scale is Scaling.Automatic or Scaling.Whiten)
                ? new double[Signature.Dimension * Signature.Dimension]
                : [];
    }

    public Graph? Similarity { get; init; }

    public Graph? Penalty { get; init; }

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        KernelSpace.RequireRoom(samples.Rows.Rows, chosen.Length, arena);
        Matrix points = Preprocessor.Copy(samples, arena);
        Matrix marks = arena.Take(chosen.Length, points.Columns);
        width = Options.Width ?? MedianDistance(points, arena);
        Vectors.Scale(points, 1 / width);
        for (int landmark = 0; landmark < chosen.Length; landmark++)
        {
            points[chosen[landmark]].CopyTo(marks[landmark]);
        }

        marks.Span.CopyTo(landmarks);
        Matrix cross = arena.Take(points.Rows, marks.Rows);
        Matrix square = arena.Take(marks.Rows, marks.Rows);
        FillKernel(points, marks, cross, arena);
        for (int landmark = 0; landmark < chosen.Length; landmark++)
        {
            cross[chosen[landmark]].CopyTo(square[landmark]);
            meanKernel[landmark] = TensorPrimitives.Average<double>(square[landmark]);
        }

        square.MirrorLower();
        var rows = new Samples(new MatrixView(cross)) { Weights = samples.Weights, Labels = samples.Labels };
        if (mixing.Length > 0)
        {
            return SolveWhitened(rows, square, arena);
        }

        if (Similarity is null)
        {
            return KernelProblem.Solve(
                rows, new MatrixView(square), classes, Signature, Basis, coefficients, workspace, SolveOptions);
        }

        rows.RequireInMemory("Kernel graph embedding", allowWeights: false);
        return KernelProblem.Solve(
            rows.Rows,
            new MatrixView(square),
            Similarity,
            Penalty,
            Signature,
            Basis,
            coefficients,
            workspace,
            SolveOptions);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace) =>
        new KernelMap(
            Signature,
            Preprocessor.Snapshot(),
            [.. Basis],
            [.. landmarks],
            width,
            kernel,
            [.. coefficients],
            [.. meanKernel],
            [.. mixing]);

    private static int LandmarkCount(Samples samples, FitOptions options)
    {
        samples.RequireInMemory("A kernel method");
        Require.InRange(options.Landmarks ?? 2, 2, int.MaxValue, nameof(options.Landmarks));
        return Math.Min(samples.Rows.Rows, options.Landmarks ?? int.MaxValue);
    }

    // Selection sampling: a uniform subset, in the rows' order.
    private static int[] Draw(int rows, int count, int seed)
    {
        var random = new SplitMix(seed);
        int[] drawn = new int[count];
        for (int row = 0, taken = 0; taken < count; row++)
        {
            if (random.Next(rows - row) < count - taken)
            {
                drawn[taken++] = row;
            }
        }

        return drawn;
    }

    private static double MedianDistance(Matrix points, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        RowData data = Points.Centered(new MatrixView(points), "A kernel method", arena);
        return Distances.SampledMedian(data.Cached, arena) / data.Unit;
    }

    // The model keeps an orthonormal flag with the same levels, in which distances can be measured, and the
    // triangular matrix that takes its coordinates to the whitened ones.
    private SolveResult SolveWhitened(Samples rows, Matrix square, Arena arena)
    {
        var space = new KernelSpace(
            rows, new MatrixView(square), Signature, Basis, coefficients.Length, default, arena);
        double unit = Rounding.UnitScale(Vectors.MaxAbs(space.Features));
        Vectors.Scale(space.Features, unit);
        var data = new RowData(rows with { Rows = new MatrixView(space.Features) }, arena, classes);
        Matrix directions = arena.TakeLike(space.Flag);
        SolveResult result = WhitenedLda.Solve(data, classes, Signature, ref whitening, directions, SolveOptions);
        whitening.Apply(directions, arena);
        directions.CopyTo(space.Flag);
        GramSchmidt.Run(space.Flag, 0, arena);
        result = space.Finish(result, Basis, coefficients);
        Matrix triangle = arena.Take(directions.Rows, directions.Rows);
        Product.Dots(directions, space.Flag, triangle);
        for (int row = 0; row < triangle.Rows; row++)
        {
            triangle[row][(row + 1)..].Clear();
            Vectors.Scale(triangle[row], Math.CopySign(unit, triangle[row, row]));
        }

        triangle.Span.CopyTo(mixing);
        return result;
    }

    private void FillKernel(Matrix points, Matrix marks, Matrix values, Arena arena)
    {
        // Distances do not depend on the origin, but their rounding does.
        for (int row = 0; kernel.Kind == KernelKind.Rbf && row < points.Rows + marks.Rows; row++)
        {
            Vectors.AddScaled(
                row < points.Rows ? points[row] : marks[row - points.Rows], -1, landmarks.AsSpan(0, marks.Columns));
        }

        kernel.Fill(points, marks, values, arena);
        if (!(Vectors.MaxAbs(values) < 1e150))
        {
            throw Require.Error(
                nameof(Options.Width),
                $"The kernel's values overflow. Use a larger width, a lower degree, or centred rows.");
        }
    }
}
