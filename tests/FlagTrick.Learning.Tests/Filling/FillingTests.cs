namespace FlagTrick.Learning.Tests.Filling;

public class FillingTests
{
    [Fact]
    public void NoisySensorsAreFilledFarBetterThanByTheirMeans()
    {
        double[,] rows = Cases.Read("holes");
        FlagModel model = MatrixCompletion.Fit(rows);
        Expect.Below(Error(model, rows, Cases.Read("holes-truth")), 0.9);
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData("pca")]
    [InlineData("robust")]
    [InlineData("angular")]
    [InlineData("complete")]
    [InlineData("lda-raw")]
    [InlineData("locality")]
    public void EveryLinearModelFillsWithinTheObservedRange(string name)
    {
        double[,] rows = Cases.Read("gap"), fresh = Cases.Read("gap-new");
        int[] labels = [.. Enumerable.Range(0, rows.Height()).Select(row => row % 3)];
        FlagModel fitted = Fits.Fit(name, rows, labels, [1, 2, 5]);
        FlagModel model = FlagModel.Load(new MemoryStream(Fits.Bytes(fitted.Save)));
        double[] filled = new double[6], again = new double[6], far = [90, 90, double.NaN, 90, 90, 90];
        for (int row = 0; row < fresh.Height(); row++)
        {
            model.Impute(fresh.Row(row), filled);
            fitted.Impute(fresh.Row(row), again);
            Assert.InRange(filled[2], 37, 63);
            Assert.Equal(again, filled);
        }

        // The columns' means err by 3.1. The labels mean nothing, so LDA's flag holds little of the rows.
        Expect.Below(Error(model, Hide(rows, 0.2, new Random(1)), rows), name == "lda-raw" ? 2.5 : 1.5);
        Expect.NoAllocation(() => model.Impute(far, filled));
        Assert.Equal(Enumerable.Range(0, rows.Height()).Max(row => rows[row, 2]), filled[2]);
        model.WithUnboundedFills().Impute(far, filled);
        Assert.InRange(filled[2], 70, 110);
    }

    [Theory]
    [InlineData(300, 8)]
    [InlineData(60, 40)]
    [InlineData(60, 400)]
    public void UnrelatedFeaturesAreFilledWithAboutTheirMeans(int count, int features)
    {
        var random = new Random(2);
        double[,] truth = random.Gaussian(count, features), rows = Hide(truth, 0.2, random);
        Expect.Below(Error(MatrixCompletion.Fit(rows), rows, truth), 1.08);
        Expect.Below(Error(NestedPca.Fit(random.Gaussian(count, features)), rows, truth), 1.08);
    }

    [Theory]
    [InlineData(300, 40, 0.5, 5)]
    [InlineData(300, 40, 0.3, 0)]
    [InlineData(1000, 20, 0.3, 5)]
    [InlineData(100, 300, 0.6, 5)]
    public void APlantedMatrixOfRankFiveIsRecovered(int count, int features, double missing, int level)
    {
        var random = new Random(3);
        double[,] truth = random.Gaussian(count, 5).Times(random.Gaussian(5, features)),
            rows = Hide(truth, missing, random);
        Expect.Below(Error(MatrixCompletion.Fit(rows, level > 0 ? [level] : []), rows, truth) / Math.Sqrt(5), 1e-3);
    }

    [Fact]
    public void AWideTableNeedsNothingOfItsWidthSquared()
    {
        var random = new Random(4);
        double[,] truth = random.Gaussian(60, 2).Times(random.Gaussian(2, 5000)).Plus(random.Gaussian(60, 5000), 0.3);
        double[,] rows = Hide(truth, 0.2, random);
        FlagModel model = MatrixCompletion.Fit(rows, [2], new() { Workspace = new() { MaxBytes = 30_000_000 } });
        Expect.Below(Error(model, rows, truth), 0.33);
    }

    [Fact]
    public void AGaussianFillsWithItsClosedFormMean()
    {
        // The covariance is [[5, 2], [2, 3]], so the first cell's mean is 1 + (2 / 3) (7 - 1).
        var gaussian = new Kernels.FactorGaussian([2, 1], [1, 2], [1, 1], [1]);
        double[] sums = new double[2];
        gaussian.AddFill([double.NaN, 7], 1, sums, new double[gaussian.Room]);
        Expect.Close([5, 0], sums, 1e-14);
    }

    [Fact]
    public void AGivenRidgeFillsByLeastSquaresAndKeepsFormatOne()
    {
        FlagModel model = MatrixCompletion.Fit(Cases.Read("holes"), [2], new() { Ridge = 1e-6 });
        Assert.Equal(1, (int)Files.VersionTwoTests.Manifest(Fits.Bytes(model.Save))["version"]!);
        double[] filled = new double[6];
        model.Impute([90, 90, double.NaN, 90, 90, 90], filled);
        Assert.InRange(filled[2], 80, 100);
    }

    [Fact]
    public void AnAccumulatorsModelShrinksToo()
    {
        var random = new Random(5);
        var accumulator = new ScatterAccumulator(6);
        accumulator.Add(random.Sensors(500));
        double[,] truth = random.Sensors(200);
        Expect.Below(Error(accumulator.FitPca(), Hide(truth, 0.2, random), truth), 0.6);
    }

    private static double[,] Hide(double[,] rows, double share, Random random) =>
        Dense.Create(rows.Height(), rows.GetLength(1), (i, j) =>
            j != i % rows.GetLength(1) && random.NextDouble() < share ? double.NaN : rows[i, j]);

    private static double Error(FlagModel model, double[,] rows, double[,] truth)
    {
        List<double> errors = [];
        double[] filled = new double[model.Features];
        for (int row = 0; row < rows.Height(); row++)
        {
            model.Impute(rows.Row(row), filled);
            errors.AddRange(
                filled.Select((value, j) => value - truth[row, j]).Where((_, j) => double.IsNaN(rows[row, j])));
        }

        return Math.Sqrt(errors.Average(error => error * error));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(100, false)]
    public void AnEstimateSaysWhetherItRanOutOfSteps(double deviation, bool settles)
    {
        // It starts from unit variances, and with most cells missing each step moves it only a little.
        using var arena = new Kernels.Arena();
        double[,] whole = new Random(1).Gaussian(2000, 10);
        double[] cells = Dense.Create(2000, 10, (i, j) => j == i % 10 ? deviation * whole[i, j] : double.NaN).Flat();
        var rows = new RowSample(arena.Copy(cells, 2000, 10), default);
        var monitor = new SolveMonitor(new() { MaxIterations = 100 });
        new ObservedGaussian(10, arena).Fit(rows, arena.TakeLike(rows.Rows), ref monitor);
        Assert.Equal(settles ? StopReason.ToleranceReached : StopReason.IterationLimit, monitor.Stop);
        Assert.Equal(settles, monitor.Residual <= 0.01);
    }
}
