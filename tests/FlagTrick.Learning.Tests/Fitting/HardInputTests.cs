namespace FlagTrick.Learning.Tests.Fitting;

public class HardInputTests
{
    public static TheoryData<string, BackendKind> All => Backends.Cross(Fits.All);

    // Two views of too little rank are refused by name instead.
    public static TheoryData<string, BackendKind> OneView => Backends.Cross([.. Fits.All.Except(["pls", "cca"])]);

    public static TheoryData<string, BackendKind> Supervised =>
        Backends.Cross(["lda", "lda-raw", "kernel-lda", "fisher"]);

    public static TheoryData<BackendKind> Kinds => Backends.All;

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void AValueThatIsNotFiniteIsNamedByRowAndColumn(string name, BackendKind kind)
    {
        FitOptions options = Fits.On(kind);
        double[,] rows = new Random(1).Classes(30, 5, 2, out int[] labels);
        foreach (double value in name is "complete" or "lowrank" or "outliers"
            ? [double.NegativeInfinity]
                : new[] { double.NaN, double.PositiveInfinity })
        {
            rows[17, 3] = value;
            Expect.Refused("at row 17, column 3", () => Fits.Fit(name, rows, labels, options: options));
            Expect.Refused("at row 17, column 3", () =>
                Fits.Fit(name, rows, labels, options: options with { Center = Centering.None }));
        }

        Expect.Refused("", () => Fits.Fit(name, new double[0, 5], []));
    }

