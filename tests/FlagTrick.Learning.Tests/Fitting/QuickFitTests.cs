namespace FlagTrick.Learning.Tests.Fitting;

// Plain rows take short cuts. Weights of 1 change nothing, but send a fit the careful way.
public class QuickFitTests
{
    [Theory]
    [InlineData("pca", Scaling.Automatic)]
    [InlineData("pca", Scaling.Standard)]
    [InlineData("pca", Scaling.Whiten)]
    [InlineData("robust", Scaling.Standard)]
    [InlineData("lda", Scaling.Automatic)]
    public void PlainRowsGiveTheCarefulModel(string name, Scaling scaling) => Expect.ForAll(8, random =>
    {
        int features = random.Next(6, 40), odd = random.Next(4);
        double[,] rows = random.Classes(random.Next(100, 2000), features, 3, out int[] labels);
        for (int row = 0; row < rows.Height(); row++)
        {
            // A constant, a far origin, and a feature that is set only in the rows that moments are taken about.
            rows[row, 0] = odd == 1 ? 0.1 : odd == 2 ? rows[row, 0] + 1e4
                : odd == 3 ? (row == 0 || row == rows.Height() - 1 ? 1 : 0) : rows[row, 0];
        }

        FitOptions options = Fits.On(BackendKind.Managed) with { Scale = scaling };
        FlagModel quick = Fits.Fit(name, rows, labels, [1, 2], options);
        FlagModel careful = Fits.Fit(name, WithOnes(rows), labels, [1, 2], options);
        Expect.Close(careful.Center, quick.Center, 1e-9);
        Expect.Close(careful.Scale, quick.Scale, 1e-10);
        Expect.Close(careful.Result.Objective, quick.Result.Objective, 1e-9);
        Expect.Close(careful.Threshold, quick.Threshold, 1e-6);
        Expect.Close(careful.ExplainedVariance, quick.ExplainedVariance, 1e-6);
        (double[] expected, double[] actual) = (new double[4], new double[4]);
        careful.Statistics(rows.Row(3), expected.AsSpan(0, 2), expected.AsSpan(2));
        quick.Statistics(rows.Row(3), actual.AsSpan(0, 2), actual.AsSpan(2));
        Expect.Close(expected, actual, 1e-4);
    });

    [Fact]
    public void ASampledThresholdIsNotFooledByPeriodicRowsAndAShareIsStillExact()
    {
        double[,] noise = new Random(1).Rows(32_768, 12);
        double[,] rows = Dense.Create(32_768, 12, (i, j) => noise[i, j] * (i % 8 == 0 ? 3 : 1));
        FlagModel model = NestedPca.Fit(rows, [1, 2]), careful = NestedPca.Fit(WithOnes(rows), [1, 2]);
        Expect.Close(careful.Threshold, model.Threshold, 0.05);
        Expect.Close(careful.ExplainedVariance, model.ExplainedVariance, 1e-12);

        model = NestedPca.Fit(rows, [1, 2], new() { Contamination = 1 / 128.0 });
        Assert.Equal(256, model.Scores(rows).Count(score => score > model.Threshold));
    }

    [Theory]
    [InlineData(0.3, Scaling.None)]
    [InlineData(0.3, Scaling.Standard)]
    [InlineData(0, Scaling.None)]
    public void FillsFromTheEigenvaluesAreAsGoodAsThoseFromASample(double noise, Scaling scaling)
    {
        var random = new Random(2);
        double[,] rows = random.Gaussian(3200, 4).Times(random.Gaussian(4, 24)).Plus(random.Gaussian(3200, 24), noise);
        rows = Dense.Create(3200, 24, (i, j) => j == 0 ? 7 : 100 + (rows[i, j] * (1 + (j % 3))));
        MatrixView training = ((MatrixView)rows).Slice(200, 3000);
        var options = new FitOptions { Scale = scaling };
        FlagModel quick = NestedPca.Fit(training, [1, 2, 4], options);
        Expect.Below(Error(quick), (1.01 * Error(NestedPca.Fit(WithOnes(training), [1, 2, 4], options))) + 1e-7);
        Assert.Equal(Error(quick), Error(FlagModel.Load(new MemoryStream(Fits.Bytes(quick.Save)))));

        double Error(FlagModel model) => Math.Sqrt(Enumerable.Range(0, 200).Average(index =>
        {
            double[] row = [.. rows.Row(index).Select((value, j) => (index + j) % 5 == 0 ? double.NaN : value)];
            model.Impute(row, row);
            return row.Select((value, j) => Math.Pow(value - rows[index, j], 2)).Sum();
        }));
    }

    [Fact]
    public void EveryMethodCanBeWarmedUpAndNoResultChanges()
    {
        double[,] rows = Generate.Sample("wine");
        byte[] before = Fits.Bytes(RobustPca.Fit(rows).Save);
        Warmup.Run(Enum.GetValues<Method>());
        Assert.Equal(before, Fits.Bytes(RobustPca.Fit(rows).Save));
        Expect.Refused("99", () => Warmup.Run((Method)99));
    }

    private static Samples WithOnes(MatrixView rows) =>
        new(rows) { Weights = Enumerable.Repeat(1.0, rows.Rows).ToArray() };
}
