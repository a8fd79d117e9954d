namespace FlagTrick.Learning.Tests.Methods.Outliers;

public class DetectionTests
{
    [Theory]
    [InlineData("sentinel")]
    [InlineData("along")]
    [InlineData("idle")]
    public void TheBadLastRowIsFirstAndFlagged(string name)
    {
        double[,] rows = Cases.Read(name);
        FlagModel model = OutlierDetector.Fit(rows);
        int last = rows.Height() - 1;
        Assert.Equal(last, model.Ranked(rows)[0]);
        Assert.True(model.Flags(rows.Row(last)));
        int[] ordinary = [.. Enumerable.Range(0, last).Where(row => rows[row, 0] != 0)];
        Expect.Below(model.ShareFlagged(rows.Pick(ordinary)), 0.06);
    }

    [Fact]
    public void IdleRowsAreOrdinary() => Assert.False(OutlierDetector.Fit(Cases.Read("idle")).Flags(new double[6]));

    [Fact]
    public void FewWideRowsDoNotMakeEveryNewRowAnOutlier() =>
        Expect.Below(OutlierDetector.Fit(Cases.Read("few")).ShareFlagged(Cases.Read("few-new")), 0.039);

    [Fact]
    public void RareCategoriesDoNotHideFaults()
    {
        double[,] rows = Cases.Read("onehot");
        Assert.InRange(OutlierDetector.Fit(rows).Ranked(rows)[..20].Count(row => row >= rows.Height() - 5), 4, 5);
    }

    [Fact]
    public void TheTenOtherDigitsRankFirst()
    {
        double[,] rows = Generate.Sample("digits-outliers", out string[] labels);
        int[] ranked = OutlierDetector.Fit(rows).Ranked(rows);
        Assert.All(ranked[..10], row => Assert.NotEqual(labels[ranked[^1]], labels[row]));
    }

    [Fact]
    public void ARowWithAHoleScoresAlikeAloneOrInABatch()
    {
        FlagModel model = OutlierDetector.Fit(Cases.Read("gap"));
        double[,] rows = Cases.Read("gap-new");
        double[] scores = model.Scores(rows), filled = new double[6];
        for (int row = 0; row < scores.Length; row++)
        {
            Assert.Equal(scores[row], model.Score(rows.Row(row)));
            model.Impute(rows.Row(row), filled);
            Assert.InRange(filled[2], 37, 63);
        }

        Expect.Below(model.ShareFlagged(rows), 0.04);
        double[] faulty = [50, 58, double.NaN, 50, 50, 50];
        Assert.True(model.Flags(faulty));
        Assert.Equal(1, model.Culprit(faulty));
    }

    [Fact]
    public void ASpikeInAQuietFeatureIsFlaggedAndNamed() => Expect.ForAll(10, random =>
    {
        int features = random.Next(3, 80), quiet = random.Next(features);
        double[,] Draw(int count) => Dense.Create(count, features, (_, j) => random.Normal() * (j == quiet ? 1e-3 : 9));
        FlagModel model = OutlierDetector.Fit(Draw(random.Next(200, 1500)));
        double[] row = Draw(1).Flat();
        row[quiet] = 0.04;
        Assert.True(model.Flags(row));
        Assert.Equal(quiet, model.Culprit(row));
    });

    [Theory]
    [InlineData(0, 1e-9)]
    [InlineData(1e-9, 2e-9)]
    [InlineData(0.1, 0.2)]
    [InlineData(5e11, 5.0001e11)]
    public void AConstantThatMovesIsFlaggedInAnyUnit(double constant, double moved)
    {
        double[,] sensors = new Random(1).Sensors(300);
        double[,] rows = Dense.Create(300, 7, (i, j) => j < 6 ? sensors[i, j] : constant);
        FlagModel model = OutlierDetector.Fit(rows);
        double[] row = [50, 50, 50, 50, 50, 50, constant];
        Assert.False(model.Flags(row));
        Assert.True(model.Score(Array.ConvertAll(row, cell => (float)cell)) < model.Threshold);
        row[6] = moved;
        Assert.True(model.Flags(row));
        Assert.Equal(6, model.Culprit(row));
    }

    [Fact]
    public void RoundingOfExactlyLowRankRowsIsNoFaultButLeavingThemIs()
    {
        var random = new Random(2);
        double[,] loadings = random.Gaussian(2, 12);
        FlagModel model = OutlierDetector.Fit(random.Gaussian(600, 2).Times(loadings));
        Expect.Below(model.ShareFlagged(random.Gaussian(2000, 2).Times(loadings)), 0.03);
        double[] row = loadings.Row(0);
        Assert.False(model.Flags(row));
        row[3] += 1;
        Assert.True(model.Flags(row));
    }

