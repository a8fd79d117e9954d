using System.Globalization;

namespace FlagTrick.Learning.Tests.Methods.Cluster;

public class ClusterTests
{
    [Theory]
    [InlineData("blobs", 3)]
    [InlineData("rings", 2)]
    public void PlainGroupsAreFoundAndCountedWithoutAWarning(string name, int clusters)
    {
        double[,] rows = Cases.Read(name, out int[] labels);
        foreach (FitOptions options in new FitOptions[] { new() { Clusters = clusters },
            new() { CountsClusters = true } })
        {
            FlagModel model = SpectralClustering.Fit(rows, options: options);
            SamePartition(labels, model.ClusterLabels.ToArray());
            Assert.Equal(clusters, model.Signature.Dimension);
            Assert.InRange(model.GraphNeighbors, 5, 20);
            Assert.Empty(model.Warnings);
        }
    }

    [Fact]
    public void PlantedGroupsSurviveUnitsCopiesAndStrays() => Expect.ForAll(12, random =>
    {
        int clusters = random.Next(2, 13), count = clusters * random.Next(80, 200), strays = random.Next(4);
        double unit = Math.Pow(10, random.Next(5)), far = Math.Pow(10, random.Next(3, 7));
        double[,] rows = Dense.Create(count + strays, 3, (i, j) => i >= count ? far + random.Normal()
            : j == 2 ? unit * random.NextDouble()
            : random.Normal() + (40 * (j == 0 ? Math.Cos(i % clusters * 0.5) : Math.Sin(i % clusters * 0.5))));
        int[] picked = [.. Enumerable.Range(0, count + strays), .. Enumerable.Repeat(0, random.Next(40))];
        int[] found =
            SpectralClustering.Fit(rows.Pick(picked), options: new() { Clusters = clusters }).ClusterLabels.ToArray();
        SamePartition([.. Enumerable.Range(0, count).Select(row => row % clusters)], found[..count]);
        Assert.All(found[(count + strays)..], label => Assert.Equal(found[0], label));
    });

    [Fact]
    public void ACoarseLevelJoinsTheNearestGroups()
    {
        var random = new Random(1);
        double[] places = [0, 20, 200, 220];
        double[,] rows = Dense.Create(400, 2, (i, j) => random.Normal() + (j == 0 ? places[i % 4] : 0));
        FlagModel model = SpectralClustering.Fit(rows, options: new() { Clusters = 4, Scale = Scaling.None });
        Assert.Equal([1, 2, 4], model.Signature.Dimensions.ToArray());
        SamePartition([.. Enumerable.Range(0, 400).Select(row => row % 4 / 2)], model.ClusterLabelsAt(2));
        Assert.Equal(model.ClusterLabels.ToArray(), model.ClusterLabelsAt(4));
    }

    [Fact]
    public void TheFilteredIterationFindsARingsKnownEigenvalues()
    {
        const int Nodes = 300;
        int[] from = [.. Enumerable.Range(0, Nodes)];
        using var arena = new Kernels.Arena();
        var spectrum = new Graph(Nodes, from, [.. from.Select(node => (node + 1) % Nodes)]).StartSpectrum(5, 0, arena);
        for (int step = 0; step < 14; step++)
        {
            spectrum.Step();
        }

        Expect.Close(
            [.. from[..5].Select(index => Math.Cos(2 * Math.PI * ((index + 1) / 2) / Nodes))],
                spectrum.Values.AsSpan(0, 5), 1e-12);
    }

