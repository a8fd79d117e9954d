namespace FlagTrick.Learning.Tests.Models;

public class BatchTests
{
    [Fact]
    public void EveryRowOfABatchGetsTheBitsThatItGetsAlone() => Expect.ForAll(80, random =>
    {
        int features = random.Next(6) == 0 ? random.Next(250, 330) : random.Next(3, 90);
        int last = random.Next(2, Math.Min(features, 80)), count = random.Next(1, 220);
        string name = random.GetItems(["pca", "pca", "lda", "pca-whitened"], 1)[0];
        double[,] training = random.Classes(random.Next(2) == 0 ? 40 : 130, features, 3, out int[] labels);
        FlagModel model = Fits.Fit(name, training, labels, [1, last]);

        // The centre, a row on the flag and a huge one each leave the quick way.
        double[,] rows = random.Gaussian(count, features);
        double[] onFlag = new double[features];
        model.Reconstruct([3.0], onFlag);
        foreach (double[] odd in (double[][])[[.. model.Center], onFlag, [.. onFlag.Select(value => 1e25 * value)]])
        {
            Buffer.BlockCopy(odd, 0, rows, random.Next(count) * features * sizeof(double), features * sizeof(double));
        }

        float[] singles = [.. rows.Flat().Select(value => (float)value)];
        bool isSingle = random.Next(2) == 0;
        rows = isSingle ? rows.Map(value => (float)value) : rows;
        MatrixView view = isSingle ? new MatrixView(singles, count, features) : rows;
        int width = random.Next(1, last + 1);
        (double[] coordinates, double[] scores) = (new double[count * width], new double[count]);
        (float[] singleCoordinates, float[] singleScores) = (new float[count * width], new float[count]);
        model.Transform(view, coordinates);
        model.Transform(view, singleCoordinates);
        model.Score(view, scores);
        model.Score(view, singleScores);
        (double[] alone, float[] singleAlone) = (new double[width], new float[width]);
        for (int row = 0; row < count; row++)
        {
            model.Transform(rows.Row(row), alone);
            model.Transform(singles.AsSpan(row * features, features), singleAlone);
            Assert.Equal(alone, coordinates[(row * width)..((row + 1) * width)]);
            Assert.Equal(singleAlone, singleCoordinates[(row * width)..((row + 1) * width)]);
            Assert.Equal(model.Score(rows.Row(row)), scores[row]);
            Assert.Equal(model.Score(singles.AsSpan(row * features, features)), singleScores[row]);
        }
    });

    [Fact]
    public void WideAndWhitenedScoresAgreeWithTheMeasuredResidual() => Expect.ForAll(40, random =>
    {
        int features = random.Next(40, 150);
        double[,] rows = random.Classes(random.Next(2) == 0 ? features / 2 : 200, features, 3, out int[] labels);
        FlagModel model = Fits.Fit(random.Next(2) == 0 ? "pca" : "lda", rows, labels, [random.Next(2, 39)]);
        float[] row = [.. random.Gaussian(1, features).Flat().Select(value => (float)value)];
        double[] wide = [.. row.Select(value => (double)value)], within = [0], outside = [0];
        model.Statistics(wide, within, outside);
        Expect.Close(Math.Sqrt(outside[0]), model.Score(wide), 1e-11);
        Expect.Close(Math.Sqrt(outside[0]), model.Score(row), 5e-5);
    });

    [Theory]
    [InlineData("pca")]
    [InlineData("complete")]
    [InlineData("outliers")]
    public void ThreadsChangeNothingAndTheFirstBadRowIsNamed(string name)
    {
        double[,] rows = new Random(1).Classes(9000, 60, 3, out int[] labels);
        FlagModel model = Fits.Fit(name, ((MatrixView)rows).Slice(0, 200), labels, [2, 20]);
        rows[4321, 5] = model.AcceptsMissing ? double.NaN : 0;
        using Workspace workspace = Backends.Open(threads: 3);
        (double[] coordinates, double[] scores) = (new double[9000 * 20], new double[9000]);
        model.Transform(rows, coordinates, workspace);
        model.Score(rows, scores, workspace);
        Assert.Equal(model.Embed(rows), coordinates);
        Assert.Equal(model.Scores(rows), scores);
        rows[4321, 5] = 0;
        float[] singleScores = new float[9000];
        Expect.NoAllocation(() =>
        {
            model.Transform(rows, coordinates);
            model.Transform(rows, coordinates, workspace);
            model.Score(rows, singleScores, workspace);
        });

        rows[5000, 1] = rows[8990, 1] = double.PositiveInfinity;
        Expect.Refused("In row 5000", () => model.Score(rows, scores, workspace));
        Expect.Refused("In row 5000", () => model.Transform(rows, coordinates));
        Expect.Refused("row has 59 values", () => model.Score(new double[9000, 59], scores, workspace));
        Expect.Refused("coordinates is 21", () => model.Transform(rows, new double[9000 * 21], workspace));
    }

    [Fact]
    public void TheResultsMayOverwriteTheRows()
    {
        double[,] rows = new Random(2).Gaussian(9000, 60);
        FlagModel model = NestedPca.Fit(rows, [40]);
        double[] cells = rows.Flat();
        using Workspace workspace = Backends.Open(threads: 3);
        model.Transform(new MatrixView(cells, 9000, 60), cells.AsSpan(0, 9000 * 40), workspace);
        Assert.Equal(model.Embed(rows), cells[..(9000 * 40)]);
    }
}
