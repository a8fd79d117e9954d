using System.Diagnostics;

namespace FlagTrick;

/// <summary>A fit that <see cref="TimedFit"/> can run on all of a request's rows, or on some.</summary>
/// <typeparam name="T">What it gives.</typeparam>
internal interface IRowsFit<T>
{
    T Fit(in FitRequest request, bool isSample);

    SolveResult ResultOf(T fitted);

    /// <summary>Turns the fit of a sample into the answer to the whole request, which says how it was made.</summary>
    T Finish(T fitted, in FitRequest request, ReadOnlySpan<int> chosen, StopReason stop);
}

/// <summary>
/// Keeps every fit to its time limit and its cancellation, whatever its method. It fits ever larger samples, and
/// then all the rows, while there is time. The <see cref="Cutoff"/> abandons a fit that runs late, and the one before
/// it is the answer.
/// </summary>
internal static class TimedFit
{
    /// <summary>A table this many times its smallest sample, or less, is tried whole first.</summary>
    private const int SmallTable = SampleLadder.Growth * SampleLadder.Growth;

    public static T Run<TFit, T>(TFit fit, in FitRequest request)
        where TFit : IRowsFit<T>
    {
        using Recycler.Scope scratch = Recycler.OpenFit();
        Deadline deadline = request.Deadline;
        if (!deadline.CanPass || Cutoff.IsArmed)
        {
            return fit.Fit(request, isSample: false);
        }

        if (!FewerRows.CanServe(request) || FewerRows.Least(request) >= FewerRows.Most(request))
        {
            using Cutoff.Scope hurried = Cutoff.Arm(deadline, Overrun.Hurry);
            return fit.Fit(request, isSample: false);
        }

        request.Options.Validate();
        BlockReader.CheckWeights(request.Samples.Weights, request.Samples.Count, 0);

        // Without a limit there is nothing to plan for. A small table's time is mostly fixed costs, which samples would
        // only pay again, so it has half the limit to finish whole.
        bool triesWhole = !deadline.HasPassed
            && (deadline.Limit is null || FewerRows.Total(request) <= (long)SmallTable * FewerRows.Least(request));
        if (triesWhole)
        {
            try
            {
                Deadline first = deadline with { Limit = deadline.Limit / 2 };
                using Cutoff.Scope watched = Cutoff.Arm(first, Overrun.AbandonAfterGrace);
                return fit.Fit(request, isSample: false);
            }
            catch (CutoffException)
            {
                // A sample is the answer.
            }
        }

        return Climb<TFit, T>(fit, request, deadline, mayTakeAll: !triesWhole);
    }

    private static T Climb<TFit, T>(TFit fit, in FitRequest request, Deadline deadline, bool mayTakeAll)
        where TFit : IRowsFit<T>
    {
        int total = FewerRows.Total(request);
        var ladder = new SampleLadder(total, FewerRows.Most(request));
        Deadline forSamples =
            deadline with { Limit = deadline.Limit - (deadline.Remaining * (1 - request.Method.SampleShare)) };
        (T Fitted, int[] Chosen, int Rows)? best = null;
        for (int rows = FewerRows.Least(request); rows > 0;)
        {
            long started = Stopwatch.GetTimestamp();
            int[] chosen = [];
            Deadline own = rows < total ? forSamples : deadline;

            // On so many more rows, even an unfinished solve is likely to beat the last one.
            bool keepsUnfinished = best is null || rows > (long)SampleLadder.Growth * best.Value.Rows;
            try
            {
                // The first fit is not cut off, since there would be no model.
                using Cutoff.Scope watched = Cutoff.Arm(
                    own, best is null ? Overrun.Hurry : keepsUnfinished ? Overrun.AbandonAfterGrace : Overrun.Abandon);
                FitRequest timed = request with { Spent = request.Options.Solve.TimeLimit - own.Remaining ?? default };
                T fitted = rows < total ? FitSample<TFit, T>(fit, timed, rows, out chosen) : fit.Fit(timed, false);
                if (!keepsUnfinished && fit.ResultOf(fitted).WasInterrupted)
                {
                    break;
                }

                if (rows == total)
                {
                    return fitted;
                }

                best = (fitted, chosen, rows);
                ladder.Record(rows, Stopwatch.GetElapsedTime(started));
                int next = own.HasPassed ? 0 : ladder.Next(own.Remaining ?? TimeSpan.Zero);
                next = mayTakeAll ? next : Math.Min(next, FewerRows.Most(request));
                rows = next > rows ? next : 0;
            }
            catch (CutoffException)
            {
                break;
            }
            catch (ArgumentException) when (rows < total)
            {
                // If its rows are sound, the sample may just be too small. A fit of all the rows has the last word.
                FewerRows.RequireFinite(request, chosen);
                (best, rows) = (null, ladder.Round((double)SampleLadder.Growth * rows));
            }
        }

        return fit.Finish(best!.Value.Fitted, request, best.Value.Chosen, SolveMonitor.Reason(deadline));
    }

    private static T FitSample<TFit, T>(TFit fit, in FitRequest request, int rows, out int[] chosen)
        where TFit : IRowsFit<T>
    {
        using Workspace workspace = WorkspacePool.Shared.Rent(request.Options.Workspace);
        using Call call = Call.Begin(workspace);
        FitRequest sample = FewerRows.Take(request, rows, call.Arena, out ReadOnlySpan<int> places);
        chosen = places.ToArray();

        // An observer follows one solve, whose iterations count up: that of all the rows.
        FitOptions options = sample.Options with { Solve = sample.Options.Solve with { Observer = null } };
        return fit.Fit(sample with { Options = options }, isSample: true);
    }
}
