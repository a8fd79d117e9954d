using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace FlagTrick;

/// <summary>
/// Reports a fit to any listener of the meter or the activity source "FlagTrick". A fit within a fit, such as a
/// classifier's fold, is part of the outer one.
/// </summary>
internal ref struct FitTelemetry
{
    private const string Name = "FlagTrick";

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);

    private static readonly Histogram<double> Durations = Meter.CreateHistogram(
        "flagtrick.fit.duration",
        "s",
        "How long a fit took.",
        advice: new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries = [1e-4, 1e-3, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100],
        });

    private static readonly Histogram<int> Iterations =
        Meter.CreateHistogram<int>(
            "flagtrick.fit.iterations", "{iteration}", "How many iterations a fit's solver took.");

    [ThreadStatic]
    private static int depth;

    private readonly Method method;
    private readonly bool reports;
    private readonly long started;
    private readonly Activity? activity;
    private SolveResult? result;
    private string? errorType;

    public FitTelemetry(Method method, Samples samples)
    {
        this.method = method;
        reports = depth == 0 && (Durations.Enabled || Iterations.Enabled || Source.HasListeners());
        if (reports)
        {
            started = Stopwatch.GetTimestamp();
            activity = Source.StartActivity("flagtrick.fit")
                ?.SetTag("flagtrick.rows", samples.Source is null ? samples.Count : null)
                .SetTag("flagtrick.features", samples.Features);
        }

        depth++;
    }

    /// <summary>Until it is disposed, this thread's fits are not reported.</summary>
    public static FitTelemetry Silence()
    {
        depth++;
        return default;
    }

    /// <summary>Runs the fit, and notes the type of any exception.</summary>
    public TResult Run<TFit, TResult>(TFit fit, in FitRequest request)
        where TFit : IRowsFit<TResult>
    {
        try
        {
            return TimedFit.Run<TFit, TResult>(fit, request);
        }
        catch (Exception error)
        {
            errorType = error.GetType().FullName;
            throw;
        }
    }

    public SolveResult Finish(SolveResult found) => (result = found).Value;

    public FlagModel Finish(FlagModel model)
    {
        result = model.Result;
        return model;
    }

    /// <summary>A fit that was not finished has thrown.</summary>
    public readonly void Dispose()
    {
        depth--;
        if (reports)
        {
            Report();
        }
    }

    private readonly void Report()
    {
        KeyValuePair<string, object?> name = new("flagtrick.method", EnumNames.Of(method));
        KeyValuePair<string, object?> stop =
            new("flagtrick.stop", result is { } ended ? EnumNames.Of(ended.Stop) : "error");
        KeyValuePair<string, object?> error = new("error.type", result is null ? errorType ?? "_OTHER" : null);
        Durations.Record(
            Stopwatch.GetElapsedTime(started).TotalSeconds, result is null ? [name, stop, error] : [name, stop]);
        if (result is { Iterations: int count })
        {
            Iterations.Record(count, name, stop);
        }

        activity?.SetTag(name.Key, name.Value).SetTag(stop.Key, stop.Value).SetTag(error.Key, error.Value)
            .SetTag("flagtrick.iterations", result?.Iterations)
            .SetStatus(result is null ? ActivityStatusCode.Error : ActivityStatusCode.Unset)
            .Dispose();
    }
}
