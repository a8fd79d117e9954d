namespace FlagTrick.Learning.Tests.Prediction;

public sealed class UntidyRowsTests
{
    [Fact]
    public void SentinelsSkewAndGapsCostAClassifierLittleAndSurviveItsFile() => Expect.ForAll(2, random =>
    {
        double[,] clean = random.Classes(900, 8, 3, out int[] labels);
        double[,] untidy = Dense.Create(900, 8, (row, column) =>
            random.Next(400) == 0 ? 99999 : random.Next(12) == 0 ? double.NaN
            : column < 2 ? Math.Exp(clean[row, column] / 2) : clean[row, column]);
        var fitted = FlagClassifier.Fit<int>(untidy.Pick(Enumerable.Range(0, 600)), labels.AsSpan(0, 600));
        var loaded = FlagClassifier.Load<int>(new MemoryStream(Fits.Bytes(fitted.Save)));
        var tidy = FlagClassifier.Fit<int>(clean.Pick(Enumerable.Range(0, 600)), labels.AsSpan(0, 600));
        Assert.Contains(fitted.Model.Warnings, warning => warning.Kind == FitWarningKind.WildCells);
        Assert.Equal(fitted.Probabilities(untidy), loaded.Probabilities(untidy));
        Expect.Below(Accuracy(tidy, clean) - Accuracy(loaded, untidy), 0.08);
        double[] row = [double.NaN, 1, 99999, 0, 0, 0, 0, 0];
        Expect.NoAllocation(() => loaded.Predict(row));
        Assert.True(loaded.Model.Score(row) > loaded.Model.Threshold);
        Expect.Refused("Infinity", () => loaded.Predict((double[])[.. row[..^1], double.PositiveInfinity]));

        double Accuracy(FlagClassifier<int> classifier, double[,] rows) =>
            classifier.Predict(rows).Zip(labels).Skip(600).Average(pair => pair.First == pair.Second ? 1 : 0);
    });

    [Fact]
    public void ALongTailIsStraightenedAndNotFenced()
    {
        var random = new Random(2);
        double[,] rows = random.Gaussian(2000, 3).Map(value => Math.Exp(2 * value));
        double[] targets = [.. Enumerable.Range(0, 2000).Select(row => Math.Log(rows[row, 0] * rows[row, 1]))];
        var regressor = FlagRegressor.Fit(rows, targets);
        Assert.Equal("3", regressor.Model.Choices["straightened"]);
        Assert.DoesNotContain(regressor.Model.Warnings, warning => warning.Kind == FitWarningKind.WildCells);
        Expect.Close(Math.Log(50 * 3), regressor.Predict([50.0, 3, 1]), 0.3);
    }

    [Fact]
    public void ACountIsNeverPredictedBelowZero()
    {
        double[,] rows = new Random(3).Gaussian(400, 3);
        double[] counts = [.. Enumerable.Range(0, 400).Select(row => Math.Round(Math.Max(0, 3 + (2 * rows[row, 0]))))];
        Assert.Equal(0, FlagRegressor.Fit(rows, counts).Predict([-9.0, 0, 0]));
    }

    // The classes are the squares of a fine chessboard, which a few hundred landmarks cannot draw.
    [Fact]
    public void TheKernelVoterGrowsWithTheRowsUpToItsCap()
    {
        var random = new Random(4);
        double[,] rows = Dense.Create(14_000, 2, (_, _) => 12 * random.NextDouble());
        int[] labels = [.. Enumerable.Range(0, 14_000).Select(row => ((int)rows[row, 0] + (int)rows[row, 1]) % 2)];
        var options = new PredictorOptions { Voters = Voters.Kernel };
        var grown = FlagClassifier.Fit<int>(rows, labels, options: options);
        var capped = FlagClassifier.Fit<int>(rows, labels, options: options with { MaxLandmarks = 60 });
        Assert.Equal(("1159", "60"), (grown.Model.Choices["landmarks"], capped.Model.Choices["landmarks"]));
        Assert.True(Right(grown) > Right(capped) + 1000);

        int Right(FlagClassifier<int> classifier) =>
            classifier.Predict(rows).Zip(labels).Count(pair => pair.First == pair.Second);
    }

    [Theory]
    [InlineData("outliers")]
    [InlineData("lowrank")]
    public void AFillStaysInTheTrainingRangeUnlessThatIsLifted(string name)
    {
        var random = new Random(5);
        double[,] rows = Dense.Create(400, 1, (_, _) => random.NextDouble()).Times(Dense.Create(1, 6, (_, _) => 1))
            .Plus(random.Gaussian(400, 6), 0.01);
        FlagModel model = FlagModel.Load(new MemoryStream(Fits.Bytes(Fits.Fit(name, rows, [], [1]).Save)));
        double[] far = [double.NaN, 9, 9, 9, 9, 9];
        Assert.InRange(model.Impute(far)[0], -0.05, 1.05);
        Expect.Close(9, model.WithUnboundedFills().Impute(far)[0], 0.5);
    }

    [Fact]
    public void OneMoreColumnThanACovarianceTakesFillsAboutAsWell()
    {
        var random = new Random(6);
        double[,] truth = random.Gaussian(600, 25).Times(random.Gaussian(25, 129)).Plus(random.Gaussian(600, 129), 1);
        double[,] rows = truth.Map(value => random.Next(7) == 0 ? double.NaN : value);
        double[] filled = MatrixCompletion.Fit(rows).Impute(rows).Flat();
        double[] errors = [.. filled.Zip(truth.Flat(), (fill, cell) => fill - cell).Where(error => error != 0)];
        Expect.Below(Math.Sqrt(errors.Average(error => error * error)), 1.4);
    }

    [Theory]
    [InlineData(25)]
    [InlineData(48)]
    public void ManyFarApartGroupsAreCounted(int groups)
    {
        var random = new Random(7);
        double[,] rows = Dense.Create(30 * groups, 2, (row, axis) =>
            (40 * (axis == 0 ? row % groups % 7 : row % groups / 7)) + random.Normal());
        FlagModel model = SpectralClustering.Fit(rows, options: new() { CountsClusters = true });
        Assert.Equal(groups, model.ClusterLabels.ToArray().Distinct().Count());
    }

    [Fact]
    public void AMethodThatRefusesAGapSaysWhatTakesOne() =>
        Expect.Refused(
            "MatrixCompletion", () => NestedPca.Fit(new double[,] { { 1, 2 }, { 3, double.NaN }, { 0, 1 } }));
}
