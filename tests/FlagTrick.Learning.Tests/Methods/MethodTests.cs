namespace FlagTrick.Learning.Tests.Methods;

public class MethodTests
{
    [Theory]
    [InlineData(null)]
    [InlineData(40)]
    public void KernelLdaSeparatesRingsOnUnseenPoints(int? landmarks)
    {
        var random = new Random(1);
        int[] labels = [.. Enumerable.Range(0, 600).Select(row => row % 2)];
        MatrixView rings = labels
            .SelectMany(label =>
                random.Frame(1, 2).Map(value => (value * (1 + label)) + (0.1 * random.Normal())).Flat())
            .ToArray()
            .Shaped(2);
        var options = new PredictorOptions
        {
            Method = Method.Kernel,
            Fit = new() { Landmarks = landmarks },
        };
        FlagClassifier<int> classifier = FlagClassifier.Fit<int>(
            rings.Slice(0, 200), labels.AsSpan(0, 200), [1, 2], options);
        int[] predicted = new int[400];
        classifier.Predict(rings.Slice(200, 400), predicted);
        Expect.Below(predicted.Where((label, row) => label != labels[row]).Count(), 8);
    }

    [Fact]
    public void ALinearKernelAgreesWithLdaAndWithGraphEmbedding()
    {
        double[,] rows = Generate.Sample("iris", out string[] labels);
        var options = new FitOptions
        {
            Kernel = KernelKind.Linear,
            Width = 1,
            Scale = Scaling.None,
        };
        using Workspace workspace = Backends.Open();
        Graph graph = Graph.NearestNeighbors(rows, 7, workspace);
        Compare(
            Lda.Fit<string>(rows, labels, [1, 2, 3], options),
            KernelEmbedding.FitLda<string>(rows, labels, [1, 2, 3], options));
        double[,] standard = Dense.Create(150, 4, (i, j) =>
            rows[i, j] / Dense.Norm(rows.Centered().Transposed().Row(j)));
        Expect.Close(
            [.. Lda.Fit<string>(rows, labels, [1, 2, 3]).Embed(rows).Select(Math.Abs)],
            [
                .. KernelEmbedding
                    .FitLda<string>(standard, labels, [1, 2, 3], new() { Kernel = KernelKind.Linear })
                    .Embed(standard)
                    .Select(Math.Abs),
            ],
            1e-7);
        Compare(
            GraphEmbedding.Fit(rows, graph, null, [1, 2], options),
            KernelEmbedding.FitGraphs(rows, graph, null, [1, 2], options));

        void Compare(FlagModel linear, FlagModel kernel)
        {
            Expect.Close(linear.Result.Objective, kernel.Result.Objective, 1e-9);
            Expect.Close([.. linear.Embed(rows).Select(Math.Abs)], [.. kernel.Embed(rows).Select(Math.Abs)], 1e-7);
            Expect.Close(linear.Scores(rows), kernel.Scores(rows), 1e-7);
        }
    }

    [Fact]
    public void WhitenedLdaStartsWithFishersDirectionAndThenFollowsVariance()
    {
        foreach (int features in new[] { 6, 50 })
        {
            double[,] raw = new Random(2).Classes(30, features, 2, out int[] labels).Centered();
            double[] deviations =
            [
                .. Enumerable.Range(0, features).Select(j => Dense.Norm(raw.Transposed().Row(j)) / Math.Sqrt(30)),
            ];
            double[,] rows = Dense.Create(30, features, (i, j) => raw[i, j] / deviations[j]);
            double[,] means = Dense.Create(2, features, (label, j) =>
                Dense.Sum(15, i => rows[(2 * i) + label, j]) / 15);
            double[,] offsets = rows.Plus(means.Pick(labels), -1);
            double[,] within = offsets.Transposed().Times(offsets).Map(value => value / 30);
            double[,] shrunk = within
                .Map(value => 0.9 * value)
                .Plus(Dense.Identity(features), 0.1 * Dense.Sum(features, j => within[j, j]) / features);
            double[] fisher = Dense.Solve(shrunk, means.Row(0));
            double[] expected = rows.Times(fisher.Shaped(1))
                .Map(value => Math.Abs(value) / Math.Sqrt(Dense.Dot(fisher, means.Row(0))))
                .Flat();

            double[,] coordinates = Lda.Fit<int>(raw, labels, [1, 4]).Embed(raw).Shaped(4).Transposed();
            Expect.Close(expected, [.. coordinates.Row(0).Select(Math.Abs)], 1e-9);
            double[] spreads = [.. Enumerable.Range(1, 3).Select(axis => Dense.Norm(coordinates.Row(axis)))];
            Assert.Equal(spreads.OrderDescending(), spreads);
        }
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(0.001, null)]
    [InlineData(0, 8)]
    [InlineData(0.001, 8)]
    public void ClusteringFindsPlantedGroups(double beta, int? neighbors)
    {
        var random = new Random(3);
        int[] labels = [.. Enumerable.Range(0, 240).Select(row => row % 3)];
        double[,] rows = Dense.Identity(3).Pick(labels).Plus(random.Gaussian(240, 3), 0.08);
        FlagModel model = SpectralClustering.Fit(
            rows,
            [1, 3],
            new FitOptions
            {
                Beta = beta,
                GraphNeighbors = neighbors,
                Width = 0.4,
            });
        Assert.Equal(labels, model.ClusterLabels.ToArray());
        Assert.Equal(neighbors is null ? 1 : 3, model.GraphComponents);
        Assert.Equal(2, model.AssignCluster([0, 0.1, 0.9]));
        Expect.Close(model.Basis.ToArray().Shaped(240).Transposed().Flat(), model.Embed(rows), 1e-15);
        Assert.True(model.Score([5.0, 5, 5]) > model.Threshold);
        Expect.Refused<NotSupportedException>("not linear", () => model.Reconstruct([1.0], new double[3]));
    }

