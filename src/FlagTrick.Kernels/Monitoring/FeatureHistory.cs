using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Numerics.Vector;
using Lanes = System.Numerics.Vector<double>;

namespace FlagTrick.Kernels;

/// <summary>A run of consecutive rows that lie in one stream of a history, and in one of its folds.</summary>
/// <param name="Start">The first row.</param>
/// <param name="End">The row after the last.</param>
/// <param name="Fold">The contiguous block of the history that holds them.</param>
/// <param name="StreamStart">The first row of their stream.</param>
internal readonly record struct Stretch(int Start, int End, int Fold, int StreamStart)
{
    /// <summary>The contiguous blocks of a history.</summary>
    public const int Folds = 5;

    public bool StartsStream => Start == StreamStart;
}

/// <summary>
/// Learns, for as many features as a vector holds, all that depends on each feature alone: its centre, scale and drift,
/// its runs of repeats, and the prediction from its own past. It borrows from the caller's arena scope.
/// </summary>
/// <param name="stretches">The history's stretches, in order.</param>
/// <param name="arena">Holds a copy of the features' columns, which stays in the cache.</param>
internal readonly ref struct FeatureHistory(ReadOnlySpan<Stretch> stretches, Arena arena)
{
    /// <summary>The rows over which a stream learns its own centre.</summary>
    public const double Settling = 512;

    private const int Lags = 4, Folds = Stretch.Folds;

    /// <summary>A feature drifts if its stretches' means hold this share of its variance within streams.</summary>
    private const double DriftShare = 0.3;

    /// <summary>Streams differ in a feature's level if their means hold this share of its variance.</summary>
    private const double OffsetShare = 0.1;

    /// <summary>No prediction is trusted to better than this share of its feature's deviation.</summary>
    private const double FinestUnit = 0.1;

    /// <summary>A run of repeats is stuck at this many times the history's longest, plus one window.</summary>
    private const double StuckRuns = 4;

    private readonly ReadOnlySpan<Stretch> stretches = stretches;
    private readonly Span<Lanes> standard = Take(stretches[^1].End, arena), centers = Take(stretches.Length, arena);

    /// <summary>The prescaled cells of each row, which the caller fills. NaN is a missing one.</summary>
    public Span<Lanes> Cells { get; } = Take(stretches[^1].End, arena);

    /// <summary>
    /// Learns from the cells, and replays them. Each fold is predicted by the lags of the other folds.
    /// </summary>
    /// <param name="fitted">Holds a rough centre, and receives the rest.</param>
    /// <param name="mayDrift">Whether a centre may follow its feature.</param>
    /// <param name="errors">Receives each row's errors, with 0 for a missing cell.</param>
    /// <param name="past">Receives what was believed of the row before each row.</param>
    /// <returns>The least unit of each feature's errors.</returns>
    public Lanes Learn(ref FittedLanes fitted, bool mayDrift, Matrix errors, Matrix past)
    {
        Locate(ref fitted, mayDrift);
        Lanes finest = Survey(ref fitted);
        Span<FittedLanes> byFold = stackalloc FittedLanes[Folds + 1];
        byFold.Fill(fitted);
        Regress(byFold, finest);
        fitted = byFold[Folds];
        Replay(byFold, errors, past);
        return finest;
    }

    private static Span<Lanes> Take(int count, Arena arena) =>
        MemoryMarshal.Cast<double, Lanes>(arena.Take(checked(count * Lanes.Count)));

    [MethodImpl(Hot.Inline)]
    private static Lanes Known(Lanes cells) => ConditionalSelect(MonitorSteps.IsSeen(cells), cells, Lanes.Zero);

    [MethodImpl(Hot.Inline)]
    private static Lanes Count(Lanes cells) => ConditionalSelect(MonitorSteps.IsSeen(cells), Lanes.One, Lanes.Zero);

    [MethodImpl(Hot.Inline)]
    private static Lanes Mean(Lanes sum, Lanes count) => sum / Max(count, Lanes.One);

    // The Levinson-Durbin recursion, from the autocorrelations at lags 1 to 4. Its filter is always stable.
    private static void Solve(ReadOnlySpan<Lanes> correlations, Lanes finest, ref FittedLanes fitted)
    {
        Span<Lanes> weights = stackalloc Lanes[Lags], before = stackalloc Lanes[Lags];
        Lanes variance = new(1.001);
        for (int order = 0; order < Lags; order++)
        {
            Lanes rest = correlations[order];
            weights.CopyTo(before);
            for (int lag = 0; lag < order; lag++)
            {
                rest -= before[lag] * correlations[order - 1 - lag];
            }

            Lanes reflection = weights[order] = MonitorSteps.Limit(rest / variance, new(0.999));
            for (int lag = 0; lag < order; lag++)
            {
                weights[lag] = before[lag] - (reflection * before[order - 1 - lag]);
            }

            variance *= Lanes.One - (reflection * reflection);
        }

        (fitted.Lag1, fitted.Lag2, fitted.Lag3, fitted.Lag4) = (weights[0], weights[1], weights[2], weights[3]);
        fitted.OwnUnit = Max(SquareRoot(variance), finest);
    }

    // Splits the variance about the mean: between streams, between the stretches of a stream, and the rest.
    [MethodImpl(Hot.Kernel)]
    private void Locate(ref FittedLanes fitted, bool mayDrift)
    {
        Lanes total = default, count = default, squares = default, ofStretches = default, ofStreams = default;
        Lanes streamSum = default, streamCount = default, origin = fitted.Center;
        for (int index = 0, first = 0; index < stretches.Length; index++)
        {
            (Lanes sum, Lanes own) = (default, default);
            foreach (Lanes cells in Cells[stretches[index].Start..stretches[index].End])
            {
                Lanes offset = Known(cells - origin);
                (sum, own, squares) = (sum + offset, own + Count(cells), squares + (offset * offset));
            }

            ofStretches += sum * Mean(sum, own);
            (streamSum, streamCount) = (streamSum + sum, streamCount + own);
            if (index + 1 == stretches.Length || stretches[index + 1].StartsStream)
            {
                ofStreams += streamSum * Mean(streamSum, streamCount);
                centers[first..(index + 1)].Fill(origin + Mean(streamSum, streamCount));
                (total, count, first) = (total + streamSum, count + streamCount, index + 1);
                (streamSum, streamCount) = (default, default);
            }
        }

        Lanes ofMean = total * Mean(total, count);
        Vector<long> drifts = GreaterThan(ofStretches - ofStreams, (squares - ofStreams) * DriftShare);
        Vector<long> differs = GreaterThan(ofStreams - ofMean, (squares - ofMean) * OffsetShare);
        fitted.Center = origin + Mean(total, count);
        fitted.Gain = ConditionalSelect(drifts, new Lanes(mayDrift ? 1 / MonitorSteps.Window : 0), Lanes.Zero);
        fitted.Settling = ConditionalSelect(differs, new Lanes(Settling), Lanes.Zero);
        foreach (ref Lanes center in centers)
        {
            center = ConditionalSelect(differs, center, fitted.Center);
        }
    }

    // Finds the deviations from the moving centre, and the runs of repeats. Returns the least unit of an error.
    [MethodImpl(Hot.Kernel)]
    private Lanes Survey(ref FittedLanes fitted)
    {
        Lanes zero = Lanes.Zero, gain = fitted.Gain, center = zero, last = zero, step = new(double.PositiveInfinity);
        Lanes run = zero, longest = zero, second = zero, squares = zero, sizes = zero, count = zero;
        Vector<long> drifts = GreaterThan(gain, zero);
        for (int index = 0; index < stretches.Length; index++)
        {
            Stretch stretch = stretches[index];
            (center, last) = stretch.StartsStream ? (centers[index], new Lanes(double.NaN)) : (center, last);
            for (int row = stretch.Start; row < stretch.End; row++)
            {
                Lanes cells = Cells[row];
                Vector<long> seen = MonitorSteps.IsSeen(cells), repeats = Vector.Equals(cells, last);
                Vector<long> moves = AndNot(seen, repeats), hasLast = MonitorSteps.IsSeen(last);
                second = ConditionalSelect(moves, MaxNative(second, MinNative(longest, run)), second);
                longest = ConditionalSelect(moves, MaxNative(longest, run), longest);
                run = ConditionalSelect(moves, zero, run + ConditionalSelect(repeats, Lanes.One, zero));
                step = ConditionalSelect(moves & hasLast, MinNative(step, Abs(cells - last)), step);
                center = ConditionalSelect(AndNot(seen & drifts, hasLast), cells, center);
                last = ConditionalSelect(seen, cells, last);

                Lanes offset = Known(standard[row] = cells - center);
                center += gain * offset;
                (squares, sizes, count) = (squares + (offset * offset), sizes + Abs(offset), count + Count(cells));
            }
        }

        Lanes scale = SquareRoot(Mean(squares, count));
        Vector<long> varies = GreaterThan(scale, (Abs(fitted.Center) * (4 * Rounding.Epsilon)) + new Lanes(1e-150));
        fitted.Scale = ConditionalSelect(varies, scale, zero);
        fitted.InverseScale = ConditionalSelect(varies, Lanes.One / scale, zero);
        fitted.Level = Mean(sizes, count) * fitted.InverseScale;

        // One run far longer than all the others was a fault. A feature that can rest for a tenth of the history
        // is never stuck.
        (second, longest) = (Max(second, Min(longest, run)), Max(longest, run));
        Lanes limit = (Min(longest, second * 16) * StuckRuns) + new Lanes(MonitorSteps.Window);
        fitted.InverseRun = ConditionalSelect(varies & LessThan(longest, count * 0.1), Lanes.One / limit, zero);

        // No error is finer than the sensor's smallest step, which keeps a rare 0/1 flag from being far out.
        return Max(ConditionalSelect(IsFinite(step), step * fitted.InverseScale, zero), new(FinestUnit));
    }

    // The autocorrelations come from squared differences, which neither gaps nor the joins between streams bias.
    [MethodImpl(Hot.Kernel)]
    private void Regress(Span<FittedLanes> byFold, Lanes finest)
    {
        const int Sums = 2 * (Lags + 1);
        Span<Lanes> sums = stackalloc Lanes[(Folds + 1) * Sums], correlations = stackalloc Lanes[Lags];
        sums.Clear();
        Span<Lanes> all = sums[(Folds * Sums)..];
        foreach (Stretch stretch in stretches)
        {
            for (int lag = 0; lag <= Lags; lag++)
            {
                (Lanes squares, Lanes count) = (default, default);
                for (int row = Math.Max(stretch.Start, stretch.StreamStart + lag); row < stretch.End; row++)
                {
                    Lanes change = lag == 0 ? standard[row] : standard[row] - standard[row - lag];
                    (squares, count) = (squares + Known(change * change), count + Count(change));
                }

                Span<Lanes> own = sums[((stretch.Fold * Sums) + (2 * lag))..];
                (own[0], own[1]) = (own[0] + squares, own[1] + count);
                (all[2 * lag], all[(2 * lag) + 1]) = (all[2 * lag] + squares, all[(2 * lag) + 1] + count);
            }
        }

        for (int fold = 0; fold <= Folds; fold++)
        {
            Lanes variance = default;
            for (int lag = 0; lag <= Lags; lag++)
            {
                (Lanes squares, Lanes count) = (all[2 * lag], all[(2 * lag) + 1]);
                Span<Lanes> own = sums[((fold * Sums) + (2 * lag))..];
                Lanes mean = fold == Folds ? Mean(squares, count) : Mean(squares - own[0], count - own[1]);
                mean *= byFold[fold].InverseScale * byFold[fold].InverseScale;
                variance = lag == 0 ? Max(mean, Lanes.Zero) : variance;
                Lanes correlation = Lanes.One - (mean / ((variance * 2) + new Lanes(1e-12)));
                correlations[Math.Max(lag - 1, 0)] =
                    ConditionalSelect(GreaterThan(mean, Lanes.Zero), correlation, Lanes.Zero);
            }

            Solve(correlations, finest, ref byFold[fold]);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void Replay(ReadOnlySpan<FittedLanes> byFold, Matrix errors, Matrix past)
    {
        StreamLanes stream = default;
        foreach (Stretch stretch in stretches)
        {
            ref readonly FittedLanes fitted = ref byFold[stretch.Fold];
            stream = stretch.StartsStream ? new(fitted) : stream;
            for (int row = stretch.Start; row < stretch.End; row++)
            {
                stream.Past1.CopyTo(past[row]);
                Known(MonitorSteps.Predict(fitted, ref stream, Cells[row], settling: 0)).CopyTo(errors[row]);
            }
        }
    }
}
