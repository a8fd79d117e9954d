namespace FlagTrick.Learning.Tests.Methods.Outliers;

public class ThresholdTests
{
    private static readonly int[] Counts = [30, 100, 1000, 20_000], Widths = [2, 6, 40];

    public static IEnumerable<object[]> Shapes =>
        from count in Counts
        from features in Widths
        from causes in Enumerable.Range(0, 2)
        select new object[] { count, features, 3 * causes };

    [Theory]
    [MemberData(nameof(Shapes))]
    [InlineData(30, 300, 3)]
    [InlineData(1000, 200, 3)]
    [InlineData(100_000, 8, 3)]
    public void FalseAlarmsOnFreshRowsKeepToTheRate(int count, int features, int causes)
    {
        var random = new Random(count + features + causes);
        double[,] loadings = random.Gaussian(causes, features);
        double[,] Draw(int rows) => causes == 0
            ? random.Gaussian(rows, features)
            : random.Gaussian(rows, causes).Times(loadings).Plus(random.Gaussian(rows, features), 0.3);

        // One fit to a few rows may flag nothing by chance, so the mean of several is held to the rate.
        bool isShort = count < 1000;
        FlagModel[] models = [.. Enumerable.Range(0, isShort ? 12 : 1).Select(_ => OutlierDetector.Fit(Draw(count)))];
        double[,] fresh = Draw(features > 100 || isShort ? 3000 : 10_000);

        double Share(double rate) => models.Average(model => model.WithFalseAlarmRate(rate).ShareFlagged(fresh));
        Assert.InRange(Share(0.1), count < 100 ? 0.002 : 0.05, 0.2);
        if (count >= 100)
        {
            Assert.InRange(Share(0.01), isShort ? 0.001 : 0.005, 0.02);
            return;
        }

        // Thirty rows cannot show one in a hundred, so the threshold errs high. It must still flag gross faults.
        Expect.Below(Share(0.01), 0.02);
        Assert.InRange(models.Average(model => model.ShareFlagged(fresh.Map(cell => 10 * cell))), 0.5, 1);
    }

    [Fact]
    public void PValuesOfOrdinaryRowsAreUniform()
    {
        var random = new Random(1);
        FlagModel model = OutlierDetector.Fit(random.Sensors(5000));
        double[] values = [.. model.Scores(random.Sensors(5000)).Select(model.PValue).Order()];
        Expect.Close([.. Enumerable.Range(0, 5000).Select(rank => rank / 5000.0)], values, 0.05);
        Assert.Equal((1, 0), (model.PValue(0), model.PValue(double.PositiveInfinity)));
    }

    [Fact]
    public void TheRateCanBeSetAtTheFitOrAfterIt()
    {
        double[,] rows = new Random(2).Sensors(500);
        FlagModel usual = OutlierDetector.Fit(rows);
        FlagModel strict = OutlierDetector.Fit(rows, options: new() { FalseAlarmRate = 1e-4 });
        Expect.Close(0.01, usual.FalseAlarmRate, 1e-9);
        Expect.Close(1e-4, strict.FalseAlarmRate, 1e-9);
        Assert.Equal(strict.Threshold, usual.WithFalseAlarmRate(1e-4).Threshold);
        Expect.Refused("FalseAlarmRate", () => OutlierDetector.Fit(rows, options: new() { FalseAlarmRate = 1 }));
        Expect.Refused<NotSupportedException>("OutlierDetector", () => NestedPca.Fit(rows).PValue(1));
    }

    [Theory]
    [InlineData("outliers")]
    [InlineData("robust")]
    [InlineData("pca")]
    public void OutliersThatTieAtTheContaminationCutAreFlagged(string method)
    {
        double[,] sensors = new Random(3).Sensors(400);
        double[,] rows = Dense.Create(400, 6, (i, j) => i < 8 ? 50 + (3 * (j % 2)) : sensors[i, j]);
        FlagModel model = Fits.Fit(method, rows, [], options: new() { Contamination = 0.01 });
        Assert.Equal(8 / 400.0, model.ShareFlagged(rows));
        Assert.True(model.Flags(rows.Row(0)));
    }

    [Fact]
    public void ContaminationFlagsThatShareOfTheTrainingRows()
    {
        double[,] rows = new Random(4).Sensors(20_000);
        Assert.Equal(0.1, OutlierDetector.Fit(rows, options: new() { Contamination = 0.1 }).ShareFlagged(rows));
    }

    [Theory]
    [InlineData("robust")]
    [InlineData("pca")]
    public void RoundingNoiseIsNeverAboveTheThreshold(string method) => Expect.ForAll(10, random =>
    {
        double[,] loadings = random.Gaussian(2, 9);
        double offset = Math.Pow(10, random.Next(6));
        double[,] Draw() => random.Gaussian(300, 2).Times(loadings).Plus(Dense.Create(300, 9, (_, _) => offset), 1);
        foreach (double? contamination in new double?[] { null, 0.1 })
        {
            FlagModel model = Fits.Fit(method, Draw(), [], [2], new() { Contamination = contamination });
            Assert.Equal(0, model.ShareFlagged(Draw()));
        }
    });

    [Theory]
    [InlineData("sentinel", true)]
    [InlineData("idle", true)]
    [InlineData("gap", false)]
    public void RobustPcaNamesTheDetectorWhenItsScoresMislead(string name, bool warns)
    {
        FitWarning? warning = RobustPca.Fit(Cases.Read(name)).Warnings
            .SingleOrDefault(found => found.Kind == FitWarningKind.MisleadingScores);
        Assert.Equal(warns, warning?.ToString().Contains("OutlierDetector", StringComparison.Ordinal) ?? false);
    }
}
