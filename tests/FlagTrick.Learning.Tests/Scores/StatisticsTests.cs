namespace FlagTrick.Learning.Tests.Scores;

public class StatisticsTests
{
    public static TheoryData<string> Linear => [.. Fits.Linear.Except(["adapt"])];

    // Whatever the covariance of the coordinates, the mean of T2 over the rows that gave it is the dimension.
    [Theory]
    [MemberData(nameof(Linear))]
    public void T2AveragesItsDimensionOverTheTrainingRows(string name)
    {
        double[,] rows = new Random(1).Classes(300, 7, 4, out int[] labels);
        FlagModel model = FlagModel.Load(new MemoryStream(Fits.Bytes(Fits.Fit(name, rows, labels, [1, 3]).Save)));
        (double[] t2, double[] q) = (new double[600], new double[600]);
        model.Statistics(rows, t2, q);
        Expect.Close(1, t2.Where((_, index) => index % 2 == 0).Average(), 1e-6);
        Expect.Close(3, t2.Where((_, index) => index % 2 == 1).Average(), 1e-6);
        Assert.All(q.Chunk(2), pair => Expect.Below(pair[1], pair[0]));
    }

    [Theory]
    [InlineData("pca")]
    [InlineData("robust")]
    [InlineData("outliers")]
    public void QIsTheSquaredResidualFromEachLevel(string name)
    {
        double[,] rows = new Random(2).Rows(200, 7);
        FlagModel model = Fits.Fit(name, rows, [], [1, 3]);
        double[] row = rows.Row(5), coordinates = model.Embed(rows.Pick([5])), near = new double[7];
        (double[] t2, double[] q) = (new double[2], new double[2]);
        model.Statistics(row, t2, q);
        for (int level = 0; level < 2; level++)
        {
            model.Reconstruct(coordinates.AsSpan(0, model.Signature.Dimensions[level]), near);
            double residual = Enumerable.Range(0, 7).Sum(j => Math.Pow((row[j] - near[j]) / model.Scale[j], 2));
            Expect.Close(residual, q[level], 1e-10);
        }
    }

    [Fact]
    public void ModelsThatLackThemSayWhy()
    {
        double[,] rows = new Random(3).Rows(50, 4);
        FlagModel old = FlagModel.Load(
            Files.ReleasedFilesTests.Files.First(path => path.EndsWith("pca.flag", StringComparison.Ordinal)));
        FlagModel curved = KernelEmbedding.Fit(rows);
        foreach ((FlagModel model, string cause) in new[] { (old, "fit it again"), (curved, "not linear") })
        {
            double[] values = new double[model.Signature.Dimensions.Length];
            Expect.Refused<NotSupportedException>(cause, () => model.Statistics(rows.Row(0), values, values));
        }
    }
}
