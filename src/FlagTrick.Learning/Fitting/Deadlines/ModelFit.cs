using System.Diagnostics;

namespace FlagTrick;

/// <summary>The fit of one model, from a request.</summary>
internal readonly struct ModelFit : IRowsFit<FlagModel>
{
    public static FlagModel Run(in FitRequest request)
    {
        using var telemetry = new FitTelemetry(request.Method.Method, request.Samples);
        return telemetry.Finish(telemetry.Run<ModelFit, FlagModel>(default, request));
    }

    public FlagModel Fit(in FitRequest request, bool isSample)
    {
        (FlagMethod method, FitOptions options) = (request.Method, request.Options);
        long started = Stopwatch.GetTimestamp();
        Samples samples = request.Samples.Peers.Exist ? request.Samples : method.Admit(request.Samples, options);
        ReadOnlySpan<int> dimensions =
            request.Dimensions.IsEmpty ? method.LevelsFor(samples, request.Target, options) : request.Dimensions;
        options = (request with { Spent = request.Spent + Stopwatch.GetElapsedTime(started) }).RemainingOptions;
        return Fitter.Create(method.Method, samples, dimensions, options, request.Classes, request.Graphs)
            .Fit(samples, request.Target);
    }

    public SolveResult ResultOf(FlagModel fitted) => fitted.Result;

    public FlagModel Finish(FlagModel fitted, in FitRequest request, ReadOnlySpan<int> chosen, StopReason stop) =>
        new(request.Method.Extend(fitted.Contents, request, chosen)
            .Sampled(chosen.Length, request.Samples.Count, stop));
}
