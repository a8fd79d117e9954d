namespace FlagTrick.NativeReference;

/// <summary>What parity_problems.cpp must reproduce.</summary>
internal sealed class ProblemCases(Wine wine, Expected expected, Workspace workspace)
{
    private static readonly SolveOptions Short = new() { MaxIterations = 8 };

    private readonly Signature levels = new(Wine.Features, [1, 3], [1, 2]);
    private readonly Signature nodes = new(wine.Count, [1, 3]);
    private readonly double[] basis = new double[3 * Wine.Features];
    private readonly double[] gradient = new double[3 * Wine.Features];
    private readonly double[] embedding = new double[3 * wine.Count];

    public static void Write(Wine wine, Expected expected)
    {
        using var workspace = new Workspace();
        var cases = new ProblemCases(wine, expected, workspace);
        cases.RowProblems();
        cases.TraceRatios();
        cases.PairProblems();
    }

    private void Add(string name, SolveResult result) => expected.Add(name, result, basis);

    private void AddValue(string name, double value) => expected.Add(name + ".evaluate", [value, .. gradient]);

    private void RowProblems()
    {
        double[] center = new double[Wine.Features];
        Centers.Mean(new Samples(wine.Rows) { Weights = wine.Weights }, center, workspace);
        expected.Add("mean", center);
        Centers.GeometricMedian(wine.Rows, center, workspace);
        expected.Add("median", center);
        var full = new Samples(wine.Rows)
        {
            Weights = wine.Weights,
            Center = center,
            Scale = wine.Weights.AsSpan(0, Wine.Features),
        };
        Add("pca", PcaProblem.Solve(full, levels, basis, workspace));
        AddValue("pca", PcaProblem.Evaluate(wine.Rows, levels, basis, gradient, workspace));
        Add("robust.float", RobustProblem.Solve(wine.Singles, levels, basis, workspace));
        AddValue("robust", RobustProblem.Evaluate(full, levels, basis, gradient, workspace));
        foreach (Solver solver in Enum.GetValues<Solver>().Except([Solver.Eigen, Solver.Newton, Solver.Stochastic]))
        {
            var options = new SolveOptions { Solver = solver, Tolerance = 1e-4, Restarts = 1, Seed = 7 };
            Add($"robust.{(int)solver}", RobustProblem.Solve(full, levels, basis, workspace, options));
        }

        Add("robust.warm", RobustProblem.Solve(full, levels, basis, workspace, new() { WarmStart = true }));
        Add("angular", AngularProblem.Solve(full, AngularLoss.Cosine, levels, basis, workspace, Short));
        AddValue("angular", AngularProblem.Evaluate(full, AngularLoss.Cosine, levels, basis, gradient, workspace));
        var settings = new AdaptationSettings { Width = 2, SearchDimension = 6, Compactness = 0.5 };
        Add("adapt", AdaptationProblem.Solve(wine.Source, wine.Target, levels, basis, workspace, settings, Short));
        double gap = AdaptationProblem.Evaluate(wine.Source, wine.Target, levels, basis, gradient, workspace, settings);
        AddValue("adapt", gap);
        Add("complete", CompletionProblem.Solve(wine.Incomplete, levels, basis, center, workspace, 0.01, Short));
        AddValue("complete", CompletionProblem.Evaluate(wine.Incomplete, levels, basis, gradient, workspace, 0));
        expected.Add("complete.center", center);
    }

    private void TraceRatios()
    {
        double[] first = new double[Wine.Features * Wine.Features];
        double[] second = new double[first.Length];
        Graph near = Graph.NearestNeighbors(wine.Rows, 4, workspace);
        Graph far = Graph.NearestNeighbors(wine.Rows, 30, workspace);
        Scatters.FromGraphs(wine.Rows, near, far, first, second, workspace);
        expected.Add("scatters.graphs", [.. first, .. second]);
        Scatters.MarginalFisher(wine.Labelled, 3, 7, first, second, workspace);
        expected.Add("scatters.fisher", [.. first, .. second]);
        Scatters.LocalityPreserving(wine.Rows, 6, first, second, workspace);
        expected.Add("scatters.locality", [.. first, .. second]);
        Scatters.SlowFeatures(wine.Rows, first, second, workspace);
        expected.Add("scatters.slow", [.. first, .. second]);
        Scatters.Lda(wine.Labelled, 3, first, second, workspace);
        expected.Add("scatters.lda", [.. first, .. second]);
        var numerator = new MatrixView(first, Wine.Features, Wine.Features);
        var denominator = new MatrixView(second, Wine.Features, Wine.Features);
        Add("lda", LdaProblem.Solve(wine.Labelled, 3, levels, basis, workspace));
        Add("ratio", TraceRatioProblem.Solve(numerator, denominator, levels, basis, workspace));
        AddValue("ratio", TraceRatioProblem.Evaluate(numerator, denominator, levels, basis, gradient, workspace));
    }

    private void PairProblems()
    {
        double[] values = new double[wine.Count * wine.Count];
        var affinity = new MatrixView(values, wine.Count, wine.Count);
        expected.Add("width", Affinity.Gaussian(wine.Rows, values, workspace));
        expected.Add("spectral", SpectralProblem.Solve(affinity, 0.001, nodes, embedding, workspace, Short), embedding);
        expected.Add("spectral.evaluate", SpectralProblem.Evaluate(affinity, 0.001, nodes, embedding, [], workspace));
        Graph near = Graph.NearestNeighbors(wine.Rows, 10, workspace);
        expected.Add("spectral.graph", SpectralProblem.Solve(near, 0, nodes, embedding, workspace), embedding);
        int[] labels = new int[wine.Count];
        SpectralProblem.Cluster(embedding, 3, labels, workspace, seed: 5);
        expected.Add("spectral.labels", labels);

        double[] coefficients = new double[embedding.Length];
        var rows = new Samples(affinity) { Labels = wine.Labels };
        SolveResult result = KernelProblem.Solve(rows, affinity, 3, nodes, embedding, coefficients, workspace);
        expected.Add("kernel", result, coefficients);
        Graph far = Graph.FromAffinity(affinity);
        result = KernelProblem.Solve(affinity, affinity, near, far, nodes, embedding, coefficients, workspace);
        expected.Add("kernel.graphs", result, coefficients);

        var distances = new MatrixView(Array.ConvertAll(values, value => Math.Abs(1 - value)), wine.Count, wine.Count);
        int supported = ClassicalScaling.Solve(distances, nodes, embedding, workspace);
        expected.Add("scaling", [supported, .. embedding]);
    }
}
