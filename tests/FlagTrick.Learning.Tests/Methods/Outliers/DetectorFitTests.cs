namespace FlagTrick.Learning.Tests.Methods.Outliers;

public class DetectorFitTests
{
    [Fact]
    public void WeightsDecideWhichRowsAreTheMajority()
    {
        double[,] sensors = new Random(1).Sensors(600);
        double[,] rows = Dense.Create(600, 6, (i, j) => sensors[i, j] + (i < 200 && j == 0 ? 100 : 0));
        FlagModel plain = OutlierDetector.Fit(rows);
        Assert.True(plain.Flags(rows.Row(0)));
        foreach (double light in new[] { 0, 0.05 })
        {
            double[] weights = [.. Enumerable.Range(0, 600).Select(row => row < 200 ? 1 : light)];
            FlagModel weighted = OutlierDetector.Fit(new Samples(rows) { Weights = weights });
            Assert.InRange(weighted.ShareFlagged(rows), 2 / 3.0, 0.69);
            Assert.True(weighted.Flags(rows.Row(599)));
        }
    }

    [Fact]
    public void AWarmStartTakesNoMoreStepsAndSurvivesChangedRows()
    {
        var random = new Random(2);
        FlagModel first = OutlierDetector.Fit(random.Sensors(2000));
        double[,] next = random.Sensors(2000);
        FlagModel warm = OutlierDetector.Fit(next, options: new() { WarmStart = first });
        Assert.InRange(warm.Result.Iterations, 1, OutlierDetector.Fit(next).Result.Iterations - 1);

        FlagModel moved = OutlierDetector.Fit(random.Gaussian(2000, 6), options: new() { WarmStart = first });
        Assert.InRange(moved.ShareFlagged(random.Gaussian(4000, 6)), 0.002, 0.025);
    }

    [Fact]
    public void LimitsStopItWithAUsableModel()
    {
        double[,] rows = Cases.Read("sentinel");
        foreach ((SolveOptions limits, StopReason reason) in new (SolveOptions, StopReason)[]
        {
            (new() { MaxIterations = 1 }, StopReason.IterationLimit),
            (new() { TimeLimit = TimeSpan.FromTicks(1) }, StopReason.TimeLimit),
            (new() { Cancellation = new CancellationToken(true) }, StopReason.Cancelled),
        })
        {
            FlagModel model = OutlierDetector.Fit(rows, options: new() { Solve = limits });
            Assert.Equal(reason, model.Result.Stop);
            Assert.True(model.Flags(rows.Row(rows.Height() - 1)));
        }
    }

    [Fact]
    public void ThreadsAndSourcesGiveTheSameBits()
    {
        double[,] rows = new Random(3).Rows(12_000, 40);
        byte[] expected = Fits.Bytes(OutlierDetector.Fit(rows).Save);
        Assert.Equal(
            expected, Fits.Bytes(OutlierDetector.Fit(rows, options: new() { Workspace = new() { Threads = 3 } }).Save));
        Assert.Equal(expected, Fits.Bytes(OutlierDetector.Fit(new Samples(new Blocks(rows, [700, 31]))).Save));
    }

    [Fact]
    public void ASortedTableIsSampledThroughout()
    {
        var random = new Random(4);
        FlagModel model = OutlierDetector.Fit(Dense.Create(60_000, 2, (i, j) => j == 0 ? i : random.Normal()));
        Assert.False(model.Flags([2000, 0]) || model.Flags([58_000, 0]));
    }

    [Fact]
    public void ItStoresNoTrainingRowAndDoesNotGrowWithThem()
    {
        var random = new Random(5);
        double[,] rows = random.Sensors(200);
        FlagModel model = OutlierDetector.Fit(rows);
        byte[] file = Fits.Bytes(model.Save);
        Assert.InRange(Fits.Bytes(OutlierDetector.Fit(random.Sensors(50_000)).Save).Length, 0, file.Length + 1000);
        using var archive = new System.IO.Compression.ZipArchive(new MemoryStream(file));
        using var contents = new MemoryStream();
        foreach (var entry in archive.Entries)
        {
            using Stream stream = entry.Open();
            stream.CopyTo(contents);
        }

        Assert.DoesNotContain(
            rows.Flat().Concat(model.Embed(rows)),
            value => contents.ToArray().AsSpan().IndexOf(BitConverter.GetBytes(value)) >= 0);
    }

    [Fact]
    public void ScoringAllocatesNothingEvenWithHoles()
    {
        FlagModel model = OutlierDetector.Fit(new Random(6).Rows(400, 300));
        double[] row = new double[300], shares = new double[300];
        double[] t2 = new double[model.Signature.Dimensions.Length], q = new double[t2.Length];
        float[] single = new float[300];
        (row[7], single[7]) = (double.NaN, float.NaN);
        Expect.NoAllocation(() =>
        {
            model.PValue(model.Score(row) + model.Score(single));
            model.Explain(row, shares);
            model.Statistics(row, t2, q);
        });
    }

    [Fact]
    public void BadInputIsNamed()
    {
        double[,] rows = new Random(7).Sensors(50);
        FlagModel model = OutlierDetector.Fit(rows);
        Expect.Refused("Infinity", () => model.Score([50, 50, double.PositiveInfinity, 50, 50, 50]));
        Expect.Refused("no observed cell", () => model.Score(Enumerable.Repeat(double.NaN, 6).ToArray()));
        Expect.Refused("rows", () => OutlierDetector.Fit(rows.Pick([0])));
        rows[41, 3] = double.PositiveInfinity;
        Expect.Refused("row 41", () => OutlierDetector.Fit(rows));
    }
}