    [Theory]
    [InlineData(Centering.None)]
    [InlineData(Centering.Automatic)]
    public void ARankFiveMatrixIsCompletedFromHalfItsCells(Centering center)
    {
        var random = new Random(4);
        double[,] truth = random.Gaussian(2000, 5).Times(random.Gaussian(5, 100));
        double[,] holed = truth.Map(value => random.Next(2) == 0 ? double.NaN : value);
        FlagModel model = MatrixCompletion.Fit(holed, [5], new FitOptions { Center = center });
        Assert.True(model.Result.Converged);
        Expect.Below(Dense.Norm(Fill(model, holed).Plus(truth, -1).Flat()) / Dense.Norm(truth.Flat()), 1e-4);
        Expect.Close(model.Embed(truth), model.Embed(holed), 1e-2);
    }

    [Fact]
    public void CompletingDigitsBeatsColumnMeans()
    {
        var random = new Random(5);
        double[,] truth = Generate.Sample("digits");
        double[,] holed = truth.Map(value => random.NextDouble() < 0.3 ? double.NaN : value);
        double[] means =
        [
            .. Enumerable.Range(0, 64).Select(j => holed.Transposed().Row(j).Where(double.IsFinite).Average()),
        ];
        double baseline = Dense.Norm(
            Dense.Create(1797, 64, (i, j) => double.IsNaN(holed[i, j]) ? truth[i, j] - means[j] : 0).Flat());
        FlagModel model = MatrixCompletion.Fit(holed, [1, 2, 5, 10]);
        Assert.True(model.Result.Converged);
        Expect.Below(Dense.Norm(Fill(model, holed).Plus(truth, -1).Flat()), 0.8 * baseline);
        (double[] row, double[] filled) = (holed.Row(0), new double[64]);
        Expect.NoAllocation(() =>
        {
            model.Score(row);
            model.Impute(row, filled);
        });
    }

    [Fact]
    public void ARowOrColumnWithNothingObservedIsNamed()
    {
        Expect.Refused("Row 2 has no observed cell", () =>
            MatrixCompletion.Fit(Dense.Create(5, 3, (i, j) => i == 2 ? double.NaN : i * j)));
        Expect.Refused("Column 1 has no observed cell", () =>
            MatrixCompletion.Fit(Dense.Create(5, 3, (i, j) => j == 1 ? double.NaN : i * j)));
    }

    [Fact]
    public void SignaturesAreChosenAtResolvableGaps()
    {
        Assert.Equal([2, 3], SignatureChoice.FromSpectrum([10, 9.5, 4, 1, 0.99], 200));
        Assert.Equal([1, 2], SignatureChoice.FromSpectrum([3, 1, 0, 0], 200));
        Assert.Equal([1], SignatureChoice.FromSpectrum([1, 1, 1], 200));
        var random = new Random(6);
        Assert.Equal([2, 5], SignatureChoice.FromRows(Dense.Create(2000, 12, (_, j) => random.Normal()
                    * (
                        j < 2 ? 5
                        : j < 5 ? 2
                        : 1))));

        double[,] rows = Generate.Sample("iris", out string[] labels);
        double[] weights = FlagClassifier.Fit<string>(rows, labels, [1, 2, 3]).Weights.ToArray();
        Assert.Equal(
            Enumerable.Range(1, 3).Where(level => weights[level] >= 0.01),
            SignatureChoice.ForClassifier<string>(rows, labels));
        Assert.Equal("1,2,3", NestedPca.Fit(rows).Signature.ToString());
    }

    [Fact]
    public void OptionsAreHonouredOrRefused()
    {
        double[,] rows = Generate.Sample("wine");
        FlagModel first = RobustPca.Fit(
            rows, [1, 2], new FitOptions { Scale = Scaling.Standard, LevelWeights = [3, 1] });
        Expect.Close(Dense.Norm(rows.Centered().Transposed().Row(4)) / Math.Sqrt(178), first.Scale[4], 1e-12);
        Expect.Close(first.Result.Objective, first.Scores(rows).Sum(), 1e-12);
        FlagModel again = RobustPca.Fit(
            rows,
            [1, 2],
            new FitOptions
            {
                Scale = Scaling.Standard,
                LevelWeights = [3, 1],
                WarmStart = first,
            });
        Expect.Below(again.Result.Iterations, 2);
        Expect.Refused("WarmStart has 2 vectors", () => RobustPca.Fit(rows, [3], new FitOptions { WarmStart = first }));
        Expect.Refused("Contamination is 1", () => RobustPca.Fit(rows, [3], new FitOptions { Contamination = 1 }));
        Expect.Refused("FeatureNames has 1", () => RobustPca.Fit(rows, [3], new FitOptions { FeatureNames = ["x"] }));
        Expect.Refused("centres and scales its rows itself", () =>
            RobustPca.Fit(new Samples(rows) { Center = new double[13] }));
        Expect.Refused("sample weights", () => SpectralClustering.Fit(new Samples(rows) { Weights = new double[178] }));
    }

    private static double[,] Fill(FlagModel model, double[,] holed) =>
        Enumerable
            .Range(0, holed.Height())
            .SelectMany(index =>
            {
                double[] row = holed.Row(index);
                model.Impute(row, row);
                return row;
            })
            .ToArray()
            .Shaped(holed.Width());
}
