using FlagTrick.Tests.Api.Objectives;

namespace FlagTrick.Tests.Api.Problems;

public class TraceRatioTests
{
    public static TheoryData<BackendKind> Kinds => Backends.All;

    [Fact]
    public void NewtonNeverFallsAndNoRestartBeatsIt()
    {
        using Workspace workspace = Backends.Open();
        Expect.ForAll(30, random =>
        {
            var problem = Problem.Create("ratio", random, 1, random.Next(2, 16));
            Signature signature = random.Levels(problem.Features);
            double[] basis = new double[signature.BasisLength];
            var ratios = new List<double>();
            SolveResult result = problem.Solve(
                signature,
                basis,
                workspace,
                new() { Observer = new Observer(progress => ratios.Add(progress.Objective)) });
            Assert.Equal(ratios.Order(), ratios);
            Expect.Below(result.Residual, 1e-10);
            Expect.Close(
                result.Objective,
                problem
                    .Solve(signature, basis, workspace, new() { Solver = Solver.TrustRegion, Restarts = 2 })
                    .Objective,
                1e-9);
        });
    }

    // Every A - rho B here has the same eigenvectors, so each warm start is exact but wrong.
    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void OperatorsReachTheClosedFormOptimum(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        foreach (int order in new[] { 20, 600, 5000 })
        {
            double[] a =
            [
                .. Enumerable
                    .Range(0, order)
                    .Select(index =>
                        index < 3 ? 10.0
                        : index < 6 ? 6
                        : 1 + (index % 7 * 0.1)),
            ];
            double[] b = [.. Enumerable.Range(0, order).Select(index => index < 3 ? 5.0 : 1)];
            (var numerator, var denominator) = (new Diagonal(a), new Diagonal(b));
            var signature = new Signature(order, [1, 3]);
            double[] basis = new double[signature.BasisLength];
            SolveResult result = TraceRatioProblem.Solve(numerator, denominator, signature, basis, workspace);
            Assert.True(result.Converged, $"{result}");
            Expect.Close(6, result.Objective, 1e-10);
            Expect.NoAllocation(() => TraceRatioProblem.Solve(numerator, denominator, signature, basis, workspace));
            if (order < 1000)
            {
                Expect.Close(
                    6,
                    TraceRatioProblem
                        .Solve(Dense.Diagonal(a), Dense.Diagonal(b), signature, basis, workspace)
                        .Objective,
                    1e-10);
            }
        }
    }

    [Fact]
    public void ALargeIllConditionedPencilAgreesWithItsDiagonalForm()
    {
        using Workspace workspace = Backends.Open();
        var random = new Random(2);
        const int Order = 300;
        double[] b = [.. Enumerable.Range(0, Order).Select(index => Math.Pow(1e-5, index / (double)Order))];
        double[] a = [.. b.Select(value => value * random.NextDouble())];
        double[,] axes = random.Frame(Order, Order);
        var signature = new Signature(Order, [1, 2, 5]);
        double[] basis = new double[signature.BasisLength];
        SolveResult result = TraceRatioProblem.Solve(Rotate(a), Rotate(b), signature, basis, workspace);
        double[] leading =
        [
            .. a.Select((value, index) => value - (result.Objective * b[index])).OrderDescending().Take(5),
        ];
        Assert.True(result.Converged);
        Expect.Below(Math.Abs(Dense.Dot(leading, signature.VectorWeights.ToArray())), 1e-13);

        double[,] Rotate(double[] values) => Dense.Create(Order, Order, (i, j) => axes[j, i] * values[j]).Times(axes);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void BadMatricesAreRefusedByName(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        var signature = new Signature(3, [1]);
        double[] basis = new double[3];
        double[,] identity = Dense.Identity(3);
        Expect.Refused("numerator is not symmetric", () => Solve(
                new double[,]
                {
                    { 1, 2, 0 },
                    { 0, 1, 0 },
                    { 0, 0, 1 },
                },
                identity));
        Expect.Refused("NaN at row 1, column 1", () => Solve(Dense.Diagonal(1, double.NaN, 1), identity));
        Expect.Refused("is 2 x 2, but must be 3 x 3", () => Solve(identity, Dense.Identity(2)));
        Expect.Refused("rank 2", () => Solve(identity, Dense.Diagonal(1, 1, 0)));
        Expect.Refused("indefinite", () => Solve(identity, Dense.Diagonal(1, 1, -1)));
        Expect.Refused("too little rank", () =>
            TraceRatioProblem.Solve(new Diagonal([1, 2, 3]), new Diagonal([1, 1, 0]), signature, basis, workspace));
        Expect.Refused("not finite", () =>
            TraceRatioProblem.Solve(
                new Diagonal([1, double.NaN, 3]), new Diagonal([1, 1, 1]), signature, basis, workspace));
        Expect.Refused("not symmetric", () =>
            TraceRatioProblem.Solve(new Diagonal([1, 2, 3], 1), new Diagonal([1, 1, 1]), signature, basis, workspace));

        // A singular B is fine while every flag still meets its range; so are a zero A and a negative one.
        Expect.Close(
            5,
            TraceRatioProblem
                .Solve(
                    Dense.Diagonal(1, 2, 3), Dense.Diagonal(1, 1, 0), new Signature(3, [2]), new double[6], workspace)
                .Objective,
            1e-12);
        Assert.Equal(0, Solve(new double[3, 3], identity).Objective);
        Expect.Close(-0.5, Solve(Dense.Diagonal(-1, -2, -3), Dense.Diagonal(1, 4, 1)).Objective, 1e-12);
        Expect.Close(
            3e300, Solve(Dense.Diagonal(1e150, 2e150, 3e150), identity.Map(value => value * 1e-150)).Objective, 1e-12);

        SolveResult Solve(double[,] a, double[,] b) => TraceRatioProblem.Solve(a, b, signature, basis, workspace);
    }

    [Fact]
    public void LdaOfFewRowsWorksInTheLeadingPrincipalComponents()
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = new Random(4).Classes(15, 40, 3, out int[] labels).Centered();
        double[] axes = new double[12 * 40];
        PcaProblem.Solve(rows, new Signature(40, [12]), axes, workspace);
        double[,] reduced = rows.Times(axes.Shaped(40).Transposed());
        double expected = LdaProblem
            .Solve(new Samples(reduced) { Labels = labels }, 3, new Signature(12, [1, 3]), new double[36], workspace)
            .Objective;
        Expect.Close(
            expected,
            LdaProblem
                .Solve(new Samples(rows) { Labels = labels }, 3, new Signature(40, [1, 3]), new double[120], workspace)
                .Objective,
            1e-8);
    }

    private sealed class Diagonal(double[] entries, int shift = 0) : ISymmetricOperator
    {
        public void Apply(ReadOnlySpan<double> vectors, Span<double> images)
        {
            for (int index = 0; index < vectors.Length; index++)
            {
                int position = index % entries.Length;
                images[index] = entries[position] * vectors[index - position + ((position + shift) % entries.Length)];
            }
        }
    }
}
