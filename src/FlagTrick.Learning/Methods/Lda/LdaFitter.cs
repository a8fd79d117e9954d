namespace FlagTrick;

/// <summary>LDA: whitened, or else the paper's problem.</summary>
internal sealed class LdaFitter(FitPlan plan) : Fitter(plan)
{
    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        int classes = Plan.Classes;
        Require.InRange(classes, 2, int.MaxValue, "The number of classes");
        if (Preprocessor.Scaling != Scaling.Whiten)
        {
            // The centre makes no difference to the problem, and leaving it out saves a copy in each pass.
            Samples rows = Preprocessor.Scaling == Scaling.None ? samples : Preprocessor.Affine(samples);
            return LdaProblem.Solve(rows, classes, Signature, Basis, workspace, SolveOptions);
        }

        Matrix flag = workspace.Arena.Take(Signature.Dimension, Signature.Features);
        var data = new RowData(Preprocessor.Affine(samples), workspace.Arena, classes);
        data.SurveyForSolve(RowStorage.Streamed, SolveOptions, Preprocessor.Squares);
        SolveResult result = WhitenedLda.Solve(
            data, classes, Signature, ref Preprocessor.Whitening, flag, SolveOptions);
        flag.Span.CopyTo(Basis);
        return result;
    }
}
