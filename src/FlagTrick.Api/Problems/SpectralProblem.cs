namespace FlagTrick;

/// <summary>
/// Sparse spectral clustering: the flag that minimises tr(PL) + beta sum |P_ij|, where L is the normalised Laplacian
/// of an affinity. The flag lives in R^n, so the signature's features are the n samples. Beyond the affinity it needs
/// memory of order n q; with beta above 0, an evaluation takes time of order n^2 q.
/// </summary>
/// <remarks>
/// A beta above 0 pushes entries of P toward 0, which sharpens the clusters. L is I - D^(-1/2) W D^(-1/2), where D
/// holds the row sums of the similarities W. An isolated node is a component of its own. The solver replaces |t| by a
/// Huber function, whose width shrinks from 1/n by four factors of 10, and reports the true cost. The n x n sum is made
/// and used a tile at a time. Clusters come from k-means on the flag's rows, scaled to length 1, with ten k-means++
/// starts.
/// </remarks>
/// <example>
/// <code>
/// using Workspace workspace = WorkspacePool.Shared.Rent();
/// Graph graph = Graph.NearestNeighbors(rows, neighbors: 10, workspace);
/// var signature = new Signature(graph.Nodes, [1, 3]);
/// double[] basis = new double[signature.BasisLength];
/// int[] clusters = new int[graph.Nodes];
/// SpectralProblem.Solve(graph, beta: 0.001, signature, basis, workspace);
/// SpectralProblem.Cluster(basis, 3, clusters, workspace);
/// </code>
/// </example>
public static class SpectralProblem
{
    /// <summary>The residual of eigenvectors that only start a descent.</summary>
    private const double StartTolerance = 1e-6;

    /// <summary>An embedding this short is rounding noise, and has no direction.</summary>
    private const double MissedLength = 1e-10;

    private const int DefaultIterations = 5000;
    private const double DefaultTolerance = 1e-5;
    private const int Stages = 5;

    /// <summary>Up to this order the dense eigensolver is faster than Lanczos.</summary>
    private const int SmallOrder = 200;

    /// <summary>
    /// With beta = 0, finds the Laplacian's lowest eigenvectors. Otherwise it starts there, and finds a local minimum
    /// through ever less smoothed costs, by L-BFGS unless the options say otherwise. It reports the true cost.
    /// </summary>
    /// <param name="affinity">
    /// Symmetric and non-negative, for example the matrix that
    /// <see cref="Affinity.Gaussian(Samples, Span{double}, Workspace, double?)"/> writes.
    /// </param>
    /// <param name="beta">The weight of sparsity, at least 0.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">
    /// Receives the flag, and holds the start if it is warm. An exception leaves it unchanged.
    /// </param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="options">The solver and its limits.</param>
    public static SolveResult Solve(
        MatrixView affinity,
        double beta,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default) =>
        Solve(affinity, null, beta, signature, basis, workspace, options);

    /// <summary>The same on a sparse graph, forming nothing of size n x n.</summary>
    public static SolveResult Solve(
        Graph graph,
        double beta,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default) =>
        Solve(
            default,
            graph ?? throw new ArgumentNullException(nameof(graph)),
            beta,
            signature,
            basis,
            workspace,
            options);

    /// <summary>The true cost at a flag, and a Euclidean subgradient unless that span is empty.</summary>
    public static double Evaluate(
        MatrixView affinity,
        double beta,
        Signature signature,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Require.NotNegative(beta);
        Matrix flag = Bases.CopyFlag(signature, basis, call.Arena);
        var objective = new SpectralObjective(
            new Laplacian(affinity, null, signature, call.Arena), beta, signature, call.Arena);
        return Evaluation.Run(ref objective, signature, flag, gradient, new SolveMonitor(default), call.Arena);
    }

    /// <summary>
    /// Labels the samples by k-means on their embeddings, scaled to unit length; the best of ten k-means++ starts.
    /// </summary>
    /// <param name="basis">The flag, or the prefix of it that is one level.</param>
    /// <param name="clusters">How many clusters to find.</param>
    /// <param name="labels">Receives each sample's cluster, numbered from 0 by first appearance.</param>
    /// <param name="workspace">Scratch memory.</param>
    /// <param name="seed">The seed of the starts.</param>
    public static void Cluster(
        ReadOnlySpan<double> basis, int clusters, Span<int> labels, Workspace workspace, int seed = 0)
    {
        using Call call = Call.Begin(workspace);
        Require.InRange(labels.Length, 1, int.MaxValue, "The number of labels");
        Matrix vectors = Bases.CopySubspace(labels.Length, basis, nameof(basis), call.Arena);
        Require.InRange(clusters, 1, labels.Length);
        Cluster(vectors, clusters, labels, seed, default, call.Arena);
    }

    internal static void Cluster(
        Matrix vectors, int clusters, Span<int> labels, int seed, Deadline deadline, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix points = arena.Take(vectors.Columns, vectors.Rows);
        vectors.TransposeTo(points);
        for (int point = 0; point < points.Rows; point++)
        {
            // A sample that the flag misses altogether stays at the origin, instead of amplifying noise.
            double length = Vectors.Norm(points[point]);
            Vectors.Scale(points[point], length > MissedLength ? 1 / length : 0);
        }

        KMeans.Cluster(points, clusters, starts: 10, seed, labels, arena, deadline);
    }

