namespace FlagTrick.Learning.Tests.Methods.Monitor;

// What a monitor flags, and what it leaves alone, on streams whose faults are planted.
public class AlarmTests
{
    private const int History = 5000, Lead = 300;

    public static IEnumerable<object[]> Streams =>
        from coefficient in new[] { 0, 0.5, 0.9, 0.99 }
        from gaps in new[] { 0, 0.1 }
        select new object[] { coefficient, gaps };

    [Theory]
    [MemberData(nameof(Streams))]
    public void FalseAlarmsAverageNearTheirRate(double coefficient, double gaps)
    {
        double share = Enumerable.Range(0, 8).Average(seed =>
        {
            var random = new Random(seed);
            double[,] rows = random.Autoregressive(2 * History, 1 << (seed % 4), coefficient).WithGaps(random, gaps);
            return StreamMonitor.Fit(rows.Part(0, History)).AlarmShare(rows.Part(History, History));
        });

        Assert.InRange(share, 0.002, 0.03);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(8, 0)]
    [InlineData(32, 0)]
    [InlineData(1, 0.1)]
    [InlineData(8, 0.1)]
    [InlineData(32, 0.1)]
    public void ASmallStepAndAStuckSensorStayFlagged(int features, double gaps)
    {
        var random = new Random(features);
        FlagModel model = StreamMonitor.Fit(random.Gaussian(History, features).WithGaps(random, gaps));
        double[,] rows = random.Gaussian(Lead + 1000, features);

        Assert.InRange(
            model.AlarmShare(rows.Changed(0, Lead, (_, cell) => cell + 1.5).WithGaps(random, gaps), Lead), 0.9, 1);
        Assert.InRange(model.AlarmShare(rows.Changed(0, Lead, (_, _) => 0.1).WithGaps(random, gaps), Lead), 0.9, 1);
    }

    [Theory]
    [InlineData("spike", AlarmKind.Spike)]
    [InlineData("shift", AlarmKind.Shift)]
    [InlineData("louder", AlarmKind.Spread)]
    [InlineData("quieter", AlarmKind.Spread)]
    [InlineData("stuck", AlarmKind.Stuck)]
    [InlineData("uncoupled", AlarmKind.Relation)]
    [InlineData("forgetful", AlarmKind.Relation)]
    public void AnAlarmNamesItsFeatureAndItsKind(string fault, AlarmKind kind)
    {
        // Features 0 and 1 are white noise, 2 to 4 move together, and 5 follows its own past.
        var random = new Random(2);
        double[,] noise =
            random.Gaussian(History + Lead + 300, 7), slow = random.Autoregressive(noise.Height(), 1, 0.98);
        double[,] all = Dense.Create(noise.Height(), 6, (i, j) =>
            j < 2 ? noise[i, j] : j < 5 ? noise[i, 6] + (0.2 * noise[i, j]) : slow[i, 0]);
        int feature = fault switch { "uncoupled" => 3, "forgetful" => 5, _ => 1 };
        double[,] rows = all.Part(History, Lead + 300).Changed(feature, Lead, (row, cell) => fault switch
        {
            "spike" => row % 100 == 0 ? 12 : cell,
            "shift" => cell + 2,
            "louder" => 3 * cell,
            "quieter" => 0.05 * cell,
            "stuck" => 0.3,
            _ => random.Normal(),
        });
        var state = new MonitorState(StreamMonitor.Fit(all.Part(0, History)));
        double[] shares = new double[6];
        List<(AlarmKind Kind, int Feature)> causes = [];
        for (int row = 0; row < rows.Height(); row++)
        {
            state.Update(rows.Row(row));
            AlarmKind found = state.Explain(shares);
            Expect.Close(1, shares.Sum(), 1e-12);
            Assert.Equal(state.IsAlarm, found != AlarmKind.None);
            if (fault == "spike" ? row >= Lead && row % 100 == 0 : row >= Lead + 100)
            {
                causes.Add((found, Array.IndexOf(shares, shares.Max())));
            }
        }

        Assert.InRange(causes.Count(cause => cause == (kind, feature)), 0.8 * causes.Count, causes.Count);
    }

    [Fact]
    public void UnitsDoNotMatter() => Expect.ForAll(10, random =>
    {
        double[,] rows = random.Autoregressive(900, random.Next(1, 12), random.NextDouble()).WithGaps(random, 0.02);
        double[] units = [.. Enumerable.Range(0, rows.Width()).Select(_ => Math.Pow(10, random.Next(-100, 100)))];
        double[,] other = Dense.Create(900, rows.Width(), (i, j) => (rows[i, j] + 50) * units[j]);

        Expect.Close(
            StreamMonitor.Fit(rows.Part(0, 700)).Follow(rows.Part(700, 200)),
            StreamMonitor.Fit(other.Part(0, 700)).Follow(other.Part(700, 200)),
            1e-5);
    });

    [Fact]
    public void ConstantAndBinaryColumnsAreQuietUntilTheyMisbehave()
    {
        var random = new Random(3);
        double[,] rows = random.Gaussian(2 * History, 4)
            .Changed(1, 0, (_, _) => 7)
            .Changed(2, 0, (_, cell) => cell > 1 ? 1 : 0)
            .Changed(3, 0, (row, _) => row / 150 % 2);
        FlagModel model = StreamMonitor.Fit(rows.Part(0, History));
        double[,] later = rows.Part(History, History);

        Expect.Below(model.AlarmShare(later), 0.03);
        Assert.InRange(model.AlarmShare(later.Part(0, 600).Changed(1, Lead, (_, _) => 8), Lead), 0.9, 1);
        Assert.InRange(model.AlarmShare(later.Part(0, 900).Changed(2, Lead, (_, _) => 1), Lead), 0.8, 1);
    }

