using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using Lanes = System.Numerics.Vector<double>;

namespace FlagTrick.Kernels;

/// <summary>
/// Replays a history's whitened errors through the averages of <see cref="MonitorRow.Views"/>, and learns their usual
/// sizes. Each fold is measured against the sizes in the other folds.
/// </summary>
internal static class ViewHistory
{
    private const int Folds = Stretch.Folds;

    /// <summary>No view's variance is taken as less than half of what independent errors would give.</summary>
    private const double LeastShift = 0.5 / ((2 * MonitorSteps.Window) - 1), LeastSpread = 0.25 / MonitorSteps.Window;

    /// <param name="fitted">Receives the usual magnitudes, and the units of the shift and of the spread.</param>
    /// <param name="stretches">The history's stretches.</param>
    /// <param name="errors">The whitened errors, padded to whole vectors. NaN is a missing one.</param>
    /// <param name="rows">
    /// Five values for each row of errors. The first three are given: 1 if the row has a cell and otherwise 0, the
    /// share of it that counts toward the usual magnitudes, and the share that enters the averages. The last two
    /// receive its shift and its spread.
    /// </param>
    /// <param name="arena">Scratch.</param>
    public static void Learn(
        Span<FittedLanes> fitted, ReadOnlySpan<Stretch> stretches, Matrix errors, Matrix rows, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<Lanes> Take() => MonitorRow.InLanes(arena.TakeZeroed(errors.Rows, Lanes.Count).Span);
        Span<Lanes> means = Take(), changes = Take(), fourths = Take(), squares = Take();
        Span<Lanes> sums = stackalloc Lanes[2 * Folds];
        Span<double> counts = stackalloc double[Folds];
        counts.Clear();
        foreach (Stretch stretch in stretches)
        {
            counts[stretch.Fold] += rows[0][stretch.Start..stretch.End].Count(1.0);
        }

        for (int block = 0; block < fitted.Length; block++)
        {
            Matrix own = errors.Slice(0, errors.Rows, block * Lanes.Count, Lanes.Count);
            fitted[block].Size = Gather(own, rows[1], means);
            Average(fitted[block].Size, stretches, rows, means, changes, sums);
            fitted[block].InverseShift = Unit(sums[..Folds], counts, Folds, LeastShift);
            fitted[block].InverseSpread = Unit(sums[Folds..], counts, Folds, LeastSpread);
            foreach ((int start, int end, int fold, _) in stretches)
            {
                Lanes shift = Unit(sums[..Folds], counts, fold, LeastShift);
                Lanes spread = Unit(sums[Folds..], counts, fold, LeastSpread);
                Add(means[start..end], changes[start..end], shift, spread, fourths[start..end], squares[start..end]);
            }
        }

        Finish(fourths, squares, rows[3], rows[4]);
    }

    // Copies the errors, and returns their mean magnitude.
    [MethodImpl(Hot.Kernel)]
    private static Lanes Gather(Matrix errors, ReadOnlySpan<double> shares, Span<Lanes> copy)
    {
        Lanes sum = default, count = default;
        for (int row = 0; row < copy.Length; row++)
        {
            Vector<long> seen = MonitorSteps.IsSeen(copy[row] = new(errors[row]));
            sum += ConditionalSelect(seen, Abs(copy[row]) * shares[row], Lanes.Zero);
            count += ConditionalSelect(seen, Lanes.One, Lanes.Zero);
        }

        return sum / Max(count, Lanes.One);
    }

    // Replaces the errors by their averages, and sums the squares of both views in each fold.
    [MethodImpl(Hot.Kernel)]
    private static void Average(
        Lanes usual, ReadOnlySpan<Stretch> stretches, Matrix rows, Span<Lanes> means, Span<Lanes> changes,
        Span<Lanes> sums)
    {
        Span<double> present = rows[0], shares = rows[2];
        Lanes mean = default, size = default;
        sums.Clear();
        foreach (Stretch stretch in stretches)
        {
            (mean, size) = stretch.StartsStream ? (Lanes.Zero, usual) : (mean, size);
            Lanes shifts = default, spreads = default;
            for (int row = stretch.Start; row < stretch.End; row++)
            {
                MonitorSteps.Average(ref mean, ref size, means[row], shares[row], usual);
                Lanes change = changes[row] = MonitorSteps.Change(size, usual);
                means[row] = mean;
                shifts += mean * mean * present[row];
                spreads += change * change * present[row];
            }

            sums[stretch.Fold] += shifts;
            sums[Folds + stretch.Fold] += spreads;
        }
    }

    // The reciprocal of a view's root mean square outside one fold. A number beyond the last fold leaves none out.
    private static Lanes Unit(ReadOnlySpan<Lanes> sums, ReadOnlySpan<double> counts, int leftOut, double least)
    {
        (Lanes sum, double count) = (default, 0);
        for (int fold = 0; fold < Folds; fold++)
        {
            (sum, count) = fold == leftOut ? (sum, count) : (sum + sums[fold], count + counts[fold]);
        }

        return Lanes.One / SquareRoot(Max(sum / Math.Max(count, 1), new(least)));
    }

    [MethodImpl(Hot.Kernel)]
    private static void Add(
        ReadOnlySpan<Lanes> means,
        ReadOnlySpan<Lanes> changes,
        Lanes shiftUnit,
        Lanes spreadUnit,
        Span<Lanes> fourths,
        Span<Lanes> squares)
    {
        for (int row = 0; row < means.Length; row++)
        {
            Lanes shift = means[row] * shiftUnit, spread = changes[row] * spreadUnit;
            fourths[row] += shift * shift * (shift * shift);
            squares[row] += spread * spread;
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Finish(
        ReadOnlySpan<Lanes> fourths, ReadOnlySpan<Lanes> squares, Span<double> shifts, Span<double> spreads)
    {
        for (int row = 0; row < fourths.Length; row++)
        {
            (shifts[row], spreads[row]) = (Math.Sqrt(Math.Sqrt(Sum(fourths[row]))), Math.Sqrt(Sum(squares[row])));
        }
    }
}
