namespace FlagTrick;

/// <summary>
/// Fits a method that is chosen at run time, in two steps: <see cref="Solve"/> finds the flag, and
/// <see cref="ToModel"/> builds the model. It owns a workspace, so solving again reuses its memory.
/// </summary>
/// <remarks>
/// One thread may use it at a time. Every call takes rows of the shape that it was made for. Graph embeddings are
/// fitted by <see cref="GraphEmbedding"/>.
/// </remarks>
/// <example>
/// <code>
/// using var fitter = new FlagFitter(Enum.Parse&lt;Method&gt;("Robust"), rows, [1, 2, 5]);
/// SolveResult result = fitter.Solve(rows);
/// FlagModel model = fitter.ToModel(rows);
/// </code>
/// </example>
public sealed class FlagFitter : IDisposable
{
    private readonly Workspace workspace;
    private Fitter fitter;
    private bool hasLevels;
    private bool isSolved;

    /// <summary>The model of the last solve, if that had time for only some of the rows.</summary>
    private FlagModel? sampled;

    /// <summary>Checks the request, and makes room for its flag.</summary>
    /// <param name="method">The method.</param>
    /// <param name="samples">Rows of the shape to be fitted. Only a count of clusters reads their values.</param>
    /// <param name="dimensions">
    /// The levels. Empty gives the method's default; for two views, at the first solve.
    /// </param>
    /// <param name="options">Everything else.</param>
    /// <param name="classes">To fit the flag to <see cref="Samples.Labels"/>, the bound on them.</param>
    public FlagFitter(
        Method method,
        Samples samples,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null,
        int classes = 0)
    {
        Require.InRange(classes, 0, int.MaxValue);

        // The caller may change its options later.
        fitter = Fitter.Create(method, samples, dimensions, options is null ? null : options with { }, classes);
        hasLevels = !dimensions.IsEmpty;
        workspace = new WorkspacePool(maxIdleBytes: 0).Rent(fitter.Plan.Options.Workspace, samples.Peers);
    }

    /// <summary>
    /// Finds the flag. A warm call allocates nothing, unless it builds a graph, takes a sample or makes sparse rows
    /// dense.
    /// </summary>
    /// <param name="samples">The rows.</param>
    /// <param name="target">The second set of rows, for a method that needs one.</param>
    public SolveResult Solve(Samples samples, Samples target = default)
    {
        using var telemetry = new FitTelemetry(fitter.Plan.Method.Method, samples);
        isSolved = false;
        RequireShape(samples);
        FitPlan plan = fitter.Plan;

        // A sample keeps the levels that have been settled, so that the solve's speed does not change their number.
        bool awaitsTarget = !hasLevels && plan.Method.Has(MethodTraits.PairsRows);
        var request = new FitRequest(plan.Method, samples, awaitsTarget ? [] : plan.Signature.Dimensions, plan.Options)
        {
            Target = target,
            Classes = plan.Classes,
        };
        sampled = telemetry.Run<Solving, FlagModel?>(new(this), request);
        isSolved = true;
        return telemetry.Finish(sampled?.Result ?? fitter.Result);
    }

    /// <summary>Builds the model of the last solve, from the same rows.</summary>
    /// <exception cref="InvalidOperationException">No solve has finished.</exception>
    public FlagModel ToModel(Samples samples)
    {
        RequireShape(samples);
        return isSolved
            ? sampled ?? fitter.ToModel(samples, workspace)
            : throw new InvalidOperationException("The fitter has no flag yet. Call Solve first.");
    }

    /// <summary>Frees the workspace. Models stay valid.</summary>
    public void Dispose() => workspace.Dispose();

    private void RequireShape(Samples samples)
    {
        FitPlan plan = fitter.Plan;
        if (samples.Count != plan.Rows || samples.Features != plan.Features)
        {
            samples.Peers.Begin();
            samples.Peers.AnnounceFailure();
            throw Require.Error(
                nameof(samples),
                $"{nameof(samples)} is {samples.Count} x {samples.Features}, but the fitter was made for {plan.Rows} x {plan.Features}."
            );
        }
    }

    // All the rows are solved in the fitter's own buffers, and give no model yet. A sample's copy does not last, so
    // its model is built at once.
    private readonly struct Solving(FlagFitter owner) : IRowsFit<FlagModel?>
    {
        public FlagModel? Fit(in FitRequest request, bool isSample)
        {
            if (isSample)
            {
                return default(ModelFit).Fit(request, isSample);
            }

            FlagMethod method = request.Method;
            if (!owner.hasLevels && method.LevelsFor(request.Samples, request.Target, request.Options) is { } levels)
            {
                owner.fitter = Fitter.Create(method.Method, request.Samples, levels, request.Options);
            }

            owner.hasLevels = true;
            owner.fitter.Solve(request.Samples, request.Target, owner.workspace, request.Spent);
            return null;
        }

        public SolveResult ResultOf(FlagModel? fitted) => fitted?.Result ?? owner.fitter.Result;

        public FlagModel Finish(FlagModel? fitted, in FitRequest request, ReadOnlySpan<int> chosen, StopReason stop) =>
            default(ModelFit).Finish(fitted!, request, chosen, stop);
    }
}
