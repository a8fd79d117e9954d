namespace FlagTrick;

/// <summary>
/// Graph embedding in a kernel's feature space, from kernel values alone. With K = Q E Q' the kernel matrix of m
/// landmarks, a sample's features are E^(-1/2) Q' k(x), where k(x) holds its kernel values with the landmarks.
/// The method is exact when the landmarks are all the samples, and is Nystrom's approximation otherwise.
/// The signature's features are the m landmarks. Time grows as m^3, and memory as m^2 + n m.
/// </summary>
/// <remarks>
/// Any precomputed kernel will do. The solve returns coefficients V, and a point's coordinates are V'k(x). Eigenvalues
/// as small as rounding errors are dropped, and a kernel with larger negative ones is refused.
/// </remarks>
/// <example>
/// <code>
/// using Workspace workspace = WorkspacePool.Shared.Rent();
/// int count = rows.GetLength(0);
/// double[] values = new double[count * count];
/// Affinity.Gaussian(rows, values, workspace);   // or any kernel of your own
/// var kernel = new MatrixView(values, count, count);
///
/// var signature = new Signature(count, [1, 2]);
/// double[] basis = new double[signature.BasisLength];
/// double[] coefficients = new double[signature.BasisLength];
/// KernelProblem.Solve(kernel, landmarkKernel: kernel, classes: 0, signature, basis, coefficients, workspace);
/// </code>
/// </example>
public static class KernelProblem
{
    /// <summary>Kernel LDA; or with no classes, kernel PCA.</summary>
    /// <param name="kernelRows">The n x m values k(x) of the samples, with their labels and weights.</param>
    /// <param name="landmarkKernel">K, which is m x m and positive semidefinite.</param>
    /// <param name="classes">The number of classes, or 0.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">Receives the orthonormal flag Q U, and holds the start if it is warm.</param>
    /// <param name="coefficients">Receives q vectors V of length m. Any point's embedding is V'k(x).</param>
    /// <param name="workspace">Scratch memory. A warm call allocates nothing.</param>
    /// <param name="options">The solver and its limits.</param>
    /// <exception cref="ArgumentException">The kernel is asymmetric, or indefinite beyond rounding.</exception>
    public static SolveResult Solve(
        Samples kernelRows,
        MatrixView landmarkKernel,
        int classes,
        Signature signature,
        Span<double> basis,
        Span<double> coefficients,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        kernelRows = kernelRows.ToDense(call.Arena);
        options.Choose(classes == 0 ? Solver.Eigen : Solver.Newton, "this kernel problem");
        var monitor = new SolveMonitor(options) { CostUnit = -1 };
        var space = new KernelSpace(
            kernelRows, landmarkKernel, signature, basis, coefficients.Length, options, call.Arena);
        var features = new Samples(new MatrixView(space.Features))
        {
            Weights = kernelRows.Weights,
            Labels = kernelRows.Labels,
        };
        var data = new RowData(features, call.Arena, classes);
        SolveResult result;
        if (classes == 0)
        {
            Centers.MoveToMean(ref data);
            data.Survey(RowStorage.Streamed);
            result = PcaProblem.Solve(data, signature, space.Flag, options);
        }
        else
        {
            result = LdaProblem.Solve(
                ClassScatters.Of(ref data, classes, signature.Dimension + 1),
                signature,
                space.Flag,
                ref monitor,
                call.Arena);
        }

        return space.Finish(result, basis, coefficients);
    }

    /// <summary>
    /// The same for the criterion of
    /// <see cref="Scatters.FromGraphs(Samples, Graph, Graph?, Span{double}, Span{double}, Workspace)"/>.
    /// </summary>
    public static SolveResult Solve(
        MatrixView kernelRows,
        MatrixView landmarkKernel,
        Graph similarity,
        Graph? penalty,
        Signature signature,
        Span<double> basis,
        Span<double> coefficients,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        options.Choose(Solver.Newton, "kernel graph embedding");
        var monitor = new SolveMonitor(options) { CostUnit = -1 };
        var space = new KernelSpace(
            kernelRows, landmarkKernel, signature, basis, coefficients.Length, options, call.Arena);
        Matrix points = Points.Centered(new MatrixView(space.Features), "Kernel graph embedding", call.Arena).Cached;
        DensePencil pair = Scatters.FromGraphs(points, similarity, penalty, call.Arena);
        var scatters = new ClassScatters(pair.Numerator, pair.Denominator, default);
        return space.Finish(
            LdaProblem.Solve(scatters, signature, space.Flag, ref monitor, call.Arena), basis, coefficients);
    }
}
