namespace FlagTrick.Tests.Api.Problems;

public class OracleTests
{
    public static TheoryData<string, BackendKind> Points =>
        Backends.Cross(["robust", "negative trace ratio", "sparse spectral", "mean discrepancy"]);

    public static TheoryData<string, BackendKind> Workloads =>
        Backends.Cross([
            "robust-haystack",
            "robust-outliers",
            "robust-digits",
            "lda-wine",
            "lda-digits",
            "lda-digits-full",
        ]);

    [SkippableTheory]
    [MemberData(nameof(Points))]
    public void CostsAndGradientsMatchNumPy(string name, BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        (Signature signature, double[] basis) = (Oracle.Signature, Oracle.Basis);
        MatrixView rows = Oracle.Rows;
        (double[] gradient, double[] a, double[] b) = (new double[28], new double[49], new double[49]);
        double cost;
        switch (name)
        {
            case "robust":
                cost = RobustProblem.Evaluate(rows, signature, basis, gradient, workspace);
                break;
            case "negative trace ratio":
                Scatters.Lda(
                    new Samples(rows) { Labels = [.. Enumerable.Range(0, 21).Select(row => row % 3)] },
                    3,
                    a,
                    b,
                    workspace);
                cost = -TraceRatioProblem.Evaluate(a.Shaped(7), b.Shaped(7), signature, basis, gradient, workspace);
                gradient = [.. gradient.Select(value => -value)];
                break;
            case "sparse spectral":
                Affinity.Gaussian(rows.Slice(0, 7), a, workspace);
                cost = SpectralProblem.Evaluate(a.Shaped(7), 0.1, signature, basis, gradient, workspace);
                break;
            default:
                cost = AdaptationProblem.Evaluate(
                    rows.Slice(0, 9), rows.Slice(9, 12), signature, basis, gradient, workspace, new() { Width = 1.5 });
                break;
        }

        FlagGeometry.ToRiemannianGradient(signature, basis, gradient, workspace);
        Expect.Close(Oracle.Objective(name).Cost, cost, 1e-12);
        Expect.Close(Oracle.Objective(name).Gradient, gradient, 1e-12);
    }

    [SkippableTheory]
    [MemberData(nameof(Workloads))]
    public void OptimaMatchNumPy(string name, BackendKind kind)
    {
        SolveResult result = Solve(name, kind, default);
        Assert.True(result.Converged);
        Expect.Close(Oracle.Workload(name).Objective, result.Objective, 1e-9);
    }

    [Fact]
    public void EverySolverReachesTheRobustOptimumAndLbfgsDoesSoFiveTimesSooner()
    {
        double optimum = Oracle.Workload("robust-digits").Objective;
        var evaluations = new Dictionary<Solver, long>();
        foreach (Solver solver in Objectives.Problem.GradientSolvers)
        {
            // Each is stopped on reaching the optimum, so that all are counted at equal accuracy.
            using var reached = new CancellationTokenSource();
            var observer = new Observer(progress =>
            {
                if (progress.Objective <= optimum * (1 + 1e-9))
                {
                    reached.Cancel();
                }
            });
            SolveResult result = Solve(
                "robust-digits",
                BackendKind.Managed,
                new()
                {
                    Solver = solver,
                    Observer = observer,
                    Cancellation = reached.Token,
                });
            Expect.Close(optimum, result.Objective, 1e-9);
            evaluations[solver] = result.Evaluations;
        }

        Expect.Below(evaluations[Solver.Lbfgs], evaluations[Solver.Descent] / 5.0);
    }

    [Fact]
    public void TheTrustRegionSolvesWineWhereDescentStalls()
    {
        Expect.Close(
            1.9006989, Solve("lda-wine", BackendKind.Managed, new() { Solver = Solver.TrustRegion }).Objective, 5e-7);
        SolveResult descent = Solve("lda-wine", BackendKind.Managed, new() { Solver = Solver.Descent });
        Assert.Equal(StopReason.IterationLimit, descent.Stop);
        Assert.InRange(descent.Objective, 1.3, 1.6);
    }

    private static SolveResult Solve(string name, BackendKind kind, SolveOptions options)
    {
        using Workspace workspace = Backends.Open(kind);
        (string data, int[] dimensions, _) = Oracle.Workload(name);
        double[,] rows = Generate.Sample(data, out string[] labels);
        var signature = new Signature(rows.Width(), dimensions);
        double[] basis = new double[signature.BasisLength];
        return name.StartsWith("lda", StringComparison.Ordinal)
            ? LdaProblem.Solve(
                new Samples(rows) { Labels = Generate.Numbers(labels) },
                labels.Distinct().Count(),
                signature,
                basis,
                workspace,
                options)
            : RobustProblem.Solve(rows.Centered(), signature, basis, workspace, options);
    }
}
