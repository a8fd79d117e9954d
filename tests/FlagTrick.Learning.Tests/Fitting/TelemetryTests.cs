using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace FlagTrick.Learning.Tests.Fitting;

// A listener makes every fit of the process allocate, so no other test may run beside these.
[CollectionDefinition(nameof(TelemetryTests), DisableParallelization = true)]
[Collection(nameof(TelemetryTests))]
public sealed class TelemetryTests : IDisposable
{
    private readonly List<(string Name, double Value, string Tags)> measurements = [];
    private readonly List<Activity> activities = [];
    private readonly MeterListener meters = new();
    private readonly ActivityListener tracer;
    private readonly double[,] rows;
    private readonly int[] labels;

    public TelemetryTests()
    {
        rows = new Random(1).Classes(60, 5, 3, out labels);
        meters.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "FlagTrick")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        meters.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Record(instrument, value, tags));
        meters.SetMeasurementEventCallback<int>((instrument, value, tags, _) => Record(instrument, value, tags));
        meters.Start();
        tracer = new()
        {
            ShouldListenTo = source => source.Name == "FlagTrick",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = activities.Add,
        };
        ActivitySource.AddActivityListener(tracer);
    }

    public void Dispose()
    {
        meters.Dispose();
        tracer.Dispose();
    }

    [Fact]
    public void AFitReportsItsDurationIterationsAndStopAndServingNothing()
    {
        FlagModel model = RobustPca.Fit(rows, [1, 2], new() { Solve = new() { MaxIterations = 2 } });
        double[] row = rows.Row(0);
        Expect.NoAllocation(() => model.Score(row));
        Assert.Equal(["flagtrick.fit.duration", "flagtrick.fit.iterations"], measurements.Select(each => each.Name));
        Assert.True(measurements[0].Value > 0);
        Assert.Equal((2, "robust iteration-limit"), (measurements[1].Value, measurements[1].Tags));
        Assert.Equal("60 5 robust iteration-limit 2",
            string.Join(' ', Assert.Single(activities).TagObjects.Select(tag => tag.Value)));
    }

    [Fact]
    public void FoldsAreNoFitsOfTheirOwnAndAFailureIsReported()
    {
        FlagClassifier.Fit(rows, labels);
        Assert.Single(activities);
        Assert.Throws<ArgumentException>(() => NestedPca.Fit(rows.Map(_ => double.NaN)));
        Assert.Equal("pca error System.ArgumentException", measurements[^1].Tags);
        Assert.Equal(ActivityStatusCode.Error, activities[1].Status);
        Assert.Null(Activity.Current);
    }

    private void Record(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags) =>
        measurements.Add((instrument.Name, value, string.Join(' ', tags.ToArray().Select(tag => tag.Value))));
}
