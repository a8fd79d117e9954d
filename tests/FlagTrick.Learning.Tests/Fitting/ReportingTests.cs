namespace FlagTrick.Learning.Tests.Fitting;

// What a fit says of itself must be so.
public class ReportingTests
{
    [Fact]
    public void WhitenedLdaMeasuresItsResidual()
    {
        double[] residuals =
        [
            .. Enumerable.Range(0, 8).Select(seed =>
                Lda.Fit<int>(new Random(seed).Classes(90, 12, 6, out int[] labels), labels, [1, 2, 4]).Result.Residual),
        ];
        Assert.All(residuals, residual => Assert.InRange(residual, 0, 1e-13));
        Assert.Contains(residuals, residual => residual > 0);
    }

    [Fact]
    public void TheSeedChoosesTheRowsThatSetTheThreshold()
    {
        // Whitening so many features makes a row costly enough for the threshold to come from a sample.
        double[,] rows = new Random(1).Gaussian(12_000, 300);
        Assert.Equal(Threshold(1), Threshold(1));
        Assert.NotEqual(Threshold(1), Threshold(2), 1e-7);

        double Threshold(int seed) =>
            NestedPca.Fit(
                rows, [1], Fits.On(BackendKind.Managed) with { Scale = Scaling.Whiten, Solve = new() { Seed = seed } })
                .Threshold;
    }

    [Fact]
    public void TheSeedChoosesTheRowsThatWeighTheLevels()
    {
        var random = new Random(2);
        double[,] rows = random.Gaussian(8000, 3);
        int[] labels = [.. Enumerable.Range(0, 8000).Select(row => rows[row, 0] + random.Normal() > 0 ? 1 : 0)];
        Assert.Equal(Weights(1), Weights(1));
        Assert.NotEqual(Weights(1), Weights(2));

        double[] Weights(int seed) =>
            FlagClassifier.Fit<int>(rows, labels, [1, 2], new() { Fit = new() { Solve = new() { Seed = seed } } })
                .Weights.ToArray();
    }

    [Fact]
    public void AMedianThatRunsOutOfStepsIsNamedInTheWarning()
    {
        var result = new SolveResult { Stop = StopReason.IterationLimit, SupportedDimensions = 1 };
        FitWarning warning = Assert.Single(FitWarning.About(result, new Signature(3, [1]), centerIsUnfinished: true));
        Assert.Equal((FitWarningKind.NotConverged, "Center"), (warning.Kind, warning.Message.Subject));
    }

    [Fact]
    public void LongRowsAreServedWithoutAllocatingOrAPool()
    {
        double[,] rows = new Random(3).Classes(40, 900, 2, out int[] labels);
        FlagClassifier<int> classifier = FlagClassifier.Fit<int>(rows, labels);
        float[] row = [.. rows.Row(0).Select(value => (float)value)];
        classifier.Predict(row);
        Expect.NoAllocation(() => classifier.Predict(row));

        // A pool would hand this thread's buffer to whoever rents next.
        using (var scratch = new Scratch<double>(default, 5000))
        {
            scratch.Take(5000).Fill(Math.PI);
        }

        Assert.DoesNotContain(Math.PI, System.Buffers.ArrayPool<double>.Shared.Rent(5000));
    }
}
