namespace FlagTrick.Learning.Tests.Methods;

public class ShortenTests
{
    private static readonly int[] Levels = [4, 8, 24];
    private static readonly double[,] Digits = Generate.Sample("digits", out _);
    private static readonly double[,] Corpus = Digits.Pick(Enumerable.Range(0, 1797).Where(row => row % 6 > 0));
    private static readonly double[,] Asked = Digits.Pick(Enumerable.Range(0, 300).Select(row => 6 * row));
    private static readonly FlagModel Model = EmbeddingShortener.Fit(Corpus, Levels);

    [Fact]
    public void NewQueriesKeepMoreNeighborsThanUnderPcaAndTheReportSaysSo()
    {
        FlagModel pca = NestedPca.Fit(Corpus, Levels, new() { Center = Centering.None });
        Expect.Below(Recall(pca, 4) + 0.015, Recall(Model, 4));
        Assert.Equal(Recall(Model, 8), Model.Recall[1], 0.05);
        Assert.Equal(Recall(pca, 8), Model.PcaRecall[1], 0.05);
    }

    [Fact]
    public void NoLevelIsWorseThanPca() => Expect.ForAll(4, random =>
    {
        double[,] rows = random.Rows(random.Next(100, 400), 12);
        FlagModel model =
            EmbeddingShortener.Fit(rows, [2, 5, 11], options: new() { Solve = new() { MaxIterations = 20 } });
        Assert.All([0, 1, 2], level => Assert.True(model.Recall[level] >= model.PcaRecall[level]));
        Expect.Orthonormal(model.Basis, 12);
    });

    [Fact]
    public void ALevelThatGivesWayIsPcasOwnSubspace()
    {
        FlagModel poor = NestedPca.Fit(new Random(1).Gaussian(100, 64), Levels);
        FlagModel model = EmbeddingShortener.Fit(
            Corpus, Levels, options: new() { WarmStart = poor, Solve = new() { MaxIterations = 1 } });
        Assert.Equal("0", model.Choices["trainedLevels"]);
        Assert.Equal(
            Recall(NestedPca.Fit(Corpus, Levels, new() { Center = Centering.None }), 8), Recall(model, 8), 0.03);
    }

    [Fact]
    public void LabelsAndMatchesDrawTheRightRowsTogether()
    {
        // The label is in a direction of little variance, which a plain fit drops.
        var random = new Random(3);
        double[,] rows = Dense.Create(900, 12, (i, j) => j == 11 ? 0.3 * ((i % 2) - 0.5) : random.NextDouble() - 0.5);
        double[,] queries = Dense.Create(900, 12, (i, j) => j < 6 ? random.NextDouble() - 0.5 : rows[i, j]);
        int[] numbers = [.. Enumerable.Range(0, 900)];
        var labelled = new Samples(rows) { Labels = Array.ConvertAll(numbers, row => row % 2) };
        Expect.Below(
            0.5, Share(EmbeddingShortener.Fit(labelled, [4]), 11) - Share(EmbeddingShortener.Fit(rows, [4]), 11));
        Expect.Below(3.5, Share(EmbeddingShortener.Fit(rows, [4], queries, new() { Matches = numbers }), 6));

        static double Share(FlagModel model, int first) =>
            model.Basis.ToArray().Where((_, index) => index % 12 >= first).Sum(entry => entry * entry);
    }

    [Fact]
    public void UnitCoordinatesAreAScaledPrefixAndSurviveAFile()
    {
        FlagModel loaded = FlagModel.Load(new MemoryStream(Fits.Bytes(Model.Save)));
        double[] row = Asked.Row(0), whole = new double[24], unit = new double[8];
        Model.Transform(row, whole);
        Expect.NoAllocation(() => loaded.TransformUnit(row, unit));
        Expect.Close([.. whole[..8].Select(value => value / Dense.Norm(whole[..8]))], unit, 1e-14);
        Assert.Equal(Model.Recall.ToArray(), loaded.Recall.ToArray());
        loaded.TransformUnit(new double[64], unit);
        Assert.Equal(new double[8], unit);
    }

    [Fact]
    public void HalvesAndThreadsGiveTheSameModel()
    {
        Half[][] halves = [.. Enumerable.Range(0, 300).Select(row => Array.ConvertAll(Asked.Row(row), x => (Half)x))];
        float[][] floats = Array.ConvertAll(halves, row => Array.ConvertAll(row, x => (float)x));
        Assert.Equal(
            EmbeddingShortener.Fit(floats, Levels).Basis.ToArray(),
            EmbeddingShortener.Fit(halves, Levels, options: new() { Workspace = new() { Threads = 3 } })
                .Basis.ToArray());
    }

    [Fact]
    public void ZerosCopiesAndFewRowsGetAnAnswer()
    {
        double[,] untidy = Dense.Create(400, 64, (i, j) => i % 5 == 0 ? 0 : Corpus[i % 3, j]);
        Assert.All(
            EmbeddingShortener.Fit(untidy, Levels).Basis.ToArray(), value => Assert.True(double.IsFinite(value)));
        Assert.True(EmbeddingShortener.Fit(Corpus.Pick(Enumerable.Range(0, 30)), Levels).Recall.IsEmpty);
    }

    [Fact]
    public void BadInputNamesItsCause()
    {
        Expect.Refused("not zero", () => EmbeddingShortener.Fit(new double[200, 64], Levels));
        Expect.Refused("47 columns", () => EmbeddingShortener.Fit(Corpus, Levels, new double[3, 47]));
        Expect.Refused(
            "1497", () => EmbeddingShortener.Fit(Corpus, Levels, Asked.Pick([0]), new() { Matches = [1497] }));
    }

    private static double Recall(FlagModel model, int size)
    {
        double[] stored = new double[1497 * size], asked = new double[300 * size];
        model.Transform(Corpus, stored);
        model.Transform(Asked, asked);
        return Nearest(Asked, Corpus).Zip(Nearest(asked.Shaped(size), stored.Shaped(size)))
            .Average(pair => pair.First.Intersect(pair.Second).Count() / 10.0);
    }

    private static IEnumerable<int[]> Nearest(double[,] queries, double[,] rows)
    {
        double[,] products = queries.Times(rows.Transposed());
        double[] lengths = [.. Enumerable.Range(0, rows.Height()).Select(row => Dense.Norm(rows.Row(row)))];
        return Enumerable.Range(0, queries.Height()).Select(query =>
            Enumerable.Range(0, lengths.Length).OrderBy(row => -products[query, row] / lengths[row]).Take(10)
                .ToArray());
    }
}
