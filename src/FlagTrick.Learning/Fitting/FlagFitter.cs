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
        fitter = Fitter.Create(method, samples, dimensions, options, classes);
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
        if (!hasLevels && plan.Method.LevelsFor(samples, target, plan.Options) is { } levels)
        {
            fitter = Fitter.Create(plan.Method.Method, samples, levels, plan.Options);
        }

        hasLevels = true;
        SolveResult result = fitter.Solve(samples, target, workspace);
        isSolved = true;
        return telemetry.Finish(result);
    }

    /// <summary>Builds the model of the last solve, from the same rows.</summary>
    /// <exception cref="InvalidOperationException">No solve has finished.</exception>
    public FlagModel ToModel(Samples samples)
    {
        RequireShape(samples);
        return isSolved
            ? fitter.ToModel(samples, workspace)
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
}
