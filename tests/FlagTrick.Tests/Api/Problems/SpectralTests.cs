namespace FlagTrick.Tests.Api.Problems;

public class SpectralTests
{
    public static TheoryData<BackendKind> Kinds => Backends.All;

    [Theory]
    [InlineData("moons", new[] { 1, 2 }, 0.01, 1.29183, 1.22261, 1.19786)]
    [InlineData("breast-100", new[] { 1, 2, 5 }, 0.001, 1.075305, 1.074854, 1.074739)]
    [InlineData("breast-100", new[] { 1, 2, 5 }, 0.01, 1.98887, 1.86840, 1.81277)]
    public void SmoothingEndsBelowTheAuthorsCost(
        string name, int[] dimensions, double beta, double start, double authors, double smoothed)
    {
        using Workspace workspace = Backends.Open();
        double[] affinity = new double[100 * 100];
        Affinity.Gaussian(Generate.Sample(name), affinity, workspace);
        var signature = new Signature(100, dimensions);
        double[] basis = new double[signature.BasisLength];
        Expect.Close(
            start,
            SpectralProblem
                .Solve(affinity.Shaped(100), beta, signature, basis, workspace, new() { MaxIterations = 0 })
                .Objective,
            1e-3);
        SolveResult result = SpectralProblem.Solve(affinity.Shaped(100), beta, signature, basis, workspace);
        Assert.True(result.Converged);
        Expect.Below(result.Objective, Math.Min(authors, smoothed * 1.005));
    }

    // A path's normalised Laplacian has eigenvalues 1 - cos(k pi / (n - 1)), and vectors sqrt(degree) cos(k pi i / (n -
    // 1)).
    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void WithoutSparsityTheFlagIsTheLaplaciansEigenvectors(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        foreach (int count in new[] { 30, 260 })
        {
            double[,] path = Dense.Create(count, count, (i, j) => Math.Abs(i - j) == 1 ? 1 : 0);
            double[] expected = Dense
                .Create(3, count, (k, i) => Math.Sqrt(path.Row(i).Sum()) * Math.Cos(k * Math.PI * i / (count - 1)))
                .Orthonormalized()
                .Flat();
            var signature = new Signature(count, [1, 2, 3]);
            double[] basis = new double[expected.Length];
            var options = new SolveOptions { Tolerance = 1e-11 };
            Assert.True(SpectralProblem.Solve(path, 0, signature, basis, workspace, options).Converged);
            Expect.SameFlag(signature, expected, basis, 1e-7);
            Assert.True(
                SpectralProblem.Solve(Graph.FromAffinity(path), 0, signature, basis, workspace, options).Converged);
            Expect.SameFlag(signature, expected, basis, 1e-7);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void TwoTrianglesAndAnIsolatedNodeAreThreeClusters(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        double[,] affinity = Dense.Create(7, 7, (i, j) => i != j && i / 3 == j / 3 ? 1 : 0);
        var graph = new Graph(7, [0, 1, 2, 3, 4, 5], [1, 2, 0, 4, 5, 3]);
        Assert.Equal((3, 3), (Affinity.CountComponents(affinity, workspace), graph.CountComponents()));
        foreach (double beta in new[] { 0, 0.01 })
        {
            double[] basis = new double[21];
            int[] labels = new int[7];
            SpectralProblem.Solve(graph, beta, new Signature(7, [1, 3]), basis, workspace);
            SpectralProblem.Cluster(basis, 3, labels, workspace);
            Assert.Equal([0, 0, 0, 1, 1, 1, 2], labels);
        }
    }

    [Fact]
    public void BadAffinitiesAreRefusedByName()
    {
        using Workspace workspace = Backends.Open();
        Expect.Refused("affinity holds -3 at row 1, column 0", () => Solve(
                new double[,]
                {
                    { 1, -3 },
                    { -3, 1 },
                }));
        Expect.Refused("affinity is not symmetric", () => Solve(
                new double[,]
                {
                    { 1, 2 },
                    { 1, 1 },
                }));
        Expect.Refused("Infinity at row 0, column 1", () => Solve(
                new double[,]
                {
                    { 1, double.PositiveInfinity },
                    { 1, 1 },
                }));
        Expect.Refused("affinity", () => _ = new Graph(2, [0], [1], [-1]));
        Expect.Refused("from 0 to 1", () => _ = new Graph(2, [0], [2]));

        void Solve(double[,] affinity) =>
            SpectralProblem.Solve(affinity, 0.1, new Signature(2, [1]), new double[2], workspace);
    }

    [Fact]
    public void AZeroMedianDistanceStillGivesAWidth()
    {
        using Workspace workspace = Backends.Open();
        Expect.Close(
            5,
            Affinity.Gaussian(Dense.Create(9, 2, (i, j) => i < 8 ? 0.1 : 3.1 + j), new double[81], workspace),
            1e-12);
        Assert.Equal(1, Affinity.Gaussian(new double[3, 2], new double[9], workspace));
    }

    [Fact]
    public void TheNeighbourGraphHoldsExactlyTheNearestRows()
    {
        using Workspace workspace = Backends.Open(threads: 2);
        Expect.ForAll(10, random =>
        {
            (int count, int neighbors) = (random.Next(2, 320), random.Next(1, 8));
            double[,] rows = random.Gaussian(count, random.Next(1, 10));
            rows[0, 0] = random.Next(2) == 0 ? 1e10 : rows[0, 0];
            int[][] nearest =
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i =>
                        Enumerable
                            .Range(0, count)
                            .Where(j => j != i)
                            .OrderBy(j => Dense.Sum(rows.Width(), k => Math.Pow(rows[i, k] - rows[j, k], 2)))
                            .Take(neighbors)
                            .ToArray()),
            ];
            Graph graph = Graph.NearestNeighbors(rows, neighbors, workspace);
            for (int node = 0; node < count; node++)
            {
                var expected = Enumerable
                    .Range(0, count)
                    .Select(j => (j, (nearest[node].Contains(j) ? 0.5 : 0) + (nearest[j].Contains(node) ? 0.5 : 0)));
                Assert.Equal(
                    expected.Where(edge => edge.Item2 > 0),
                    graph.Targets(node).ToArray().Zip(graph.Weights(node).ToArray()).Order());
            }
        });
    }

    [Fact]
    public void PairSumsNeedNoSquareBufferAndGiveTheSameBitsOnTwoThreads()
    {
        const int Count = 3000;
        var random = new Random(1);
        (double[,] source, double[,] target) = (random.Rows(Count, 4), random.Rows(Count, 4));
        double[] costs =
        [
            .. Enumerable
                .Range(1, 2)
                .Select(threads =>
                {
                    using Workspace workspace = Backends.Open(threads: threads);
                    var options = new SolveOptions { MaxIterations = 2 };
                    Graph graph = Graph.NearestNeighbors(source, 10, workspace);
                    double cost =
                        SpectralProblem
                            .Solve(graph, 1e-4, new Signature(Count, [1, 2]), new double[2 * Count], workspace, options)
                            .Objective
                        + AdaptationProblem
                            .Solve(
                                source,
                                target,
                                new Signature(4, [1, 2]),
                                new double[8],
                                workspace,
                                new() { Width = 1 },
                                options)
                            .Objective;
                    Expect.Below(workspace.Capacity, 1000 * Count);
                    return cost;
                }),
        ];
        Assert.Equal(costs[0], costs[1]);
    }
}
