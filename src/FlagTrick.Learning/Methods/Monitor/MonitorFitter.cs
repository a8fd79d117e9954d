using System.Numerics;

namespace FlagTrick;

/// <summary>
/// Fits a monitor. If that shows faulty stretches in the history, it cuts them out and fits once more.
/// </summary>
internal sealed class MonitorFitter(FitPlan plan) : Fitter(plan)
{
    private const double DefaultMemory = 3000;

    /// <summary>With fewer rows, the false alarms can be several times the rate.</summary>
    private const int DependableRows = 1000;

    private HeldOutBlocks blocks = null!;
    private (int? Sampled, int Cut, int Streams) rows;

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        var monitor = new SolveMonitor(SolveOptions);
        var history = new History(samples, workspace.Arena);
        do
        {
            blocks = new(history, Signature, Options.Memory ?? DefaultMemory, Options.Solve.Seed, workspace.Arena);
            monitor.Evaluations++;
            monitor.Advance(Plan.Features * (1 - blocks.Flag.Explained[^1]), residual: 0);
        }
        while (history.CutRows == 0 && !monitor.IsInterrupted() && history.TryCutFaults(blocks.IsSuspect));

        blocks.Flag.Basis.CopyTo(Basis, 0);
        rows = (history.SampledRows, history.CutRows, history.Streams);
        return monitor.Result(Solver.Eigen, Signature.Dimension);
    }

    protected override Embedding CreateEmbedding(Samples samples, Workspace workspace)
    {
        (double[] center, double[] scale) = (new double[Plan.Features], new double[Plan.Features]);
        for (int feature = 0; feature < center.Length; feature++)
        {
            (int block, int lane) = Math.DivRem(feature, Vector<double>.Count);
            ref readonly FittedLanes own = ref blocks.Model.Lanes[block];
            center[feature] = own.Center[lane] / own.Prescale[lane];
            scale[feature] =
                Math.Max((own.Scale[lane] > 0 ? own.Scale[lane] : 1) / own.Prescale[lane], ColumnUnits.LeastScale);
        }

        return new MonitorEmbedding(
            new(Signature, new(center, scale, Whitening.None), blocks.Flag.Basis), blocks.Model);
    }

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace)
    {
        double threshold = Options.Contamination is null
            ? blocks.Model.Curve.ScoreAt(Options.FalseAlarmRate ?? FalseAlarmCurve.UsualRate)
            : ScoreSample.Of(blocks.Scores).Threshold(Options.Contamination);
        contents = (contents with { Threshold = threshold, ExplainedVariance = blocks.Flag.Explained })
            .With(blocks.Model)
            .WithChoice(Choice.FittedRows, rows.Sampled)
            .WithChoice(Choice.CutRows, rows.Cut > 0 ? rows.Cut : null)
            .WithChoice(Choice.Streams, rows.Streams > 1 ? rows.Streams : null);
        return blocks.Scores.Length >= DependableRows ? contents : contents.WithWarning(
            FitWarningKind.ShortHistory,
            null,
            $"The history has only {blocks.Scores.Length} rows. With fewer than {DependableRows:N0}, false alarms can be several times as common as the rate says."
        );
    }
}
