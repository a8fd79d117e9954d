namespace FlagTrick.CApi;

/// <summary>Passes the members of a flagtrick_problem to the problem of its kind.</summary>
internal readonly unsafe ref struct ProblemCall
{
    private readonly NativeProblem* problem;
    private readonly Signature signature;
    private readonly Inputs inputs;

    public ProblemCall(NativeProblem* problem, Signature signature, Inputs inputs)
    {
        Require.Defined(problem->Kind, "kind");
        this.problem = problem;
        this.signature = signature;
        this.inputs = inputs;
    }

    private Workspace Workspace => inputs.Workspace;

    private double? Ridge => Arguments.Optional(problem->Ridge);

    private Span<double> Widths => problem->Widths.Span("widths");

    public SolveResult Solve(Span<double> basis, in SolveOptions options) => problem->Kind switch
    {
        ProblemKind.Pca => PcaProblem.Solve(Rows(), signature, basis, Workspace, options),
        ProblemKind.Robust => RobustProblem.Solve(Rows(), signature, basis, Workspace, options),
        ProblemKind.Angular => AngularProblem.Solve(Rows(), problem->Loss, signature, basis, Workspace, options),
        ProblemKind.TraceRatio when problem->HasOperators => TraceRatioProblem.Solve(
            inputs.Callbacks.Numerator.Bind(problem->ApplyNumerator, problem->User),
            inputs.Callbacks.Denominator.Bind(problem->ApplyDenominator, problem->User),
            signature,
            basis,
            Workspace,
            options),
        ProblemKind.TraceRatio =>
            TraceRatioProblem.Solve(Numerator(), Denominator(), signature, basis, Workspace, options),
        ProblemKind.Lda => LdaProblem.Solve(Rows(), problem->Classes, signature, basis, Workspace, options),
        ProblemKind.Spectral when problem->Graph != 0 => SpectralProblem.Solve(
            Handles.Get<Graph>(problem->Graph, "graph"), problem->Beta, signature, basis, Workspace, options),
        ProblemKind.Spectral => SpectralProblem.Solve(Affinity(), problem->Beta, signature, basis, Workspace, options),
        ProblemKind.Adaptation =>
            AdaptationProblem.Solve(Rows(), Target(), signature, basis, Workspace, problem->Adaptation, options),
        ProblemKind.Kernel => SolveKernel(basis, options),
        ProblemKind.Completion => CompletionProblem.Solve(
            Rows(), signature, basis, problem->Center.Span("center"), Workspace, Ridge, options),
        ProblemKind.LowRank =>
            LowRankProblem.Solve(Rows(), signature, basis, problem->Center.Span("center"), Widths, Workspace, options),
        ProblemKind.Pls => PlsProblem.Solve(Rows(), Target(), signature, basis, Workspace, options),
        ProblemKind.Cca => CcaProblem.Solve(Rows(), Target(), signature, basis, Workspace, Ridge ?? 0, options),
        _ => new ObjectiveAdapter(problem).Solve(signature, basis, Workspace, options),
    };

    public double Evaluate(ReadOnlySpan<double> basis, Span<double> gradient) => problem->Kind switch
    {
        ProblemKind.Pca => PcaProblem.Evaluate(Rows(), signature, basis, gradient, Workspace),
        ProblemKind.Robust => RobustProblem.Evaluate(Rows(), signature, basis, gradient, Workspace),
        ProblemKind.Angular => AngularProblem.Evaluate(Rows(), problem->Loss, signature, basis, gradient, Workspace),
        ProblemKind.TraceRatio when !problem->HasOperators =>
            TraceRatioProblem.Evaluate(Numerator(), Denominator(), signature, basis, gradient, Workspace),
        ProblemKind.Spectral when problem->Graph == 0 =>
            SpectralProblem.Evaluate(Affinity(), problem->Beta, signature, basis, gradient, Workspace),
        ProblemKind.Adaptation =>
            AdaptationProblem.Evaluate(Rows(), Target(), signature, basis, gradient, Workspace, problem->Adaptation),
        ProblemKind.Completion => CompletionProblem.Evaluate(Rows(), signature, basis, gradient, Workspace, Ridge),
        ProblemKind.LowRank => LowRankProblem.Evaluate(Rows(), signature, basis, Widths, gradient, Workspace),
        ProblemKind.Pls => PlsProblem.Evaluate(Rows(), Target(), signature, basis, gradient, Workspace),
        ProblemKind.Cca => CcaProblem.Evaluate(Rows(), Target(), signature, basis, gradient, Workspace, Ridge ?? 0),
        _ => throw new NotSupportedException(
            "LDA, kernel and custom problems, and those given by operators or a graph, cannot be evaluated."),
    };

    public GradientCheck Check(int seed) => problem->Kind == ProblemKind.Custom
        ? new ObjectiveAdapter(problem).Check(signature, Workspace, seed)
        : throw new NotSupportedException($"The problem is {problem->Kind}, but only a custom one can be checked.");

    private SolveResult SolveKernel(Span<double> basis, in SolveOptions options)
    {
        Samples rows = Rows();
        MatrixView kernel = inputs.Matrix(problem->LandmarkKernel, "landmark_kernel");
        Span<double> coefficients = problem->Coefficients.Span("coefficients");
        if (problem->Similarity == 0 && problem->Penalty == 0)
        {
            return KernelProblem.Solve(
                rows, kernel, problem->Classes, signature, basis, coefficients, Workspace, options);
        }

        rows.RequireInMemory("Kernel graph embedding", allowWeights: false);
        if (!rows.Center.IsEmpty || !rows.Scale.IsEmpty)
        {
            throw Require.Error("samples", $"Kernel values take no center or scale.");
        }

        Graph similarity = Handles.Get<Graph>(problem->Similarity, "similarity");
        Graph? penalty = Handles.GetOrNull<Graph>(problem->Penalty, "penalty");
        return KernelProblem.Solve(
            rows.Rows, kernel, similarity, penalty, signature, basis, coefficients, Workspace, options);
    }

    private Samples Rows() => inputs.Samples(problem->Samples);

    private Samples Target() => inputs.Target(problem->Target);

    private MatrixView Numerator() => inputs.Matrix(problem->Numerator, "numerator");

    private MatrixView Denominator() => inputs.Matrix(problem->Denominator, "denominator");

    private MatrixView Affinity() => inputs.Matrix(problem->Affinity, "affinity");
}
