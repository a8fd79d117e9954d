namespace FlagTrick.Learning.Tests.Methods;

public class SparseTests
{
    [Theory]
    [InlineData("pca")]
    [InlineData("robust")]
    [InlineData("angular")]
    [InlineData("pca-whitened")]
    [InlineData("lda")]
    public void SparseAndDenseRowsGiveTheSameModel(string name) => Expect.ForAll(4, random =>
    {
        double[,] rows = Counts(random, random.Next(60, 120), random.Next(8, 40));
        int[] labels = [.. Enumerable.Range(0, rows.Height()).Select(row => row % 4)];
        double[] weights = random.Next(2) == 0 ? [] : [.. labels.Select(_ => (double)random.Next(4))];
        var options = new FitOptions
        {
            Center = (Centering)random.Next(4),
            Scale = random.Next(2) == 0 ? Scaling.Standard : Scaling.Automatic,
        };
        var stored = new Csr(rows);
        Samples samples = random.Next(2) == 0 ? stored.View : stored.Singles;
        FlagModel dense = Fits.Fit(name, new Samples(rows) { Weights = weights }, labels, [1, 3], options);
        FlagModel sparse = Fits.Fit(name, samples with { Weights = weights }, labels, [1, 3], options);
        Expect.Close(dense.Result.Objective, sparse.Result.Objective, 1e-9);
        Expect.Close(dense.Center, sparse.Center, 1e-7);
        Expect.Close(dense.ExplainedVariance, sparse.ExplainedVariance, 1e-4);
        Expect.Close(dense.Threshold, sparse.Threshold, 1e-4);
    });

    [Theory]
    [InlineData("pca")]
    [InlineData("lda")]
    [InlineData("complete")]
    [InlineData("lowrank")]
    [InlineData("outliers")]
    [InlineData("kernel")]
    public void SparseRowsAreServedAsDenseOnesWithNoAllocation(string name)
    {
        double[,] rows = Counts(new Random(1), 50, 12);
        var stored = new Csr(rows);
        rows = name == "complete" ? rows.Map(value => value == 0 ? double.NaN : value) : rows;
        FlagModel model = Fits.Fit(name, rows, [.. Enumerable.Range(0, 50).Select(row => row % 3)]);
        double[] coordinates = new double[100], scores = new double[50];
        Expect.NoAllocation(() =>
        {
            model.Transform(stored.View, coordinates);
            model.Score(stored.View, scores);
        });
        Expect.Close(model.Embed(rows), coordinates, 1e-9);
        Expect.Close(model.Scores(rows), scores, 1e-9);
    }

    [Fact]
    public void AColumnFarFromZeroKeepsItsDigits()
    {
        var random = new Random(2);
        double[,] counts = Counts(random, 80, 10);
        double[,] rows = Dense.Create(80, 10, (i, j) => j == 4 ? 1e9 + random.Normal() : counts[i, j]);
        var stored = new Csr(rows);
        FlagModel dense = NestedPca.Fit(rows, [2]), sparse = NestedPca.Fit(stored.View, [2]);
        Expect.Close(dense.Result.Objective, sparse.Result.Objective, 1e-9);
        double[] scores = new double[80];
        sparse.Score(stored.View, scores);
        Expect.Close(dense.Scores(rows), scores, 1e-5);
    }

    // So many entries start from a solve in floats, and so flat a spectrum makes that restart.
    [Fact]
    public void ManyEntriesReachTheObjectiveOfDoublesOnAnyThreads()
    {
        var random = new Random(3);
        var stored = new Csr(
            [.. Enumerable.Range(0, 9000).Select(_ =>
                Enumerable.Range(0, 60).Select(band => ((band * 20) + random.Next(20), random.NextDouble()))
                    .ToArray())],
            1200);
        FlagModel exact = NestedPca.Fit(stored.View, [2], new() { Solve = new() { DoublePrecision = true } });
        FlagModel one = NestedPca.Fit(stored.View, [2], new() { Workspace = new() { Threads = 1 } });
        FlagModel two = NestedPca.Fit(stored.View, [2], new() { Workspace = new() { Threads = 2 } });
        Expect.Close(exact.Result.Objective, one.Result.Objective, 1e-11);
        Expect.SameFlag(exact.Signature, exact.Basis, one.Basis, 1e-4);
        Assert.Equal(one.Basis, two.Basis);
    }

