namespace FlagTrick.Learning.Tests.Methods.Monitor;

public class StateTests
{
    private static readonly double[,] Rows = new Random(1).Autoregressive(1500, 5, 0.8);
    private static readonly FlagModel Model = StreamMonitor.Fit(Rows.Part(0, 1200));

    [Fact]
    public void ARestoredStateUnderARestoredModelGoesOnToTheSameBits() => Expect.ForAll(20, random =>
    {
        double[,] rows = random.Autoregressive(700, random.Next(1, 20), random.NextDouble()).WithGaps(random, 0.05);
        FlagModel model = StreamMonitor.Fit(rows.Part(0, 400));
        var state = new MonitorState(model);
        int cut = random.Next(0, 200);
        state.Update(rows.Part(400, cut + 1), new double[cut + 1]);
        if (random.Next(2) == 0)
        {
            state.Accept();
        }

        MonitorState restored = MonitorState.Load(
            FlagModel.Load(new MemoryStream(Fits.Bytes(model.Save))), new MemoryStream(Fits.Bytes(state.Save)));
        Assert.Equal((state.Count, state.IsAlarm), (restored.Count, restored.IsAlarm));
        for (int row = 401 + cut; row < 700; row++)
        {
            Assert.Equal(state.Update(rows.Row(row)), restored.Update(rows.Row(row)));
        }

        Assert.Equal(Fits.Bytes(state.Save), Fits.Bytes(restored.Save));
    });

    [Fact]
    public void AResetStateAndTheModelAloneKnowNoPast()
    {
        var state = new MonitorState(Model);
        double first = state.Update(Rows.Row(1200));
        state.Update(Rows, new double[1500]);
        state.Reset();

        Assert.Equal((first, first, 1), (state.Update(Rows.Row(1200)), Model.Score(Rows.Row(1200)), state.Count));
    }

    [Fact]
    public void ARowAllocatesNothingAndFloatsAgreeWithDoubles()
    {
        (MonitorState wide, MonitorState narrow) = (new(Model), new(Model));
        double[] row = [0.5, double.NaN, -1, 2, 0.25], shares = new double[5];
        float[] floats = Array.ConvertAll(row, cell => (float)cell);

        Assert.Equal((float)wide.Update(row), narrow.Update(floats));
        Expect.NoAllocation(() =>
        {
            wide.Update(row);
            narrow.Update(floats);
            wide.Explain(shares);
            wide.Accept();
            narrow.Reset();
        });
    }

    [Fact]
    public void StatesOnSeveralThreadsShareAModel()
    {
        double[] alone = Model.Follow(Rows);
        Parallel.For(0, 8, _ => Assert.Equal(alone, Model.Follow(Rows)));
    }

    [Fact]
    public void ABadRowChangesNothing()
    {
        var state = new MonitorState(Model);
        state.Update(Rows.Row(0));
        byte[] before = Fits.Bytes(state.Save);

        Expect.Refused("must have 5", () => state.Update(new double[4]));
        Expect.Refused("Infinity", () => state.Update([0, 0, double.PositiveInfinity, 0, 0]));
        Expect.Refused(
            "Infinity", () => state.Update(Rows.Changed(1, 9, (_, _) => double.NegativeInfinity), new double[1500]));
        Assert.Equal(before, Fits.Bytes(state.Save));
    }

    [Fact]
    public void WhatCannotWorkIsRefusedWithItsCause()
    {
        byte[] saved = Fits.Bytes(new MonitorState(Model).Save);

        Expect.Refused("100", () => StreamMonitor.Fit(Rows.Part(0, 99)));
        Expect.Refused("Memory", () => StreamMonitor.Fit(Rows, options: new() { Memory = 3 }));
        Expect.Refused(nameof(StreamMonitor), () => _ = new MonitorState(NestedPca.Fit(Rows)));
        Expect.Refused<InvalidDataException>(
            "not the one", () => MonitorState.Load(StreamMonitor.Fit(Rows), new MemoryStream(saved)));
        Assert.Contains(
            StreamMonitor.Fit(Rows.Part(0, 100)).Warnings, each => each.Kind == FitWarningKind.ShortHistory);
        Assert.Equal(0, MonitorState.Load(Model.WithFalseAlarmRate(0.2), new MemoryStream(saved)).Count);
    }

    [Fact]
    public void ADamagedStateIsRefusedOrWhole() => Expect.ForAll(300, random =>
    {
        var state = new MonitorState(Model);
        state.Update(Rows.Row(3));
        byte[] saved = Fits.Bytes(state.Save), damaged = [.. saved];
        damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
        try
        {
            Assert.Equal(saved, Fits.Bytes(MonitorState.Load(Model, new MemoryStream(damaged)).Save));
        }
        catch (InvalidDataException error)
        {
            Assert.NotEmpty(error.Message);
        }
    });
}
