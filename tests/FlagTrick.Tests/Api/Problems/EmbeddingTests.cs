namespace FlagTrick.Tests.Api.Problems;

public class EmbeddingTests
{
    public static TheoryData<BackendKind> Kinds => Backends.All;

    [Fact]
    public void AdaptationAvoidsAPlantedShiftAndAConstantFeature()
    {
        using Workspace workspace = Backends.Open();
        Expect.ForAll(3, random =>
        {
            double[] shift = [.. random.Frame(1, 6).Flat(), 0];
            double[,] Domain(double offset) =>
                Dense.Create(400, 7, (_, j) => j == 6 ? 5 : random.Normal() + (offset * shift[j]));
            double[] basis = new double[21];
            Assert.True(
                AdaptationProblem.Solve(Domain(0), Domain(4), new Signature(7, [1, 3]), basis, workspace).Converged);
            Expect.Below(Math.Asin(Dense.Norm(basis.Shaped(7).Times(shift.Shaped(1)).Flat())), 0.1);
            Assert.All(basis.Chunk(7), vector => Expect.Below(Math.Abs(vector[6]), 1e-9));
        });
        Expect.Refused("source has 3 columns and target has 2", () =>
            AdaptationProblem.Solve(new double[4, 3], new double[4, 2], new Signature(3, [1]), new double[3], workspace)
        );
        Expect.Refused("target has no rows", () =>
            AdaptationProblem.Solve(new double[4, 3], new double[0, 3], new Signature(3, [1]), new double[3], workspace)
        );
    }

    [Fact]
    public void GraphScattersFollowTheirDefinition()
    {
        using Workspace workspace = Backends.Open();
        var random = new Random(1);
        double[,] rows = random.Rows(20, 4);
        double[][,] affinities =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(_ => random.Gaussian(20, 20).Map(value => Math.Max(value - 1, 0)))
                .Select(half => half.Plus(half.Transposed())),
        ];
        (double[] a, double[] b) = (new double[16], new double[16]);
        Scatters.FromGraphs(
            rows, Graph.FromAffinity(affinities[0]), Graph.FromAffinity(affinities[1]), a, b, workspace);
        Expect.Close(Expected(affinities[1]), a, 1e-14);
        Expect.Close(Expected(affinities[0]), b, 1e-14);

        double[] Expected(double[,] weights)
        {
            double[,] sum = Dense.Create(4, 4, (u, v) =>
                Dense.Sum(20, i =>
                    Dense.Sum(20, j => weights[i, j] * (rows[i, u] - rows[j, u]) * (rows[i, v] - rows[j, v]))));
            double trace = Dense.Sum(4, k => sum[k, k]);
            return sum.Plus(Dense.Identity(4), 1e-5 * trace).Map(value => value / (trace * (1 + 4e-5))).Flat();
        }
    }

    [Theory]
    [InlineData("fisher")]
    [InlineData("locality")]
    [InlineData("slow")]
    public void BuildersFindAPlantedAxis(string builder)
    {
        using Workspace workspace = Backends.Open();
        var random = new Random(2);
        double[,] axes = random.Frame(4, 4);
        int[] labels = [.. Enumerable.Range(0, 400).Select(row => row / 200)];
        double[,] rows = Dense
            .Create(400, 4, (i, j) => j == 0 ? (2 * labels[i]) + (0.02 * random.Normal()) : random.Normal())
            .Times(axes);
        (double[] a, double[] b, double[] basis) = (new double[16], new double[16], new double[4]);
        if (builder == "fisher")
        {
            Scatters.MarginalFisher(new Samples(rows) { Labels = labels }, 5, 5, a, b, workspace);
        }
        else if (builder == "locality")
        {
            Scatters.LocalityPreserving(rows, 3, a, b, workspace);
        }
        else
        {
            Scatters.SlowFeatures(rows, a, b, workspace);
        }

        TraceRatioProblem.Solve(a.Shaped(4), b.Shaped(4), new Signature(4, [1]), basis, workspace);
        Expect.Below(FlagGeometry.SubspaceDistance(4, axes.Row(0), basis, workspace), 0.05);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void ClassicalScalingRecoversThePoints(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        double[,] points = new Random(3).Rows(25, 2).Centered();
        double[,] distances = Dense.Create(25, 25, (i, j) =>
            double.Hypot(points[i, 0] - points[j, 0], points[i, 1] - points[j, 1]));
        double[] coordinates = new double[75];
        Assert.Equal(2, ClassicalScaling.Solve(distances, new Signature(25, [1, 3]), coordinates, workspace));
        Expect.Close(
            points.Times(points.Transposed()).Flat(),
            coordinates.Shaped(25).Transposed().Times(coordinates.Shaped(25)).Flat(),
            1e-12);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void AnIndefiniteKernelIsRefusedAndRoundingIsClipped(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        (double[] basis, double[] coefficients) = (new double[2], new double[2]);
        Expect.Refused("indefinite", () => Solve(
                new double[,]
                {
                    { 1, 2 },
                    { 2, 1 },
                }));
        Solve(
            new double[,]
            {
                { 1, -1 - 1e-15 },
                { -1 - 1e-15, 1 },
            });
        Expect.Close([0.5, -0.5], coefficients, 1e-12);

        void Solve(double[,] kernel) =>
            KernelProblem.Solve(kernel, kernel, 0, new Signature(2, [1]), basis, coefficients, workspace);
    }

    [Fact]
    public void CompletionOfWholeRowsIsNestedPca()
    {
        using Workspace workspace = Backends.Open();
        var random = new Random(4);
        double[,] rows = random.Rows(80, 8);
        var signature = new Signature(8, [1, 3]);
        (double[] expected, double[] basis) = (new double[24], random.Frame(3, 8).Flat());
        PcaProblem.Solve(rows, signature, expected, workspace);
        CompletionProblem.Solve(rows, signature, basis, default, workspace, options: new() { WarmStart = true });
        Expect.Close(expected, basis, 1e-6);
    }
}
