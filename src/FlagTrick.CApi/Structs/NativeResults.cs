namespace FlagTrick.CApi;

/// <summary>flagtrick_solve_result.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeSolveResult(SolveResult result)
{
    public readonly nuint Size = (nuint)sizeof(NativeSolveResult);
    public readonly Solver Solver = result.Solver;
    public readonly StopReason Stop = result.Stop;
    public readonly int Converged = result.Converged ? 1 : 0;
    public readonly int SupportedDimensions = result.SupportedDimensions;
    public readonly long Iterations = result.Iterations;
    public readonly long Evaluations = result.Evaluations;
    public readonly double Objective = result.Objective;
    public readonly double Residual = result.Residual;
}

/// <summary>flagtrick_solve_progress.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeSolveProgress(SolveProgress progress)
{
    public readonly nuint Size = (nuint)sizeof(NativeSolveProgress);
    public readonly long Iteration = progress.Iteration;
    public readonly double Objective = progress.Objective;
    public readonly double Residual = progress.Residual;
}

/// <summary>flagtrick_gradient_check.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeGradientCheck(GradientCheck check)
{
    public readonly nuint Size = (nuint)sizeof(NativeGradientCheck);
    public readonly int Passed = check.Passed ? 1 : 0;
    public readonly double GradientError = check.GradientError;
    public readonly double InvarianceError = check.InvarianceError;
}
