namespace FlagTrick.Learning.Tests;

// Every kind of model behind one call, so that a property is stated once for all of them.
internal static class Fits
{
    public static readonly string[] Linear =
    [
        "pca",
        "robust",
        "angular",
        "complete",
        "lda",
        "lda-raw",
        "pca-whitened",
        "adapt",
        "fisher",
        "locality",
        "slow",
    ];

    public static readonly string[] All =
    [
        .. Linear,
        "outliers",
        "lowrank",
        "pls",
        "cca",
        "cluster",
        "cluster-dense",
        "cluster-graph",
        "kernel",
        "kernel-lda",
        "kernel-polynomial",
    ];

    public static readonly string[] Weighted =
    [
        "pca",
        "robust",
        "angular",
        "complete",
        "lda",
        "lda-raw",
        "pca-whitened",
        "pls",
        "cca",
    ];

    public static FlagModel Fit(
        string name, Samples rows, int[] labels, int[]? dimensions = null, FitOptions? options = null)
    {
        dimensions ??= [1, 2];
        options ??= On(BackendKind.Managed);
        return name switch
        {
            "pca" => NestedPca.Fit(rows, dimensions, options),
            "pca-whitened" => NestedPca.Fit(rows, dimensions, options with { Scale = Scaling.Whiten }),
            "robust" => RobustPca.Fit(rows, dimensions, options),
            "outliers" => OutlierDetector.Fit(rows, dimensions, options),
            "angular" => AngularPca.Fit(rows, dimensions, options),
            "complete" => MatrixCompletion.Fit(rows, dimensions, options),
            "lowrank" => LowRankPlusSparse.Fit(rows, dimensions, options),
            "pls" => PartialLeastSquares.Fit(rows, rows.Rows, dimensions, options),
            "cca" => CanonicalCorrelation.Fit(rows, rows.Rows, dimensions, options with { Ridge = 0.5 }),
            "lda" => Lda.Fit<int>(rows, labels, dimensions, options),
            "lda-raw" => Lda.Fit<int>(rows, labels, dimensions, options with { Scale = Scaling.None }),

            // The discrepancy alone has many minima of nearly equal cost; compact classes single one out.
            "adapt" => DomainAdaptation.Fit(
                rows with { Labels = labels },
                Where(rows.Rows, labels, 0),
                dimensions,
                options with { Compactness = 10, Solve = options.Solve with { Restarts = 2 } }),
            "fisher" => GraphEmbedding.FitMarginalFisher<int>(rows, labels, dimensions, options: options),
            "locality" => GraphEmbedding.FitLocalityPreserving(rows, dimensions, options: options),
            "slow" => GraphEmbedding.FitSlowFeatures(rows, dimensions, options),

            // Its iteration starts at random, so two fits agree only to its tolerance.
            "cluster" => SpectralClustering.Fit(
                rows, dimensions, options with { Solve = options.Solve with { Tolerance = 1e-13 } }),
            "cluster-dense" => SpectralClustering.Fit(rows, dimensions, options with { MedianWidth = true }),

            // More neighbours than a class has rows keep the graph connected, and so its flag unique.
            "cluster-graph" => SpectralClustering.Fit(rows, dimensions, options with { GraphNeighbors = 35 }),
            "kernel" => KernelEmbedding.Fit(rows, dimensions, options),
            "kernel-lda" => KernelEmbedding.FitLda<int>(rows, labels, dimensions, options),
            "kernel-polynomial" => KernelEmbedding.Fit(
                rows,
                dimensions,
                options with
                {
                    Kernel = KernelKind.Polynomial,
                    Degree = 2,
                }),
            _ => throw new ArgumentException(name),
        };
    }

    public static FitOptions On(BackendKind kind) => new() { Workspace = new() { Backend = Backends.Get(kind) } };

    public static double[] Embed(this FlagModel model, MatrixView rows)
    {
        double[] coordinates = new double[rows.Rows * model.Signature.Dimension];
        model.Transform(rows, coordinates);
        return coordinates;
    }

    public static double[] Scores(this FlagModel model, MatrixView rows)
    {
        double[] scores = new double[rows.Rows];
        model.Score(rows, scores);
        return scores;
    }

    public static double[] Follow(this FlagModel model, double[,] rows)
    {
        double[] scores = new double[rows.Height()];
        new MonitorState(model).Update(rows, scores);
        return scores;
    }

    public static double AlarmShare(this FlagModel model, double[,] rows, int first = 0) =>
        model.Follow(rows).Skip(first).Average(score => score > model.Threshold ? 1.0 : 0);

    public static byte[] Bytes(Action<Stream> save)
    {
        using var stream = new MemoryStream();
        save(stream);
        return stream.ToArray();
    }

    private static double[,] Where(MatrixView rows, int[] labels, int label)
    {
        var cells = new List<double>();
        for (int cell = 0; cell < rows.Rows * rows.Columns; cell++)
        {
            cells.AddRange(
                labels[cell / rows.Columns] == label ? [rows[cell / rows.Columns, cell % rows.Columns]] : []);
        }

        return cells.ToArray().Shaped(rows.Columns);
    }
}
