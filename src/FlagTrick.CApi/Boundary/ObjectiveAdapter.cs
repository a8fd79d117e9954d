namespace FlagTrick.CApi;

/// <summary>The callbacks of a custom problem, as each kind of objective.</summary>
internal readonly unsafe struct ObjectiveAdapter(NativeProblem* problem) : IHessianObjective, IProjectorObjective
{
    public SolveResult Solve(Signature signature, Span<double> basis, Workspace workspace, in SolveOptions options)
    {
        if (IsOfProjector())
        {
            return CustomProblem.SolveProjector(this, signature, basis, workspace, options);
        }

        return problem->ApplyHessian is null
            ? CustomProblem.Solve(this, signature, basis, workspace, options)
            : CustomProblem.SolveWithHessian(this, signature, basis, workspace, options);
    }

    public GradientCheck Check(Signature signature, Workspace workspace, int seed) => IsOfProjector()
        ? CustomProblem.CheckProjector(this, signature, workspace, seed)
        : CustomProblem.Check(this, signature, workspace, seed);

    public double Evaluate(Signature signature, ReadOnlySpan<double> basis, Span<double> gradient) =>
        Evaluate(problem->Evaluate, "evaluate", basis, gradient);

    public double Evaluate(ReadOnlySpan<double> projector, Span<double> derivative) =>
        Evaluate(problem->EvaluateProjector, "evaluate_projector", projector, derivative);

    public void ApplyHessian(
        Signature signature, ReadOnlySpan<double> basis, ReadOnlySpan<double> direction, Span<double> result)
    {
        fixed (double* point = basis, along = direction, output = result)
        {
            int code = problem->ApplyHessian(problem->User, point, along, output, basis.Length);
            StatusException.CheckCallback(code, "apply_hessian");
        }
    }

    private bool IsOfProjector()
    {
        bool ofProjector = problem->EvaluateProjector is not null;
        if (ofProjector == (problem->Evaluate is not null) || (ofProjector && problem->ApplyHessian is not null))
        {
            throw Require.Error(
                "problem", $"A custom problem needs evaluate, with or without apply_hessian, or evaluate_projector.");
        }

        return ofProjector;
    }

    private double Evaluate(
        delegate* unmanaged<void*, double*, double*, long, double*, int> callback,
        string name,
        ReadOnlySpan<double> point,
        Span<double> derivative)
    {
        double cost = 0;
        fixed (double* input = point, output = derivative)
        {
            StatusException.CheckCallback(callback(problem->User, input, output, point.Length, &cost), name);
        }

        return cost;
    }
}
