namespace FlagTrick;

/// <summary>
/// Centres for <see cref="Samples.Center"/>, in the rows' own units. They honour the samples' weights and do not
/// depend on the centre that the samples already have.
/// </summary>
/// <remarks>
/// The geometric median is Weiszfeld's iteration, with Vardi and Zhang's step for a guess that lands on a row. It stops
/// when the rows' pull vanishes, or when 200 steps have gained only rounding. A fit whose median needs over 1,000 steps
/// warns, and has not converged.
/// </remarks>
public static class Centers
{
    /// <summary>The relative error that summing can leave in a mean.</summary>
    private const double MeanRounding = 64 * Rounding.Epsilon;

    /// <summary>Writes the mean of each feature.</summary>
    public static void Mean(Samples samples, Span<double> center, Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Require.Length(center.Length, samples.Features, nameof(center), "one for each feature");
        var data = new RowData(samples with { Center = default, Scale = default }, call.Arena);
        Centers.MoveToMean(ref data);
        data.Center.CopyTo(center);
        call.Finish();
    }

    /// <summary>
    /// Writes the geometric median, the point of least total distance to the rows, which outliers cannot drag
    /// away. Distances are measured after <see cref="Samples.Scale"/>.
    /// </summary>
    /// <remarks>It takes at most 1,000 steps. The overload with options says whether they were enough.</remarks>
    public static void GeometricMedian(Samples samples, Span<double> center, Workspace workspace) =>
        GeometricMedian(samples, center, workspace, default);

    /// <summary>
    /// Writes the geometric median within the options' cap on iterations, time limit and cancellation.
    /// </summary>
    /// <returns><see cref="StopReason.ToleranceReached"/>, or the limit that cut it short.</returns>
    public static StopReason GeometricMedian(
        Samples samples, Span<double> center, Workspace workspace, in SolveOptions options)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        options.Validate();
        Require.Length(center.Length, samples.Features, nameof(center), "one for each feature");
        var data = new RowData(samples with { Center = default }, call.Arena);
        Centers.MoveToMean(ref data);
        data.Survey(RowStorage.Streamed);
        StopReason? stop = Weiszfeld.MoveToMedian(
            ref data, options.MaxIterations ?? Weiszfeld.DefaultSteps, new SolveMonitor(options, peers: data.Peers));
        data.Center.CopyTo(center);
        call.Finish();
        return stop ?? StopReason.ToleranceReached;
    }

    /// <summary>Moves the centre to the weighted mean. Call it before <see cref="RowData.Survey"/>.</summary>
    internal static void MoveToMean(ref RowData data)
    {
        using Arena.Scope scope = data.Arena.Open();
        if (data.Samples.IsSparse)
        {
            // The second round corrects the rounding of the first, so that a constant feature has no variance.
            MoveSparseToMean(ref data);
            if (data.HasFullColumns)
            {
                MoveSparseToMean(ref data);
            }

            return;
        }

        var moments = new ColumnMoments(1, data.Features);
        Matrix sums = data.Arena.Take(1, moments.SumLength);
        data.Sum(moments, sums);
        double weight = moments.Table(sums)[0, data.Features];
        data.RequireRows(1, weight);
        data.RequireFinite(Vectors.MaxAbs(sums));
        Span<double> mean = sums[0][..data.Features];
        Vectors.Scale(mean, 1 / weight);
        data.Shift(mean);

        // A constant feature's mean can be off by a rounding error, which would then pass for variance.
        Span<double> center = data.Center;
        for (int feature = 0; feature < center.Length && data.Samples.Rows.Rows > 0 && !data.Peers.Exist; feature++)
        {
            double first = data.Samples.Rows.Data[0, feature];
            center[feature] =
                Math.Abs(center[feature] - first) <= MeanRounding * Math.Abs(first) ? first : center[feature];
        }
    }

    private static void MoveSparseToMean(ref RowData data)
    {
        Span<double> mean = data.Arena.Take(data.Features);
        double weight = data.Sparse.Sum(mean, ofDirections: false);
        data.RequireRows(data.Samples.Count, weight);
        data.RequireFinite(Vectors.MaxAbs(mean));
        Vectors.Scale(mean, 1 / weight);
        data.Shift(mean);
    }
}
