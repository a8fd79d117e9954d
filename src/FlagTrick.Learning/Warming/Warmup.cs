using System.Diagnostics;
using System.Runtime;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Pays a new process's one-time costs before the first real call.</summary>
/// <remarks>
/// .NET compiles code when it first runs, and optimises it only once it has run often. So a first fit can take a
/// hundred times as long as a later one, and can use up its time limit before its first iteration.
/// </remarks>
/// <example>
/// <code>
/// Warmup.Run(Method.Outliers);   // at start-up, before the service reports that it is ready
/// </code>
/// </example>
public static class Warmup
{
    /// <summary>The runtime starts to optimise only after a tenth of a second with nothing new to compile.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(250);

    /// <summary>A host that keeps compiling its own code must not hold up the rehearsals for ever.</summary>
    private static readonly TimeSpan MostTime = TimeSpan.FromSeconds(3);

    /// <summary>The runtime optimises a method in two stages, of 30 calls each.</summary>
    private const int LeastRounds = 70;

    /// <summary>
    /// Loads the back end, and fits, serves, saves and loads made-up models until their code is optimised. That takes
    /// a few seconds on the calling thread. It writes no file, and changes no later result.
    /// </summary>
    /// <param name="methods">
    /// The methods that the program will use. None means PCA, robust PCA, LDA and the outlier detector. A method that
    /// takes labels or targets also warms the classifier or the regressor.
    /// </param>
    public static void Run(params ReadOnlySpan<Method> methods)
    {
        using FitTelemetry silence = FitTelemetry.Silence();
        Method[] chosen = methods.IsEmpty ? MethodRegistry.Where(method => method.IsCommon) : [.. methods];
        FlagMethod[] definitions = [.. chosen.Distinct().Select(FlagMethod.Of)];
        using (Workspace workspace = WorkspacePool.Shared.Rent())
        {
            EveryTile.Run<double>(workspace.Arena);
            EveryTile.Run<float>(workspace.Arena);
        }

        // Each shape takes its own way through the solvers.
        Rehearsal[] shapes = Rehearsal.Shapes();
        foreach (FlagMethod method in definitions)
        {
            Array.ForEach(shapes, shape => shape.Run(method));
            shapes[0].Predict(method);
        }

        if (RuntimeFeature.IsDynamicCodeCompiled)
        {
            Repeat(definitions, shapes[..Rehearsal.QuickShapes]);
        }
    }

    private static void Repeat(FlagMethod[] methods, Rehearsal[] shapes)
    {
        long started = Stopwatch.GetTimestamp(), changed = started, compiled = 0;
        for (int round = 0; Stopwatch.GetElapsedTime(started) < MostTime; round++)
        {
            Array.ForEach(methods, shapes[round % shapes.Length].Run);
            if (JitInfo.GetCompiledMethodCount() is long count && count != compiled)
            {
                (compiled, changed) = (count, Stopwatch.GetTimestamp());
            }
            else if (round >= LeastRounds && Stopwatch.GetElapsedTime(changed) > Quiet)
            {
                return;
            }
        }
    }
}