    [SkippableTheory]
    [MemberData(nameof(OneView))]
    public void TooLittleRankGivesAFullBasisAndIsReported(string name, BackendKind kind)
    {
        var random = new Random(2);
        double[,] plane = random.Classes(24, 2, 2, out int[] labels);
        double[][,] cases =
        [
            plane.Times(random.Gaussian(2, 8)),
            plane.Times(random.Gaussian(2, 60)),
            Dense.Create(24, 8, (i, j) => j < 2 ? plane[i, j] : 0.1),
            Dense.Create(24, 8, (_, _) => 0.1),
        ];
        foreach (double[,] rows in cases)
        {
            FlagModel model = Fits.Fit(name, rows, labels, [1, 4], Fits.On(kind));
            Assert.Equal(4, model.Signature.Dimension);
            Expect.Orthonormal(model.Basis, model.Signature.Features);
            Assert.All<double>(
                [.. model.Embed(rows), .. model.Scores(rows), model.Threshold, model.Result.Objective],
                value => Assert.True(double.IsFinite(value)));

            // A trace ratio need not take its directions from the data's span or outside it.
            if (name is "pca" or "robust" or "angular" or "complete" or "lda" or "pca-whitened" or "adapt")
            {
                Assert.Equal(rows == cases[3] ? 0 : 2, model.Result.SupportedDimensions);
            }
            else if (Fits.Linear.Contains(name))
            {
                Assert.InRange(model.Result.SupportedDimensions, 0, 2);
            }
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Supervised))]
    public void DegenerateClassesAreRegularisedOrNamed(string name, BackendKind kind)
    {
        FitOptions options = Fits.On(kind);
        var random = new Random(3);
        double[,] rows = random.Classes(20, 4, 2, out int[] labels);
        Expect.Refused("only one class", () => Fits.Fit(name, rows, new int[20], options: options));

        // With no scatter within classes, the first coordinate must still tell them apart.
        double[,] points = random.Gaussian(2, 4).Pick(labels);
        double[] coordinates = Fits.Fit(name, points, labels, options: options).Embed(points);
        Assert.True(Math.Abs(coordinates[0] - coordinates[2]) > 0.1);

        labels[7] = 2;
        Assert.True(Fits.Fit(name, rows, labels, options: options).Result.Converged);
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void RepeatedEigenvaluesTerminate(string name, BackendKind kind)
    {
        double[,] rows = Dense.Create(24, 6, (i, j) => i / 2 % 6 == j ? 1 - (2 * (i % 2)) : 0);
        FlagModel model = Fits.Fit(
            name, rows, [.. Enumerable.Range(0, 24).Select(row => row / 12)], [1, 3], Fits.On(kind));
        Assert.True(model.Result.Converged, $"{model.Result}");
        Expect.Orthonormal(model.Basis, model.Signature.Features);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void AKernelOfRepeatedRowsEmbedsThemAtTheirDistance(BackendKind kind)
    {
        double[,] rows =
        {
            { 0, 0 },
            { 3, 4 },
            { 0, 0 },
            { 3, 4 },
        };
        FlagModel model = KernelEmbedding.Fit(rows, [1, 2], Fits.On(kind) with { Width = 5 });
        double half = Math.Sqrt(2 - (2 * Math.Exp(-0.5))) / 2;
        Expect.Close([half, 0, -half, 0, half, 0, -half, 0], model.Embed(rows), 1e-12);
        Assert.Equal(1, model.Result.SupportedDimensions);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void TwoHundredThreadsWithSmallStacksGetTheSerialResults(BackendKind kind)
    {
        double[,] rows = new Random(4).Classes(60, 8, 3, out int[] labels);
        FitOptions options = Fits.On(kind);
        double[][] expected = [.. Fits.All.Select(name => Fits.Fit(name, rows, labels, options: options).Scores(rows))];
        var errors = new Exception?[200];
        Thread[] threads =
        [
            .. errors.Select(
                (_, index) =>
                    new Thread(
                        () =>
                            errors[index] = Record.Exception(() =>
                                Expect.Close(
                                    expected[index % expected.Length],
                                    Fits.Fit(Fits.All[index % expected.Length], rows, labels, options: options)
                                        .Scores(rows),
                                    1e-9)),
                        256 * 1024)),
        ];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.All(errors, Assert.Null);
    }

    [Theory]
    [InlineData("pca")]
    [InlineData("robust")]
    [InlineData("angular")]
    [InlineData("complete")]
    [InlineData("lda")]
    [InlineData("lda-raw")]
    [InlineData("slow")]
    public void ManyRowsFormNoSquare(string name)
    {
        double[,] rows = new Random(7).Classes(20_000, 4, 3, out int[] labels);
        var options = new FitOptions { Workspace = new() { MaxBytes = 8 << 20 } };
        Assert.True(Fits.Fit(name, rows, labels, options: options).Result.Converged);
    }

    [Fact]
    public void AFitWhoseMedianWasCutShortHasNotConverged()
    {
        double[,] rows = new Random(8).Rows(40, 5);
        var options = new FitOptions { Center = Centering.Median, Solve = new() { TimeLimit = TimeSpan.Zero } };
        Assert.Equal(StopReason.TimeLimit, NestedPca.Fit(rows, [1], options).Result.Stop);
    }

    [Fact]
    public void AQuadraticMethodRefusesAtOnceAndNamesTheAlternative()
    {
        double[,] rows = new Random(5).Gaussian(100_000, 2);
        Expect.Refused<InsufficientMemoryException>(
            "nearest-neighbour graph", () => SpectralClustering.Fit(rows, options: new() { MedianWidth = true }));
        Expect.Refused<InsufficientMemoryException>("landmarks", () => KernelEmbedding.Fit(rows));
        Assert.True(KernelEmbedding.Fit(rows, [1, 2], new FitOptions { Landmarks = 20 }).Result.Converged);
    }

    [Theory]
    [InlineData("pca")]
    [InlineData("robust")]
    [InlineData("lda")]
    [InlineData("complete")]
    public void ACancelledFitStillGivesAValidModel(string name)
    {
        int[] labels = [.. Enumerable.Range(0, 40).Select(row => row % 3)];
        double[,] rows = new Random(6).Gaussian(40, 700).Plus(new Random(7).Gaussian(3, 700).Pick(labels));
        FlagModel model = Fits.Fit(
            name, rows, labels, options: new FitOptions { Solve = new() { Cancellation = new(canceled: true) } });
        Assert.Equal(name == "lda" ? StopReason.ToleranceReached : StopReason.Cancelled, model.Result.Stop);
        Expect.Orthonormal(model.Basis, 700);
    }
}
