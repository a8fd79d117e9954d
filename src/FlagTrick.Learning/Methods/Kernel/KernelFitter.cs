namespace FlagTrick;

/// <summary>What every kernel fit shares: the landmarks, the width and the kernel's values.</summary>
internal abstract class KernelFitter : Fitter
{
    /// <summary>Larger kernel values would overflow when they are squared.</summary>
    private const double LargestValue = 1e150;

    /// <summary>The rows between two looks at the clock; a multiple of every product's tile.</summary>
    private const int BlockRows = 192;

    private readonly KernelFunction kernel;
    private readonly int[] chosen;
    private readonly double[] landmarks;
    private readonly double[] meanKernel;
    private double width;
    private KernelFitter? hurried;

    protected KernelFitter(FitPlan plan)
        : base(plan)
    {
        kernel = new KernelFunction(Options.Kernel, Options.Degree);
        chosen = Sampler.Subset(plan.Rows, Signature.Features, Options.Solve.Seed);
        landmarks = new double[IsPrecomputed ? 0 : checked(chosen.Length * plan.Features)];
        Coefficients = new double[Signature.BasisLength];
        meanKernel = new double[chosen.Length];
    }

    /// <summary>The map from a row's kernel values to its coordinates.</summary>
    protected double[] Coefficients { get; }

    /// <summary>The triangular matrix that whitens those coordinates, or none.</summary>
    protected virtual double[] Mixing => [];

    private int HurriedLandmarks => Math.Max(64, 2 * Signature.Dimension);

    private bool IsPrecomputed => kernel.Kind == KernelKind.Precomputed;

    protected sealed override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        hurried = null;
        KernelSpace.RequireRoom(samples.Rows.Rows, chosen.Length, arena);
        Matrix cross = arena.Take(samples.Rows.Rows, chosen.Length), square = arena.Take(chosen.Length, chosen.Length);
        if (IsPrecomputed)
        {
            Gather(samples.Rows, cross);
        }
        else if (!TryFill(samples, cross, arena))
        {
            // The deadline left the kernel matrix incomplete, so fall back to a fit on a few landmarks.
            FitOptions few = Options with { Landmarks = HurriedLandmarks, WarmStart = null };
            var signature = new Signature(HurriedLandmarks, Signature.Dimensions, Signature.GivenWeights);
            hurried = (KernelFitter)Plan.Method.CreateFitter(Plan with { Options = few, Signature = signature });
            return hurried.Solve(samples, target, workspace) with { Stop = SolveMonitor.Reason(Deadline) };
        }

        for (int landmark = 0; landmark < chosen.Length; landmark++)
        {
            cross[chosen[landmark]].CopyTo(square[landmark]);
            meanKernel[landmark] = TensorPrimitives.Average<double>(square[landmark]);
        }

        square.MirrorLower();
        var rows = new Samples(new MatrixView(cross)) { Weights = samples.Weights, Labels = samples.Labels };
        return SolveInKernelSpace(rows, new MatrixView(square), workspace);
    }

    /// <summary>Fills the basis and <see cref="Coefficients"/>.</summary>
    /// <param name="rows">Each sample's kernel values with the landmarks.</param>
    /// <param name="square">The landmarks' own kernel matrix.</param>
    /// <param name="workspace">Scratch.</param>
    protected abstract SolveResult SolveInKernelSpace(Samples rows, MatrixView square, Workspace workspace);

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        if (hurried is not null)
        {
            return hurried.CreateEmbedding(samples, workspace);
        }

        if (!IsPrecomputed)
        {
            return new KernelMap(
                Snapshot(), [.. landmarks], width, kernel, [.. Coefficients], [.. meanKernel], [.. Mixing]);
        }

        Matrix map = workspace.Arena.Copy(Coefficients, Signature.Dimension, chosen.Length);
        if (Mixing.Length > 0)
        {
            Product.Set(workspace.Arena.Copy(Mixing, map.Rows, map.Rows), workspace.Arena.Copy(map), map);
        }

        return new GivenKernelMap(Snapshot(), chosen, map.Span.ToArray(), [.. meanKernel]);
    }

    // Only the training matrix holds each sample's own value, from which the variances follow.
    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace)
    {
        bool choseWidth = Options.Width is null && !IsPrecomputed;
        contents = base.Summarize(contents, samples, workspace)
            .WithChoice(Choice.Landmarks, hurried?.chosen.Length)
            .WithChoice(Choice.WidthRows, choseWidth ? Distances.MedianPoints(Plan.Rows) : null);
        if (!IsPrecomputed)
        {
            return contents;
        }

        var plain = new GivenKernelMap(Snapshot(), chosen, Coefficients, meanKernel);
        var moments = new CoordinateMoments(Signature.Dimension, workspace.Arena);
        double[] values = new double[samples.Features], coordinates = new double[Signature.Dimension];
        double meanValue = meanKernel.Average();
        for (int row = 0; row < values.Length; row++)
        {
            samples.Rows.Data.CopyRow(row, values);
            plain.Transform(values, coordinates);
            double squared = values[row] - (2 * chosen.Average(column => values[column])) + meanValue;
            moments.Add(
                coordinates, Math.Sqrt(Math.Max(squared, 0)), samples.Weights.IsEmpty ? 1 : samples.Weights[row]);
        }

        moments.Finish(default);
        return contents with { ExplainedVariance = moments.Explained(Signature) };
    }

    private void Gather(MatrixView matrix, Matrix cross)
    {
        for (int row = 0; row < cross.Rows; row++)
        {
            for (int landmark = 0; landmark < chosen.Length; landmark++)
            {
                cross[row, landmark] = matrix[row, chosen[landmark]];
            }
        }
    }

    private static double MedianDistance(Matrix points, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        RowData data = Points.Centered(new MatrixView(points), "A kernel method", arena);
        return Distances.SampledMedian(data.Cached, arena) / data.Unit;
    }

    // False if the deadline passed first.
    private bool TryFill(Samples samples, Matrix values, Arena arena)
    {
        Matrix points = Preprocessor.Copy(samples, arena);
        Matrix marks = arena.Take(chosen.Length, points.Columns);
        width = Options.Width ?? MedianDistance(points, arena);
        Vectors.Scale(points, 1 / width);
        for (int landmark = 0; landmark < chosen.Length; landmark++)
        {
            points[chosen[landmark]].CopyTo(marks[landmark]);
        }

        marks.Span.CopyTo(landmarks);

        // Distances do not depend on the origin, but their rounding does.
        for (int row = 0; kernel.Kind == KernelKind.Rbf && row < points.Rows + marks.Rows; row++)
        {
            Vectors.AddScaled(
                row < points.Rows ? points[row] : marks[row - points.Rows], -1, landmarks.AsSpan(0, marks.Columns));
        }

        for (int first = 0; first < points.Rows; first += BlockRows)
        {
            int rows = Math.Min(BlockRows, points.Rows - first);
            kernel.Fill(points.Slice(first, rows), marks, values.Slice(first, rows), arena);
            if (chosen.Length > 2 * HurriedLandmarks && Deadline.HasPassed)
            {
                return false;
            }
        }

        if (!(Vectors.MaxAbs(values) < LargestValue))
        {
            throw Require.Error(
                nameof(Options.Width),
                $"The kernel's values overflow. Use a larger {nameof(Options.Width)}, a lower {nameof(Options.Degree):term}, or centred rows."
            );
        }

        return true;
    }
}
