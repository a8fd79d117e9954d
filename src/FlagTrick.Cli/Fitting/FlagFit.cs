using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Fitting;

/// <summary>A finished fit, with the data and the request that it came from.</summary>
internal sealed class FlagFit(Dataset data, FitRequest request, FlagModel model, IReadOnlyList<SolveProgress> history)
{
    private double[]? scores;

    public Dataset Data => data;

    public FitRequest Request => request;

    public FlagModel Model => model;

    /// <summary>The solve's iterations, in order.</summary>
    public IReadOnlyList<SolveProgress> History => history;

    public FlagClassifier<string>? Classifier { get; private set; }

    /// <summary>Whether the flag aims to lie near the rows, so that a row far from it is remarkable.</summary>
    public bool FindsOutliers => model.Method is Method.Pca or Method.Robust or Method.Angular or Method.Complete;

    /// <summary>Each row's outlier score.</summary>
    public double[] Scores => scores ??= ScoreRows();

    public static FlagFit Run(Dataset data, FitRequest request, Terminal terminal)
    {
        using ProgressBar progress = terminal.StartProgress("Fitting");
        request = request.Settle(data);
        var recorder = new Recorder(progress, request.Options.Solve.Tolerance ?? SolveMonitor.DefaultTolerance);
        FitOptions observed = request.Options with { Solve = request.Options.Solve with { Observer = recorder } };
        using var solve = new FlagSolve(data, request with { Options = observed });
        solve.Run();
        FlagModel model = solve.ToModel();
        FitWarnings.Give(model, terminal);
        return new FlagFit(data, request, model, recorder.History);
    }

    /// <summary>Fits the levels' classifiers and their weights, if the flag was fitted to classes.</summary>
    public void AddClassifier(Terminal terminal)
    {
        if (request.Classifies(data.HasLabels))
        {
            using ProgressBar progress = terminal.StartProgress("Weighing the levels");
            double[] targets = Array.ConvertAll(data.ClassNumbers, number => (double)number);
            var ensemble = Ensemble.Fit(model, data.Table.View(), targets, data.Classes.Length, request.Voting);
            Classifier = new FlagClassifier<string>(ensemble, data.Classes);
        }
    }

    public void Save(Stream stream)
    {
        if (Classifier is null)
        {
            model.Save(stream);
        }
        else
        {
            Classifier.Save(stream);
        }
    }

    private double[] ScoreRows()
    {
        double[] all = new double[data.Table.RowCount];
        new RowBatches(data.Table, request.Options.Workspace.Threads ?? 1, request.Options.Solve.Cancellation)
            .Run(1, (row, results) => results[0] = model.Score(row), (row, results) => all[row] = results[0]);
        return all;
    }

    private sealed class Recorder(ProgressBar progress, double tolerance) : IProgress<SolveProgress>
    {
        public List<SolveProgress> History { get; } = [];

        public void Report(SolveProgress value)
        {
            History.Add(value);

            // Residuals fall about geometrically, so the digits gained measure the way gone.
            progress.Report(Math.Log(value.Residual) / Math.Log(tolerance));
        }
    }
}
