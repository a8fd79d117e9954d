namespace FlagTrick.Learning.Tests.Streaming;

public class ArrivingDataTests
{
    [Theory]
    [InlineData(0, 1e-9)]
    [InlineData(1e8, 1e-6)]
    public void MergedAccumulatorsEqualTheFitInMemory(double offset, double tolerance) => Expect.ForAll(6, random =>
        {
            double[,] rows = random.Classes(200, 7, 3, out int[] labels).Map(value => value + offset);
            int split = random.Next(200);
            (var first, var second) = (new ScatterAccumulator(7, 3), new ScatterAccumulator(7, 3));
            first.Add(new Samples(((MatrixView)rows).Slice(0, split)) { Labels = labels.AsSpan(0, split) });
            for (int row = split; row < 200; row++)
            {
                second.Add(rows.Row(row), labels[row]);
            }

            first.Merge(second);
            Assert.Equal(200, first.Weight);
            foreach (Scaling scale in Enum.GetValues<Scaling>())
            {
                var options = new FitOptions { Scale = scale };
                Compare(NestedPca.Fit(rows, [1, 3], options), first.FitPca([1, 3], options));
                Compare(Lda.Fit<int>(rows, labels, [1, 3], options), first.FitLda([1, 3], options));
            }

            void Compare(FlagModel expected, FlagModel model)
            {
                Expect.Close(expected.Result.Objective, model.Result.Objective, tolerance);
                Expect.Close(expected.Embed(rows), model.Embed(rows), 1e4 * tolerance);
                Expect.Close(
                    3 * Math.Sqrt(expected.Scores(rows).Average(score => score * score)),
                    model.Threshold,
                    1e4 * tolerance);
            }
        });

    [Fact]
    public void ForgettingIsWeightingAndABadRowChangesNothing()
    {
        double[,] rows = new Random(1).Rows(60, 5);
        var accumulator = new ScatterAccumulator(5);
        Expect.Refused<InvalidOperationException>("no rows", () => accumulator.FitPca());
        accumulator.Add(((MatrixView)rows).Slice(0, 30));
        accumulator.Forget(0.25);
        accumulator.Add(((MatrixView)rows).Slice(30, 30));
        Expect.Refused("NaN at index 1", () => accumulator.Add([0, double.NaN, 0, 0, 0]));
        Expect.Refused("row 1, column 0", () => accumulator.Add(Dense.Create(2, 5, (i, _) => i == 1 ? double.NaN : 9)));
        double[] weights = [.. Enumerable.Range(0, 60).Select(row => row < 30 ? 0.25 : 1)];
        Expect.Close(
            NestedPca.Fit(new Samples(rows) { Weights = weights }).Result.Objective,
            accumulator.FitPca().Result.Objective,
            1e-12);
        double[] row = rows.Row(0);
        Expect.NoAllocation(() => accumulator.Add(row));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    public void TheTrackerFollowsARotatingFlagAmongOutliersAndRecoversFromAJump(double hidden)
    {
        const int Features = 30;
        var random = new Random(2);
        var signature = new Signature(Features, [1, 3]);
        using var tracker = new RobustTracker(signature, memory: 1000);
        using Workspace workspace = Backends.Open();
        double[] deviations = [6, 1.5, 1.2];
        for (int regime = 0; regime < 2; regime++)
        {
            double[,] frame = random.Frame(6, Features);
            for (int step = 1; step <= 20000; step++)
            {
                double angle = 2e-5 * step;
                double[,] flag = Dense.Create(3, Features, (i, j) =>
                    (Math.Cos(angle) * frame[i, j]) + (Math.Sin(angle) * frame[3 + i, j]));
                double[,] point =
                    random.Next(10) == 0
                        ? random.Gaussian(1, Features).Map(value => 20 * value)
                        : Dense
                            .Create(1, 3, (_, k) => deviations[k] * random.Normal())
                            .Times(flag)
                            .Plus(random.Gaussian(1, Features), 0.02);
                tracker.Update(point.Map(value => random.NextDouble() < hidden ? double.NaN : value + 7).Flat());
                if (step >= 8000 && step % 1000 == 0)
                {
                    Expect.Below(
                        FlagGeometry.Distance(signature, flag.Flat(), tracker.ToModel().Basis, workspace), 0.1);
                }
            }
        }
    }

    [Fact]
    public void AWeightThatWouldOverflowTheTotalIsRefused()
    {
        var accumulator = new ScatterAccumulator(2);
        Expect.Refused("from 0 to 1e100", () => accumulator.Add([0, 0], weight: 1e308));
        Assert.Equal(0, accumulator.Weight);
    }

    [Fact]
    public void TheTrackerAllocatesNothingAndItsModelsDoNotChange()
    {
        double[,] rows = new Random(3).Rows(300, 12);
        var tracker = new RobustTracker(new Signature(12, [1, 2]));
        tracker.Update(rows);
        FlagModel model = tracker.ToModel();
        byte[] saved = Fits.Bytes(model.Save);
        Expect.Refused("In row 1", () => tracker.Update(Dense.Create(2, 12, (i, _) => i == 1 ? double.NaN : 9)));
        Assert.Equal(saved, Fits.Bytes(tracker.ToModel().Save));

        rows[5, 5] = double.NaN;
        Assert.Equal(300, tracker.Count);
        Expect.NoAllocation(() => tracker.Update(rows));
        tracker.Dispose();
        Assert.Equal(saved, Fits.Bytes(model.Save));
        Assert.True(model.Score(rows.Row(5)) > 0);
        Assert.Throws<ObjectDisposedException>(() => tracker.Update(rows));
    }
}
