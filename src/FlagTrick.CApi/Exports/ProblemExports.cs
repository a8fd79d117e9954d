namespace FlagTrick.CApi;

/// <summary>Solves, evaluates and checks a flagtrick_problem.</summary>
internal static unsafe class ProblemExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_problem_solve")]
    public static Status Solve(
        NativeProblem* problem,
        nint signature,
        double* basis,
        long length,
        nint workspace,
        NativeSolveOptions* options,
        NativeSolveResult* result)
    {
        using var scope = ExportScope.Begin();
        Ranks ranks = default;
        try
        {
            NativeProblem given = Sized.Read(problem, "problem");
            ranks = Ranks.Begin(given.Samples);
            if (result is not null)
            {
                // Refused now, since a failure must leave the basis unchanged and reach the other processes.
                Sized.Size(result, "result");
            }

            using var inputs = new Inputs(workspace);
            var call = new ProblemCall(&given, SignatureHandle.Get(signature), inputs);
            SolveResult solved = call.Solve(Arguments.Span(basis, length, "basis"), inputs.Options(options));
            if (result is not null)
            {
                Sized.Write(result, new NativeSolveResult(solved), "result");
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return ranks.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_problem_evaluate")]
    public static Status Evaluate(
        NativeProblem* problem,
        nint signature,
        double* basis,
        long length,
        double* gradient,
        long gradientLength,
        nint workspace,
        double* objective)
    {
        using var scope = ExportScope.Begin();
        Ranks ranks = default;
        try
        {
            NativeProblem given = Sized.Read(problem, "problem");
            ranks = Ranks.Begin(given.Samples);
            ref double output = ref Arguments.Target(objective, "objective");
            using var inputs = new Inputs(workspace);
            var call = new ProblemCall(&given, SignatureHandle.Get(signature), inputs);
            output = call.Evaluate(
                Arguments.Span(basis, length, "basis"), Arguments.Span(gradient, gradientLength, "gradient"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return ranks.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_problem_check")]
    public static Status Check(
        NativeProblem* problem, nint signature, nint workspace, int seed, NativeGradientCheck* check)
    {
        using var scope = ExportScope.Begin();
        try
        {
            NativeProblem given = Sized.Read(problem, "problem");
            using var inputs = new Inputs(workspace);
            var call = new ProblemCall(&given, SignatureHandle.Get(signature), inputs);
            Sized.Write(check, new NativeGradientCheck(call.Check(seed)), "check");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }
}
