namespace FlagTrick.Tests.Api.Objectives;

internal delegate SolveResult SolveFlag(Signature signature, double[] basis, Workspace workspace, SolveOptions options);

internal delegate double EvaluateFlag(
    Signature signature, ReadOnlySpan<double> basis, Span<double> gradient, Workspace workspace);

// A random instance of one objective, with its cost written out from the definition.
internal sealed partial record Problem(
    int Features, Solver Own, SolveFlag Solve, EvaluateFlag Evaluate, Func<Signature, double[], double> Definition)
{
    public static readonly string[] Names =
    [
        "pca",
        "robust",
        "angle",
        "cosine",
        "squared cosine",
        "ratio",
        "spectral",
        "adapt",
        "complete",
        "custom",
        "low rank",
        "pls",
        "cca",
        "sparse pca",
        "sparse robust",
        "sparse angle",
        "sparse complete",
    ];

    // These two have no Evaluate of their own, so only their solves are checked against the definition.
    public static readonly string[] Solvable = [.. Names, "lda", "kernel"];

    // Their solver is stochastic, so they are not among the problems that every solver takes.
    public static readonly string[] Stochastic = ["neighbors", "guided neighbors"];

    public static readonly Solver[] GradientSolvers =
    [
        Solver.Descent,
        Solver.ConjugateGradient,
        Solver.Lbfgs,
        Solver.TrustRegion,
    ];

    // The sign that turns the objective into a cost.
    public int Sign => Own == Solver.Newton ? -1 : 1;

    public static Problem Create(string name, Random random, int count, int p)
    {
        double[,] rows = random.Rows(count, p);
        double[] weights = [.. Enumerable.Range(0, count).Select(_ => 0.5 + random.NextDouble())];
        bool isSparse = name.StartsWith("sparse ", StringComparison.Ordinal);
        rows = isSparse ? Dense.Create(count, p, (i, j) => j == i % p || random.Next(3) > 0 ? rows[i, j] : 0) : rows;
        var stored = new Csr(rows);
        return (isSparse ? name[7..] : name) switch
        {
            "pca" => new(
                p,
                Solver.Eigen,
                (s, b, w, o) => PcaProblem.Solve(Weighted(), s, b, w, o),
                (s, b, g, w) => PcaProblem.Evaluate(Weighted(), s, b, g, w),
                OverRows((x, image) => Math.Pow(Distance(x, image), 2))),
            "robust" => new(
                p,
                Solver.FastMedianFlag,
                (s, b, w, o) => RobustProblem.Solve(Weighted(), s, b, w, o),
                (s, b, g, w) => RobustProblem.Evaluate(Weighted(), s, b, g, w),
                OverRows(Distance)),
            "angle" => Angular(AngularLoss.Angle, Math.Acos),
            "cosine" => Angular(AngularLoss.Cosine, t => -t),
            "squared cosine" => Angular(AngularLoss.SquaredCosine, t => -t * t),
            "ratio" => Ratio(random, p),
            "spectral" => Spectral(random, p),
            "adapt" => Adapt(rows, random.Rows(count + 3, p), weights),
            "complete" =>
                Complete(rows.Map(value => random.Next(8) == 0 ? double.NaN : value), rows, weights, isSparse),
            "low rank" => LowRank(rows, weights),
            "pls" or "cca" => TwoViews(rows, rows.Plus(random.Rows(count, p), 0.5), weights, correlates: name == "cca"),
            "lda" or "kernel" => Discriminant(random.Classes(count, p, 6, out int[] labels), labels, name == "kernel"),
            "custom" => Custom(rows),
            "neighbors" => Neighbors(random.Rows(count + 1, p), new double[0, p], [], []),
            "guided neighbors" => Neighbors(
                rows,
                random.Rows(5, p),
                [.. weights.Select(_ => random.Next(3))],
                [.. Enumerable.Range(0, 5).Select(_ => random.Next(count))]),
            _ => throw new ArgumentException(name),
        };

        Samples Weighted() => (isSparse ? new Samples(stored.View) : rows) with { Weights = weights };

        Func<Signature, double[], double> OverRows(Func<double[], double[], double> loss) =>
            (signature, basis) =>
            {
                double[,] images = rows.Times(Dense.Projector(signature, basis));
                return Dense.Sum(count, i => weights[i] * loss(rows.Row(i), images.Row(i)));
            };

        Problem Angular(AngularLoss loss, Func<double, double> phi) =>
            new(
                p,
                Solver.Lbfgs,
                (s, b, w, o) => AngularProblem.Solve(Weighted(), loss, s, b, w, o),
                (s, b, g, w) => AngularProblem.Evaluate(Weighted(), loss, s, b, g, w),
                OverRows((x, image) => phi(Math.Sqrt(Dense.Dot(x, image) / Dense.Dot(x, x)))));
    }

    private static double Distance(double[] first, double[] second) =>
        Dense.Norm([.. first.Select((value, j) => value - second[j])]);

    private static double Trace(Signature signature, double[] basis, double[,] matrix) =>
        Dense.Dot(Dense.Projector(signature, basis).Flat(), matrix.Flat());

    private static Problem Ratio(Random random, int p)
    {
        double[,] a = Scatter(random.Rows(2 * p, p));
        double[,] b = Scatter(random.Gaussian(4 * p, p));
        return new(
            p,
            Solver.Newton,
            (s, basis, w, o) => TraceRatioProblem.Solve(a, b, s, basis, w, o),
            (s, basis, g, w) => TraceRatioProblem.Evaluate(a, b, s, basis, g, w),
            (s, basis) => Trace(s, basis, a) / Trace(s, basis, b));

        static double[,] Scatter(double[,] rows) => rows.Transposed().Times(rows);
    }

    // With the identity as the landmarks' kernel, a row's kernel values are its features.
    private static Problem Discriminant(double[,] rows, int[] labels, bool byKernel)
    {
        (int p, int classes) = (rows.Width(), labels.Max() + 1);
        double[,] centered = rows.Centered();
        double[,] means = Dense.Create(labels.Length, p, (row, j) =>
            Enumerable.Range(0, labels.Length).Where(i => labels[i] == labels[row]).Average(i => centered[i, j]));
        (double[,] a, double[,] b) = (Regularized(means), Regularized(centered.Plus(means, -1)));
        double[,] identity = Dense.Identity(p);
        double[] coefficients = new double[p * p];
        return new(
            p,
            Solver.Newton,
            (s, basis, w, o) => byKernel
                ? KernelProblem.Solve(
                    Labelled(), identity, classes, s, basis, coefficients.AsSpan(0, basis.Length), w, o)
                : LdaProblem.Solve(Labelled(), classes, s, basis, w, o),
            (_, _, _, _) => throw new NotSupportedException(),
            (s, basis) => Trace(s, basis, a) / Trace(s, basis, b));

        Samples Labelled() => new(rows) { Labels = labels };

        double[,] Regularized(double[,] offsets)
        {
            double[,] scatter = offsets.Transposed().Times(offsets);
            double trace = Dense.Sum(p, j => scatter[j, j]);
            return scatter.Map(value => value / trace).Plus(Dense.Identity(p), 1e-5);
        }
    }

    private static Problem Spectral(Random random, int count)
    {
        const double Beta = 0.01;
        double[,] points = random.Rows(count, 3);
        double[,] affinity = Dense.Create(count, count, (i, j) =>
            Math.Exp(-Math.Pow(Distance(points.Row(i), points.Row(j)), 2)));
        double[] degrees = [.. Enumerable.Range(0, count).Select(i => affinity.Row(i).Sum())];
        double[,] laplacian = Dense.Create(count, count, (i, j) =>
            (i == j ? 1 : 0) - (affinity[i, j] / Math.Sqrt(degrees[i] * degrees[j])));
        return new(
            count,
            Solver.Lbfgs,
            (s, b, w, o) => SpectralProblem.Solve(affinity, Beta, s, b, w, o),
            (s, b, g, w) => SpectralProblem.Evaluate(affinity, Beta, s, b, g, w),
            (s, b) => Trace(s, b, laplacian) + (Beta * Dense.Projector(s, b).Flat().Sum(Math.Abs)));
    }

    private static Problem Adapt(double[,] source, double[,] target, double[] weights)
    {
        int[] labels = [.. weights.Select((_, row) => row % 2)];
        var settings = new AdaptationSettings
        {
            Width = 1.3,
            Compactness = 0.05,
            SearchDimension = source.Width(),
        };
        double[,] all = source.Flat().Concat(target.Flat()).ToArray().Shaped(source.Width());
        double total = weights.Sum();
        double[] signs =
        [
            .. weights.Select(weight => weight / total),
            .. Enumerable.Repeat(-1.0 / target.Height(), target.Height()),
        ];
        return new(
            source.Width(),
            Solver.TrustRegion,
            (s, b, w, o) =>
                AdaptationProblem.Solve(
                    new Samples(source) { Weights = weights, Labels = labels }, target, s, b, w, settings, o),
            (s, b, g, w) =>
                AdaptationProblem.Evaluate(
                    new Samples(source) { Weights = weights, Labels = labels }, target, s, b, g, w, settings),
            (s, b) =>
            {
                double[,] gram = all.Times(Dense.Projector(s, b)).Times(all.Transposed());
                double Squared(int i, int j) => (gram[i, i] + gram[j, j] - (2 * gram[i, j])) / (1.3 * 1.3);
                double[] mass =
                [
                    .. Enumerable.Range(0, 2).Select(label => weights.Where((_, row) => labels[row] == label).Sum()),
                ];
                double within = Dense.Sum(labels.Length, i =>
                    Dense.Sum(labels.Length, j =>
                        labels[i] == labels[j] ? weights[i] * weights[j] * Squared(i, j) / (2 * mass[labels[i]]) : 0));
                return (0.05 * within / total)
                    + Dense.Sum(signs.Length, i =>
                        Dense.Sum(signs.Length, j => signs[i] * signs[j] * Math.Exp(-Squared(i, j) / 2)));
            });
    }

    private static Problem Complete(double[,] holed, double[,] whole, double[] weights, bool isSparse)
    {
        const double Ridge = 0.05;
        int p = whole.Width();
        double[,] rows = Dense.Create(weights.Length, p, (i, j) => i == 0 || j == i % p ? whole[i, j] : holed[i, j]);
        var stored = new Csr(rows, absent: double.NaN);
        Samples Observed() => (isSparse ? new Samples(stored.View) : rows) with { Weights = weights };
        return new(
            p,
            Solver.Lbfgs,
            (s, b, w, o) => CompletionProblem.Solve(Observed(), s, b, default, w, Ridge, o),
            (s, b, g, w) => CompletionProblem.Evaluate(Observed(), s, b, g, w, Ridge),
            (s, b) => Dense.Sum(weights.Length, i => weights[i] * Dense.Sum(s.Dimensions.Length, k =>
                    {
                        double[,] seen = Dense.Create(s.Dimensions[k], p, (v, j) =>
                            double.IsNaN(rows[i, j]) ? 0 : b[(v * p) + j]);
                        double[] x = [.. rows.Row(i).Select(value => double.IsNaN(value) ? 0 : value)];
                        double[] z = Dense.Solve(
                            seen.Times(seen.Transposed()).Plus(Dense.Identity(seen.Height()), Ridge),
                            seen.Times(x.Shaped(1)).Flat());
                        return s.LevelWeights[k]
                            * (
                                Math.Pow(Distance(x, z.Shaped(z.Length).Times(seen).Flat()), 2)
                                + (Ridge * Dense.Dot(z, z)));
                    })));
    }

    private static Problem Custom(double[,] rows)
    {
        double[,] scatter = rows.Transposed().Times(rows);
        var objective = new Rayleigh(scatter);
        return new(
            rows.Width(),
            Solver.Lbfgs,
            (s, b, w, o) => CustomProblem.Solve(objective, s, b, w, o),
            (s, b, g, w) => objective.Evaluate(s, b, g.IsEmpty ? new double[b.Length] : g),
            (s, b) => -Trace(s, b, scatter));
    }
}

// The cost -tr(PS).
internal readonly struct Rayleigh(double[,] scatter) : IHessianObjective
{
    public double Evaluate(Signature signature, ReadOnlySpan<double> basis, Span<double> gradient)
    {
        ApplyHessian(signature, basis, basis, gradient);
        return System.Numerics.Tensors.TensorPrimitives.Dot<double>(basis, gradient) / 2;
    }

    public void ApplyHessian(
        Signature signature, ReadOnlySpan<double> basis, ReadOnlySpan<double> direction, Span<double> result)
    {
        int p = signature.Features;
        for (int index = 0; index < result.Length; index++)
        {
            result[index] = 0;
            for (int k = 0; k < p; k++)
            {
                result[index] -=
                    2 * signature.VectorWeights[index / p] * scatter[index % p, k] * direction[(index / p * p) + k];
            }
        }
    }
}