    [Fact]
    public void OneFeatureIsEnough()
    {
        var random = new Random(3);
        byte[] file = Fits.Bytes(OutlierDetector.Fit(random.Gaussian(500, 1)).Save);
        FlagModel model = FlagModel.Load(new MemoryStream(file));
        Assert.True(model.Flags([5]) && model.Flags([-5]));
        Expect.Below(model.ShareFlagged(random.Gaussian(2000, 1)), 0.03);
        Assert.Equal(0, model.Culprit([5]));
    }

    [Fact]
    public void NoMinorityTiltsTheFlagHoweverLarge() => Expect.ForAll(20, random =>
    {
        double[,] rows = random.Sensors(600);
        int bad = random.Next(1, 240);
        double size = Math.Pow(10, random.Next(2, 250));
        bool isClump = random.Next(2) == 0;
        for (int row = 0; row < bad; row++)
        {
            for (int feature = 0; feature < 6; feature++)
            {
                rows[row, feature] += size * (isClump ? (feature % 2) - 0.5 : random.Normal());
            }
        }

        FlagModel model = OutlierDetector.Fit(rows);
        double[] axis = [.. Enumerable.Range(0, 6).Select(j => model.Basis[j] * model.Scale[j])];
        Assert.InRange(Math.Abs(axis.Sum()) / Math.Sqrt(6 * axis.Sum(value => value * value)), 0.99, 1 + 1e-9);
        Assert.Equal(1, model.ShareFlagged(rows.Pick([.. Enumerable.Range(0, bad)])));
        Expect.Below(model.ShareFlagged(random.Sensors(1000)), 0.04);
    });

    [Theory]
    [InlineData(2, 10)]
    [InlineData(2, 100)]
    [InlineData(3, 30)]
    [InlineData(6, 30)]
    public void ModesOfLikeSizeAreAllOrdinaryAndTheSpaceBetweenThemIsNot(int modes, double separation)
    {
        var random = new Random(4);
        double[,] centers = random.Gaussian(modes, 12);
        double[,] Draw(int count) =>
            Dense.Create(count, 12, (i, j) => random.Normal() + (separation * centers[i % modes, j]));
        FlagModel model = OutlierDetector.Fit(Draw(1200));
        Assert.InRange(model.ShareFlagged(Draw(3000)), 0.003, 0.03);
        double[] between = [.. Enumerable.Range(0, 12).Select(j => separation * (centers[0, j] + centers[1, j]) / 2)];
        Assert.InRange(model.PValue(model.Score(between)), 0, separation > 10 ? 0.01 : 0.5);
    }

    [Fact]
    public void ALargeMinorityIsFlaggedWithAWarning()
    {
        double[,] sensors = new Random(6).Sensors(1000);
        double[,] rows = Dense.Create(1000, 6, (i, j) => sensors[i, j] + (i < 300 && j == 2 ? 30 : 0));
        FlagModel model = OutlierDetector.Fit(rows);
        Assert.InRange(model.ShareFlagged(rows), 0.3, 0.33);
        Assert.Equal(FitWarningKind.ManyOutliers, Assert.Single(model.Warnings).Kind);
    }

    [Fact]
    public void UnitsDoNotMatter() => Expect.ForAll(5, random =>
    {
        double[,] rows = random.Sensors(200);
        double[] units = [.. Enumerable.Range(0, 6).Select(_ => Math.ScaleB(1, random.Next(-300, 300)))];
        double[,] converted = Dense.Create(200, 6, (i, j) => rows[i, j] * units[j]);
        Expect.Close(OutlierDetector.Fit(rows).Scores(rows), OutlierDetector.Fit(converted).Scores(converted), 1e-9);
    });

    [Fact]
    public void RowsThatAreAllAlikeFlagOnlyAnother()
    {
        FlagModel model = OutlierDetector.Fit(Dense.Create(50, 3, (_, j) => j + 0.1));
        Assert.False(model.Flags([0.1, 1.1, 2.1]));
        Assert.True(model.Flags([0.1, 1.2, 2.1]));
    }

    [Fact]
    public void RepeatedRowsAreNotFlagged()
    {
        double[,] rows = new Random(5).Sensors(8).Pick([.. Enumerable.Range(0, 400).Select(row => row % 8)]);
        FlagModel model = OutlierDetector.Fit(rows);
        Assert.Equal(0, model.ShareFlagged(rows));
        Assert.True(model.Flags([50, 58, 50, 50, 50, 50]));
    }
}
