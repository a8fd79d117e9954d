using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Fitting;

/// <summary>The cautions that a fitted model calls for.</summary>
internal static class FitWarnings
{
    public static void Give(FlagModel model, Terminal terminal)
    {
        SolveResult result = model.Result;
        AboutConvergence(result, "The solve", terminal);
        if (result.SupportedDimensions < model.Signature.Dimension)
        {
            terminal.Warn(
                $"The data supports only {result.SupportedDimensions} of the {model.Signature.Dimension} dimensions; "
                + "the other directions are arbitrary. Give a smaller --signature.");
        }

        if (model.GraphComponents > 1)
        {
            terminal.Warn(
                $"The graph has {model.GraphComponents} connected components, which decide the first dimensions. "
                + "A larger --width or --graph-neighbors joins them.");
        }
    }

    public static void AboutConvergence(SolveResult result, string subject, Terminal terminal)
    {
        if (!result.Converged)
        {
            string cause = result.Stop switch
            {
                StopReason.IterationLimit => "it reached --max-iterations",
                StopReason.TimeLimit => "it reached --time-limit",
                StopReason.NoDescent => "no step lowers the cost, as happens at a kink",
                StopReason.NonFiniteCost => "the cost stopped being finite",
                _ => "it was stopped",
            };
            terminal.Warn($"{subject} did not converge: {cause}. The best flag found is used.");
        }
    }
}