    [Fact]
    public void AGivenAffinityGivesTheFlagOfTheSameWidth()
    {
        double[,] rows = Cases.Read("blobs", out int[] labels);
        double[,] affinity = Rbf(rows, rows, 1);
        FlagModel expected = SpectralClustering.Fit(rows, [3], new() { Width = 1 });
        FlagModel given =
            SpectralClustering.Fit(affinity, options: new() { Kernel = KernelKind.Precomputed, CountsClusters = true });
        given = FlagModel.Load(new MemoryStream(Fits.Bytes(given.Save)));
        Expect.SameFlag(expected.Signature, expected.Basis, given.Basis, 1e-6);
        SamePartition(labels, given.ClusterLabels.ToArray());
        Assert.Equal(given.ClusterLabels[200], given.AssignCluster(affinity.Row(200)));
        Expect.Refused(
            "square", () => SpectralClustering.Fit(rows, options: new() { Kernel = KernelKind.Precomputed }));
    }

    [Theory]
    [InlineData("kernel", null)]
    [InlineData("kernel", 30)]
    [InlineData("kernel-lda", null)]
    public void AGivenKernelGivesTheCoordinatesOfTheSameWidth(string method, int? landmarks)
    {
        var random = new Random(2);
        double[,] rows = random.Classes(60, 4, 3, out int[] labels), fresh = random.Rows(5, 4);
        FlagModel expected = Fits.Fit(method, rows, labels, options: new() { Width = 2, Landmarks = landmarks });
        var options = new FitOptions { Kernel = KernelKind.Precomputed, Landmarks = landmarks };
        FlagModel given = Fits.Fit(method, Rbf(rows, rows, 2), labels, options: options);
        given = FlagModel.Load(new MemoryStream(Fits.Bytes(given.Save)));
        Expect.Close(expected.Embed(fresh), given.Embed(Rbf(fresh, rows, 2)), 1e-6);
        Expect.Close(expected.ExplainedVariance, given.ExplainedVariance, 1e-6);
        var classifier = FlagClassifier.Fit<int>(
            Rbf(rows, rows, 2), labels, options: new() { Method = Method.Kernel, Fit = options });
        Expect.Below(classifier.Weights[0], 0.5);
    }

    [Theory]
    [InlineData("cluster")]
    [InlineData("cluster-dense")]
    [InlineData("cluster-graph")]
    [InlineData("kernel")]
    [InlineData("kernel-lda")]
    public void ACancelledFitSkipsItsQuadraticWork(string method)
    {
        double[,] rows = new Random(3).Classes(2500, 4, 3, out int[] labels);
        FlagModel model = Fits.Fit(method, rows, labels, options: new() { Solve = new() { Cancellation = new(true) } });
        Assert.Equal(StopReason.Cancelled, model.Result.Stop);
        Assert.InRange(int.Parse(model.Choices["timedRows"], CultureInfo.InvariantCulture), 64, 512);
        Assert.All(model.Embed(rows.Pick([0, 2499])), value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void CountingTheClustersUsesUpTheFirstSolvesTime()
    {
        double[,] rows = new Random(3).Classes(90, 4, 3, out _);
        var options = new FitOptions { CountsClusters = true, Solve = new() { TimeLimit = TimeSpan.FromHours(1) } };
        FitPlan plan = FitPlan.Create(FlagMethod.Of(Method.Cluster), rows, [], options, 0);
        Assert.True(plan.Spent > TimeSpan.Zero);
        var fitter = new ClusterFitter(plan with { Spent = TimeSpan.FromHours(2) });
        using Workspace workspace = WorkspacePool.Shared.Rent();
        Assert.Equal(StopReason.TimeLimit, fitter.Solve(rows, default, workspace).Stop);
        Assert.True(fitter.Solve(rows, default, workspace).Converged);
    }

    private static double[,] Rbf(double[,] rows, double[,] others, double width) =>
        Dense.Create(rows.Height(), others.Height(), (i, j) => Math.Exp(
            -Enumerable.Range(0, rows.GetLength(1))
                .Sum(at => Math.Pow(rows[i, at] - others[j, at], 2)) / (2 * width * width)));

    private static void SamePartition(int[] expected, int[] found)
    {
        Assert.Equal(expected.Distinct().Count(), found.Distinct().Count());
        Assert.Equal(expected.Distinct().Count(), expected.Zip(found).Distinct().Count());
    }
}
