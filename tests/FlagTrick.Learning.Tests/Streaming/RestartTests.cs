using FlagTrick.Learning.Tests.Files;

namespace FlagTrick.Learning.Tests.Streaming;

public class RestartTests
{
    [Fact]
    public void ARestoredTrackerContinuesToTheSameBits() => Expect.ForAll(12, random =>
    {
        int features = random.Next(2, 20), cut = random.Next(3) * random.Next(400);
        double[,] whole = random.Rows(900, features);
        double[,] rows = Dense.Create(900, features, (i, j) => j > 0 && random.Next(9) == 0 ? double.NaN : whole[i, j]);
        (double memory, var center) =
            (random.Next(3) == 0 ? double.PositiveInfinity : random.Next(2, 300), (Centering)random.Next(4));
        using RobustTracker tracker = random.Next(2) == 0
            ? new RobustTracker(random.Levels(features), memory, center)
            : RobustTracker.FromModel(
                NestedPca.Fit(whole, options: new() { Scale = Scaling.Standard }), memory, center);
        tracker.Update(((MatrixView)rows).Slice(0, cut));
        using RobustTracker restored = RobustTracker.Load(new MemoryStream(Fits.Bytes(tracker.Save)));
        double[] scores = new double[900 - cut];
        tracker.Update(((MatrixView)rows).Slice(cut, scores.Length), scores);
        Assert.Equal(scores, Enumerable.Range(cut, scores.Length).Select(row => restored.Update(rows.Row(row))));
        Assert.Equal(Fits.Bytes(tracker.ToModel().Save), Fits.Bytes(restored.ToModel().Save));
    });

    [Fact]
    public void ARestoredAccumulatorContinuesToTheSameBits()
    {
        double[,] rows = new Random(1).Classes(40, 5, 3, out int[] labels).Map(value => (float)value);
        var accumulator = new ScatterAccumulator(5, classes: 4);
        accumulator.Add(new Samples(rows) { Labels = labels });
        accumulator.Forget(0.7);
        ScatterAccumulator restored = ScatterAccumulator.Load(new MemoryStream(Fits.Bytes(accumulator.Save)));
        accumulator.Add(rows.Row(3), label: 3, weight: 2);
        restored.Add(Array.ConvertAll(rows.Row(3), value => (float)value), label: 3, weight: 2);
        Assert.Equal(Fits.Bytes(accumulator.FitLda().Save), Fits.Bytes(restored.FitLda().Save));
    }

    [Fact]
    public void ATrackerStartsWhereItsModelIsAndThenFollowsTheRows()
    {
        var random = new Random(2);
        double[,] rows = random.Rows(600, 8).Map(value => 50 + value), moved =
            random.Rows(3000, 8).Map(value => 50 + value);
        var options =
            new FitOptions { Scale = Scaling.Standard, FeatureNames = [.. "abcdefgh".Select(name => $"{name}")] };
        FlagModel model = RobustPca.Fit(rows, [1, 3], options);
        using RobustTracker tracker = RobustTracker.FromModel(model, memory: 300);
        Assert.Equal((model.Threshold, "h"), (tracker.ToModel().Threshold, tracker.ToModel().FeatureNames[7]));
        Expect.Close(model.Score(rows.Row(0)), tracker.Update(rows.Row(0)), 1e-10);
        tracker.Update(((MatrixView)rows).Slice(1, 20));
        Expect.SameFlag(model.Signature, model.Basis, tracker.ToModel().Basis, 0.1);
        tracker.Update(moved);
        Expect.Below(tracker.ToModel().Score(moved).Average(), 0.7 * model.Score(moved).Average());
        Expect.Refused(
            "linear", () => RobustTracker.FromModel(KernelEmbedding.Fit(rows.Pick(Enumerable.Range(0, 30)))));
    }

    [Fact]
    public void AFileOfAnotherKindOrWithAMissingOrShortArrayIsRefused()
    {
        using var tracker = new RobustTracker(new Signature(4, [1, 2]));
        tracker.Update(new Random(3).Rows(70, 4));
        byte[] file = Fits.Bytes(tracker.Save);
        Expect.Refused<InvalidDataException>("saved tracker", () => FlagModel.Load(new MemoryStream(file)));
        Expect.Refused<InvalidDataException>("an accumulator", () => ScatterAccumulator.Load(new MemoryStream(file)));
        Expect.Refused<InvalidDataException>(
            "a tracker", () => RobustTracker.Load(new MemoryStream(Fits.Bytes(tracker.ToModel().Save))));
        string[] names = [];
        DamagedModels.Rewrite(file, entries => names = [.. entries.Keys]);
        Assert.All(names, name =>
        {
            Refused(DamagedModels.Rewrite(file, entries => entries.Remove(name)));
            Refused(DamagedModels.Rewrite(file, entries => entries[name] = entries[name][..^8]));
        });

        static void Refused(byte[] damaged) =>
            Assert.Throws<InvalidDataException>(() => RobustTracker.Load(new MemoryStream(damaged)));
    }
}