    [Theory]
    [InlineData(1e300)]
    [InlineData(double.NaN)]
    public void OneHugeOrMissingValueLeavesNoTrace(double value)
    {
        var random = new Random(4);
        double[,] rows = random.Autoregressive(History + 1000, 5, 0.9);
        FlagModel model =
            StreamMonitor.Fit(rows.Part(0, History).Changed(2, 0, (row, cell) => row == 70 ? value : cell));
        double[,] clean = rows.Part(History, 1000);
        double[] scores = model.Follow(clean.Changed(2, 0, (row, cell) => row == Lead ? value : cell));

        Assert.Equal(value > 0, scores[Lead] > model.Threshold);
        Assert.All(scores, score => Assert.True(double.IsFinite(score)));
        Expect.Close(model.Follow(clean).AsSpan(Lead + 100), scores.AsSpan(Lead + 100), 0.15);
        Expect.Close(StreamMonitor.Fit(rows.Part(0, History)).Threshold, model.Threshold, 0.1);
    }

    [Theory]
    [InlineData(0, 1000)]
    [InlineData(History, 5000)]
    public void ADriftIsFollowedIfTheHistoryShowsItOrItIsSlow(int first, double rowsForDeviation)
    {
        var random = new Random(5);
        double[,] rows = random.Gaussian(3 * History, 4)
            .Changed(0, first, (row, cell) => cell + ((row - first) / rowsForDeviation));

        Expect.Below(StreamMonitor.Fit(rows.Part(0, History)).AlarmShare(rows.Part(History, 2 * History)), 0.03);
    }

    [Fact]
    public void FaultsInTheHistoryDoNotHideTheNextOne()
    {
        var random = new Random(6);
        double[,] history = random.Gaussian(History, 4).Changed(0, 2000, (row, cell) => row < 2200 ? cell + 8 : cell);
        FlagModel model = StreamMonitor.Fit(history);

        Assert.InRange(int.Parse(model.Choices["cutRows"], null), 200, 600);
        double[,] rows = random.Gaussian(Lead + 1000, 4).Changed(0, Lead, (_, cell) => cell + 1.5);
        Assert.InRange(model.AlarmShare(rows, Lead), 0.9, 1);
    }

    [Theory]
    [InlineData(100, 0, 0.05)]
    [InlineData(double.PositiveInfinity, 0.99, 1)]
    public void MemorySetsWhetherAStepBecomesNormal(double memory, double least, double most)
    {
        var random = new Random(7);
        FlagModel model = StreamMonitor.Fit(random.Gaussian(History, 3), options: new() { Memory = memory });
        double[,] rows = random.Gaussian(20_000, 3).Changed(0, Lead, (_, cell) => cell + 3);

        Assert.InRange(model.AlarmShare(rows, 15_000), least, most);
    }

    [Fact]
    public void AnAcceptedLevelIsNormalAndTheOldOneAFault()
    {
        var random = new Random(8);
        FlagModel model = StreamMonitor.Fit(
            random.Autoregressive(History, 3, 0.5), options: new() { Memory = double.PositiveInfinity });
        var state = new MonitorState(model);
        double Share(double step)
        {
            double[] scores = new double[1500];
            state.Update(random.Autoregressive(1500, 3, 0.5).Changed(0, 0, (_, cell) => cell + step), scores);
            return scores.Average(score => score > model.Threshold ? 1.0 : 0);
        }

        Assert.InRange(Share(40), 0.99, 1);
        state.Accept();
        Expect.Below(Share(40), 0.05);
        Assert.InRange(Share(0), 0.99, 1);
    }

    [Fact]
    public void TheRateSetsTheShareOfFalseAlarms()
    {
        var random = new Random(9);
        FlagModel model = StreamMonitor.Fit(random.Gaussian(4 * History, 4), options: new() { FalseAlarmRate = 0.1 });
        double[,] rows = random.Gaussian(4 * History, 4);

        Assert.InRange(model.AlarmShare(rows), 0.04, 0.15);
        Expect.Below(model.WithFalseAlarmRate(1e-4).AlarmShare(rows), 1e-3);
    }

    [Fact]
    public void InterleavedStreamsAreLearnedApart()
    {
        var random = new Random(10);
        double[][,] machines = [random.Autoregressive(3000, 3, 0.98), random.Autoregressive(3000, 3, 0.98)];
        double[,] mixed = Dense.Create(6000, 3, (i, j) => machines[i % 2][i / 2, j]);
        FlagModel model = StreamMonitor.Fit(
            new Samples(mixed) { Labels = [.. Enumerable.Range(0, 6000).Select(row => 7 * (row % 2))] });

        // Only a model that knows each row's own past sees that these rows have none.
        double[,] white = random.Gaussian(500, 3);
        Assert.Equal("2", model.Choices["streams"]);
        Assert.InRange(model.AlarmShare(white), 0.9, 1);
        Expect.Below(model.AlarmShare(random.Autoregressive(3000, 3, 0.98)), 0.04);
    }

    [Fact]
    public void TheDetectorWarnsOfASeriesButNotOfSortedClasses()
    {
        var random = new Random(11);
        double[,] classes = random.Classes(900, 6, 3, out int[] labels);
        static bool Warns(double[,] rows) => OutlierDetector.Fit(rows).Warnings.Any(
            warning => warning.Kind == FitWarningKind.SerialRows && warning.ToString().Contains(nameof(StreamMonitor)));

        Assert.True(Warns(random.Autoregressive(900, 6, 0.9)));
        Assert.False(Warns(classes.Pick(Enumerable.Range(0, 900).OrderBy(row => labels[row]))));
        Assert.All(
            ["iris", "wine", "breast", "digits", "haystack"], name => Assert.False(Warns(Generate.Sample(name))));
    }
}