    [Fact]
    public void UnsortedAndRepeatedEntriesAreAddedUp()
    {
        var untidy = new Csr([[(2, 1), (0, 5), (2, 3)], [], [(1, 2), (1, -2), (3, 7)], [(3, 1), (1, 6)]], 4);
        double[,] rows = new double[] { 5, 0, 4, 0, 0, 0, 0, 0, 0, 0, 0, 7, 0, 6, 0, 1 }.Shaped(4);
        FlagModel model = NestedPca.Fit(untidy.View, [2]);
        Expect.Close(NestedPca.Fit(rows, [2]).Result.Objective, model.Result.Objective, 1e-12);
        double[] scores = new double[4];
        model.Score(untidy.View, scores);
        Expect.Close(model.Scores(rows), scores, 1e-12);
        Expect.Refused("two values", () => MatrixCompletion.Fit(untidy.View, [1]));
    }

    [Theory]
    [InlineData(4, 1, "Row 1 has an entry in column 4")]
    [InlineData(-1, 1, "Row 1 has an entry in column -1")]
    [InlineData(2, double.PositiveInfinity, "row 1, column 2")]
    public void AFaultyEntryIsNamed(int column, double value, string cause)
    {
        var faulty = new Csr([[(0, 1), (3, 2)], [(1, 1), (column, value)], [(2, 5)]], 4);
        Assert.All(
            ["pca", "robust", "complete", "kernel"],
            name => Expect.Refused(cause, () => Fits.Fit(name, faulty.View, [], [1])));
        Expect.Refused(cause, () => NestedPca.Fit(new Random(1).Rows(9, 4)).Score(faulty.View, new double[3]));
    }

    [Fact]
    public void FaultyStartsAreNamed()
    {
        Expect.Refused("rowStarts", () => _ = new SparseView(new double[2], [0, 1], [0, 2, 1], 3));
        Expect.Refused("rowStarts", () => _ = new SparseView(new double[2], [0, 1], [0, 3], 3));
        Expect.Refused("columnIndices", () => _ = new SparseView(new double[2], [0], [0, 1], 3));
    }

    [Fact]
    public void AMethodThatNeedsDenseRowsSaysHowMuchMemoryThatTakes()
    {
        var huge = new Csr([1, 2], [0, 7], [0, .. Enumerable.Repeat(2, 1_000_000)], 1_000_000);
        Expect.Refused<InsufficientMemoryException>("8,000,000 MB", () => LowRankPlusSparse.Fit(huge.View, [1]));
        Expect.Refused<InsufficientMemoryException>("8,000,000 MB", () => OutlierDetector.Fit(huge.View));
    }

    [Fact]
    public void PredictsPlantedRatingsAndServesAUserWithNone()
    {
        var random = new Random(4);
        double[][] users = [.. random.Gaussian(2000, 3).Flat().Chunk(3)], films =
            [.. random.Gaussian(600, 3).Flat().Chunk(3)];
        double Rating(int user, int film) => 3 + Dense.Dot(users[user], films[film]);
        var stored = new Csr(
            [.. Enumerable.Range(0, 2000).Select(user => Enumerable.Range(0, 600)
                .Where(_ => user > 0 && random.Next(20) == 0)
                .Select(film => (film, Rating(user, film) + (0.1 * random.Normal()))).ToArray())],
            600);
        FlagModel model = FlagModel.Load(new MemoryStream(Fits.Bytes(MatrixCompletion.Fit(stored.View).Save)));
        double[] filled = new double[100 * 600];
        model.Impute(stored.View.Slice(0, 100), filled);
        Assert.Equal(model.Center, filled.AsSpan(0, 600));
        double[] errors = [.. filled.Select((value, cell) => value - Rating(cell / 600, cell % 600)).Skip(600)];
        Expect.Below(Dense.Norm(errors) / Math.Sqrt(errors.Length), 0.1);
    }

    // Whole numbers, so that floats hold them exactly. Each of four topics favours some columns.
    private static double[,] Counts(Random random, int rows, int columns) => Dense.Create(rows, columns, (i, j) =>
        j == i % columns || random.Next(j % 4 == i % 4 ? 2 : 7) == 0 ? random.Next(1, 4 + (3 * (j % 4))) : 0);
}
