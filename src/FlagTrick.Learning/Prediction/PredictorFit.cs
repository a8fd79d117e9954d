using System.Diagnostics;

namespace FlagTrick;

/// <summary>
/// The fit of one predictor, from a request whose labels are the classes or whose target is the values.
/// </summary>
internal readonly struct PredictorFit(PredictorOptions options) : IRowsFit<Ensemble>
{
    private const int Slices = 10;

    /// <param name="samples">The rows, with class numbers as their labels if there are classes.</param>
    /// <param name="classes">The number of classes, or 0 for regression.</param>
    /// <param name="values">For regression, each row's value.</param>
    /// <param name="dimensions">The levels.</param>
    /// <param name="options">Everything else.</param>
    /// <param name="started">The timestamp from which the time limit counts.</param>
    public static Ensemble Run(
        Samples samples,
        int classes,
        ReadOnlySpan<double> values,
        ReadOnlySpan<int> dimensions,
        PredictorOptions options,
        long started)
    {
        FlagMethod method = options.Validate(classes);
        using var telemetry = new FitTelemetry(method.Method, samples);
        var request = new FitRequest(method, samples, dimensions, options.Fit)
        {
            Target = new MatrixView(values, values.Length, 1),
            Classes = classes,
            Predicts = true,
            Spent = Stopwatch.GetElapsedTime(started),
        };
        Ensemble ensemble = telemetry.Run<PredictorFit, Ensemble>(new(options), request);
        telemetry.Finish(ensemble.Model);
        return ensemble;
    }

    public Ensemble Fit(in FitRequest request, bool isSample)
    {
        Deadline deadline = request.Deadline;
        Samples samples = options.Weigh(request.Samples, request.Classes).ToDense(request.Options.Workspace.MaxBytes);
        double[] targets = Recycler.Scratch<double>(samples.Count);
        for (int row = 0; row < targets.Length; row++)
        {
            targets[row] = request.Classes > 0 ? samples.Labels[row] : request.Target.Rows.Data[row, 0];
        }

        PredictorOptions own = options with { Fit = request.Options };
        using Workspace workspace = WorkspacePool.Shared.Rent(request.Options.Workspace);
        using Call call = Call.Begin(workspace);
        var taming = new Taming(own, deadline, call.Arena);
        Fitter.RequireUncentered(samples);
        samples = request.Classes > 0 ? samples : taming.DropWildTargets(samples, targets, request.Places);
        samples = options.Tames ? taming.Apply(samples, request.Places) : samples;
        int groups = request.Classes;
        samples = groups > 0 ? samples : samples with { Labels = Slice(targets, out groups) };
        Ensemble fitted =
            new EnsembleFitter(own, groups, request.Classes, deadline).Fit(samples, targets, request.Dimensions);
        bool hasTrend = request.Classes == 0 && !options.IsPlain && options.Tames && fitted.Model.Embedding.IsLinear;
        return taming.Finish(
            fitted, hasTrend ? Trend.Fit(samples, new(fitted.Model, fitted.Training), targets, call.Arena) : null);
    }

    public SolveResult ResultOf(Ensemble fitted) => fitted.Model.Result;

    public Ensemble Finish(Ensemble fitted, in FitRequest request, ReadOnlySpan<int> chosen, StopReason stop) => new(
        new(default(ModelFit).Finish(fitted.Model, request, chosen, stop), fitted.Training),
        fitted.Voters,
        fitted.BallotWeights,
        fitted.Guard,
        fitted.Trend);

    // Ranges of the values stand in for classes, for a flag that separates them.
    private static int[] Slice(double[] values, out int slices)
    {
        double[] distinct = Recycler.Scratch<double>(values.Length);
        values.CopyTo(distinct, 0);
        Array.Sort(distinct);
        int count = 0;
        foreach (double value in distinct)
        {
            if (count == 0 || value != distinct[count - 1])
            {
                distinct[count++] = value;
            }
        }

        if (count < 2)
        {
            throw Require.Error(
                "targets", $"targets holds {count} distinct values, but a regressor needs at least two.");
        }

        slices = Math.Min(count, Math.Clamp(values.Length / 5, 2, Slices));
        double[] firsts = new double[slices - 1];
        for (int slice = 1; slice < slices; slice++)
        {
            firsts[slice - 1] = distinct[(((long)slice * count) + slices - 1) / slices];
        }

        int[] labels = Recycler.Scratch<int>(values.Length);
        for (int row = 0; row < labels.Length; row++)
        {
            foreach (double first in firsts)
            {
                labels[row] += values[row] >= first ? 1 : 0;
            }
        }

        return labels;
    }
}
