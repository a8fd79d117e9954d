namespace FlagTrick.Learning.Tests.Streaming;

public class TrackerAlarmTests
{
    [Fact]
    public void OnlyTheBlipsOfAConstantStreamAreFlagged()
    {
        double[,] rows = Dense.Create(700, 3, (i, j) => (i, j) switch { (400, 1) => 11, (500, 2) => 300, _ => 5 + j });
        (double Score, bool IsOutlier)[] verdicts = Track(rows);

        Assert.Equal([400, 500], Enumerable.Range(0, 700).Where(row => verdicts[row].IsOutlier));
        Assert.InRange(verdicts[500].Score, 290, 295);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(30)]
    public void ASurgeAlongTheMainAxisHasTheTopScore(int features)
    {
        var random = new Random(features);
        double[] level = [.. Enumerable.Range(0, 1000).Select(row => row == 600 ? 30 : random.Normal())];
        (double Score, bool IsOutlier)[] verdicts =
            Track(Dense.Create(1000, features, (i, _) => 50 + level[i] + (0.1 * random.Normal())));

        Assert.Equal((verdicts.Max(each => each.Score), true), verdicts[600]);
        Assert.InRange(verdicts.Count(each => each.IsOutlier), 1, 50);
    }

    [Theory]
    [InlineData(1, 50)]
    [InlineData(6, 50)]
    [InlineData(6, 333)]
    public void ARestoredTrackerGivesTheSameVerdicts(int features, int cut)
    {
        double[,] rows = new Random(2).Gaussian(700, features).Changed(0, 0, (row, cell) => row == 650 ? 99 : cell);
        using RobustTracker tracker = RobustTracker.ForFeatures(features);
        tracker.FeatureNames = [.. Enumerable.Range(0, features).Select(feature => $"x{feature}")];
        tracker.Update(rows.Part(0, cut));
        using RobustTracker restored = RobustTracker.Load(new MemoryStream(Fits.Bytes(tracker.Save)));

        Assert.Equal(Track(rows)[cut..], Track(rows.Part(cut, 700 - cut), restored));
        Assert.Equal(tracker.FeatureNames, restored.FeatureNames);
        double[] row = rows.Row(0);
        Expect.NoAllocation(() =>
        {
            for (int repeat = 0; repeat < 101; repeat++)
            {
                restored.Update(row);
            }
        });
    }

    private static (double Score, bool IsOutlier)[] Track(double[,] rows, RobustTracker? given = null)
    {
        using RobustTracker fresh = RobustTracker.ForFeatures(rows.Width());
        RobustTracker tracker = given ?? fresh;
        return
        [
            .. Enumerable.Range(0, rows.Height()).Select(row =>
            {
                tracker.Update(rows.Row(row));
                return (tracker.AlarmScore, tracker.IsOutlier);
            }),
        ];
    }
}
