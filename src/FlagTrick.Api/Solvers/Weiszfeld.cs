namespace FlagTrick;

/// <summary>
/// The geometric median by Weiszfeld's iteration, with Vardi and Zhang's step for a guess that lands on a row, and
/// safeguarded Anderson mixing.
/// </summary>
/// <remarks>Vardi and Zhang, The multivariate L1-median and associated data depth (2000).</remarks>
internal static class Weiszfeld
{
    public const int DefaultSteps = 1000;

    /// <summary>The rows' pull on the guess, as a share of their weight, at which it is the median.</summary>
    private const double Tolerance = 1e-12;

    /// <summary>The same, for a solve in floats. The centre is then far closer than a float could tell.</summary>
    private const double SingleTolerance = 1e-8;

    /// <summary>The relative rounding of the cost.</summary>
    private const double CostRounding = 8 * Rounding.Epsilon;

    /// <summary>After this many steps that gain only rounding, the cost is as low as doubles can show.</summary>
    private const int Patience = 200;

    /// <summary>Moves the centre of rows that are centred on their mean and surveyed.</summary>
    /// <returns>The limit that cut it short, if any did.</returns>
    public static StopReason? MoveToMedian(ref RowData data, int maxSteps, SolveMonitor monitor)
    {
        Arena arena = data.Arena;
        using Arena.Scope scope = arena.Open();
        var kernel = new MedianPull(data.Features);
        Matrix sums = arena.Take(1, kernel.SumLength);
        Matrix step = kernel.Pull(sums);
        Matrix position = arena.TakeZeroed(1, data.Features);
        Matrix plain = arena.TakeLike(position);
        Matrix next = arena.TakeLike(position);
        var mixer = new AndersonMixer(Math.Min(4, data.Features), data.Features, arena);
        double accepted = double.PositiveInfinity;
        bool mixed = false;
        double stride = 1, tolerance = data.IsSingle ? SingleTolerance : Tolerance;
        (double Cost, int Step) lastGain = (double.PositiveInfinity, 0);
        for (int iteration = 0; iteration < maxSteps && !monitor.IsInterrupted(); iteration++)
        {
            if (data.Samples.IsSparse)
            {
                data.Sparse.Pull(sums);
            }
            else
            {
                data.Sum(kernel, sums);
            }

            if (mixed && sums[0, MedianPull.CostSlot] > accepted * (1 + CostRounding))
            {
                mixer.Reset();
                plain.CopyTo(next);
                mixed = false;
                stride = 1;
            }
            else
            {
                accepted = sums[0, MedianPull.CostSlot];
                lastGain = accepted < lastGain.Cost * (1 - CostRounding) ? (accepted, iteration) : lastGain;
                double onGuess = sums[0, MedianPull.OnGuessSlot];
                double pull = Vectors.Norm(step.Span);
                if (pull <= onGuess + (tolerance * data.TotalWeight) || iteration - lastGain.Step > Patience)
                {
                    return null;
                }

                Vectors.Scale(step, (1 - (onGuess / pull)) / sums[0, MedianPull.InverseDistanceSlot]);
                if (IsLostToRounding(ref data, step, next))
                {
                    return null;
                }

                Vectors.Combine(position, 1, step, plain);
                plain.CopyTo(next);

                // On nearly collinear rows the cost can be almost linear, where steps crawl and mixing sees no
                // curvature. So a slow solve now and then doubles its stride for as long as that pays.
                if (stride > 1 || iteration % 16 == 15)
                {
                    stride *= 2;
                    Vectors.Combine(position, stride, step, next);
                    mixed = true;
                }
                else
                {
                    mixed = mixer.Mix(step, next);
                }
            }

            Vectors.Combine(next, -1, position, step);
            data.Shift(step.Span);
            next.CopyTo(position);
        }

        return monitor.Stop ?? StopReason.IterationLimit;
    }

    // Far from the origin, or on a row, the step falls below the spacing of doubles before the pull vanishes.
    private static bool IsLostToRounding(ref RowData data, Matrix step, Matrix scratch)
    {
        data.TransformedCenter(scratch[0]);
        return Vectors.Norm(step.Span) <= Rounding.Epsilon * Vectors.Norm(scratch.Span);
    }
}
