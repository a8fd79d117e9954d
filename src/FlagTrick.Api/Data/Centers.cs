namespace FlagTrick;

/// <summary>
/// Centres for <see cref="Samples.Center"/>, in the rows' own units. They honour the samples' weights and do not
/// depend on the centre that the samples already have.
/// </summary>
public static class Centers
{
    private const int MaxIterations = 1000;
    private const double Tolerance = 1e-12;

    /// <summary>Writes the mean of each feature.</summary>
    public static void Mean(Samples samples, Span<double> center, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Require.Length(center.Length, samples.Features, nameof(center), "one for each feature");
        var data = new RowData(samples with { Center = default, Scale = default }, call.Arena);
        data.CenterOnMean();
        data.Center.CopyTo(center);
        call.Finish();
    }

    /// <summary>
    /// Writes the geometric median, the point of least total distance to the rows, which outliers cannot drag
    /// away. Distances are measured after <see cref="Samples.Scale"/>.
    /// </summary>
    public static void GeometricMedian(Samples samples, Span<double> center, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Require.Length(center.Length, samples.Features, nameof(center), "one for each feature");
        var data = new RowData(samples with { Center = default }, call.Arena);
        data.CenterOnMean();
        data.Survey(RowStorage.Streamed);
        MoveToMedian(ref data, new SolveMonitor(default, peers: data.Peers));
        data.Center.CopyTo(center);
        call.Finish();
    }

    /// <summary>
    /// Weiszfeld's iteration, with Vardi and Zhang's step for a guess that lands on a row, and safeguarded Anderson
    /// mixing. The data must be centred on its mean and surveyed.
    /// </summary>
    /// <returns>The limit that cut it short, if any did.</returns>
    internal static StopReason? MoveToMedian(ref RowData data, SolveMonitor monitor)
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
        double stride = 1;
        for (int iteration = 0; iteration < MaxIterations && !monitor.IsInterrupted(); iteration++)
        {
            data.Sum(kernel, sums);
            if (mixed && sums[0, 2] > accepted * (1 + (8 * Rounding.Epsilon)))
            {
                mixer.Reset();
                plain.CopyTo(next);
                mixed = false;
                stride = 1;
            }
            else
            {
                accepted = sums[0, 2];
                double pull = Vectors.Norm(step.Span);
                if (pull <= sums[0, 1] + (Tolerance * data.TotalWeight))
                {
                    break;
                }

                Vectors.Scale(step, (1 - (sums[0, 1] / pull)) / sums[0, 0]);
                if (IsLostToRounding(ref data, step, next))
                {
                    break;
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

        return monitor.Stop;
    }

    // Far from the origin, or on a row, the step falls below the spacing of doubles before the pull vanishes.
    private static bool IsLostToRounding(ref RowData data, Matrix step, Matrix scratch)
    {
        data.TransformedCenter(scratch[0]);
        return Vectors.Norm(step.Span) <= Rounding.Epsilon * Vectors.Norm(scratch.Span);
    }
}