    private static SolveResult Solve(
        MatrixView affinity,
        Graph? graph,
        double beta,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options)
    {
        using Call call = Call.Begin(workspace);
        Arena arena = call.Arena;
        Require.NotNegative(beta);
        Solver solver = options.Choose(
            beta > 0 ? Solver.Lbfgs : Solver.Eigen, beta > 0 ? "sparse spectral clustering" : "spectral clustering");
        var monitor = new SolveMonitor(options, DefaultIterations) { TermSize = 1 };
        Matrix flag = Bases.Start(signature, basis, options, arena);
        Matrix gradient = arena.TakeLike(flag);
        var laplacian = new Laplacian(affinity, graph, signature, arena);
        var objective = new SpectralObjective(laplacian, beta, signature, arena);
        if (solver == Solver.Eigen || !options.WarmStart)
        {
            LowestEigenvectors(laplacian, signature, flag, isWholeSolve: solver == Solver.Eigen, ref monitor, arena);
        }

        if (solver != Solver.Eigen)
        {
            var starts = new BestStart(flag, options, arena);
            do
            {
                Continue(objective, solver, beta > 0, signature.Shape, flag, ref monitor, arena);
            }
            while (starts.Next(ref monitor));
        }

        monitor.Cost = objective.Evaluate(flag, gradient);
        GradientDriver.Canonicalize(signature.Shape, flag, gradient, arena);
        flag.Span.CopyTo(basis);
        return monitor.Result(solver, flag.Rows);
    }

    // Descent stalls on the kinks of |t|, so each stage solves a smoother problem and starts the next.
    private static void Continue(
        SpectralObjective exact,
        Solver solver,
        bool hasKinks,
        FlagShape shape,
        Matrix flag,
        ref SolveMonitor monitor,
        Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix staged = arena.Copy(flag);
        Matrix gradient = arena.TakeLike(flag);
        double tolerance = monitor.Options.Tolerance ?? (hasKinks ? DefaultTolerance : SolveMonitor.DefaultTolerance);
        double best = exact.Evaluate(flag, gradient);
        SpectralObjective smoothed = exact with { Smoothing = 1.0 / flag.Columns };
        for (int stage = hasKinks ? 1 : Stages; stage <= Stages; stage++, smoothed.Smoothing /= 10)
        {
            GradientDriver.Descend(
                smoothed, solver, shape, staged, gradient, new Goal(tolerance, hasKinks), ref monitor, arena);
            double cost = exact.Evaluate(staged, gradient);
            if (cost <= best)
            {
                best = cost;
                staged.CopyTo(flag);
            }

            if (monitor.WasInterrupted || monitor.Stop == StopReason.IterationLimit)
            {
                break;
            }

            monitor.Stop = stage < Stages ? null : monitor.Stop;
        }

        monitor.Cost = best;
    }

    private static void LowestEigenvectors(
        Laplacian laplacian, Signature signature, Matrix flag, bool isWholeSolve, ref SolveMonitor monitor, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> values = arena.Take(flag.Rows);
        var negated = new Negated(laplacian, signature, ref monitor, isWholeSolve);
        double residual = 0;
        if (laplacian.IsDense && flag.Columns <= SmallOrder)
        {
            BlockLanczos.SolveDense(ref negated, values, flag, arena);
        }
        else
        {
            double tolerance = isWholeSolve ? monitor.EigenTolerance : StartTolerance;
            int steps = isWholeSolve ? int.MaxValue : DefaultIterations;
            var request = new LanczosRequest(flag.Rows, monitor.Options.WarmStart ? flag.Rows : 0, tolerance, steps)
            {
                Seed = monitor.Options.Seed,
            };
            residual = BlockLanczos.Solve(ref negated, request, values, flag, arena);
        }

        if (isWholeSolve && monitor.Stop is null)
        {
            monitor.Advance(-Vectors.Dot(values, signature.VectorWeights), residual);
        }
    }

    private readonly ref struct Negated : IBlockOperator
    {
        private readonly Laplacian laplacian;
        private readonly Signature signature;
        private readonly ref SolveMonitor monitor;
        private readonly bool isWholeSolve;

        public Negated(Laplacian laplacian, Signature signature, ref SolveMonitor monitor, bool isWholeSolve)
        {
            this.laplacian = laplacian;
            this.signature = signature;
            this.monitor = ref monitor;
            this.isWholeSolve = isWholeSolve;
        }

        public void Apply(Matrix vectors, Matrix images)
        {
            monitor.Evaluations++;
            laplacian.ApplyNegated(vectors, images);
        }

        public bool ShouldStop(ReadOnlySpan<double> values, double residual) =>
            monitor.AfterLanczosStep(
                isWholeSolve, -Vectors.Dot(values[..signature.Dimension], signature.VectorWeights), residual);
    }
}
