using FlagTrick.Cli.Monitoring;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Fitting;

/// <summary>A finished fit, with the data and the request that it came from.</summary>
internal sealed class FlagFit(Dataset data, FitRequest request, FlagModel model, IReadOnlyList<SolveProgress> history)
{
    /// <summary>Where the progress bar ends if no tolerance was given.</summary>
    private const double UsualTolerance = 1e-7;

    private double[]? scores;
    private AlarmLog? alarms;

    public Dataset Data => data;

    public FitRequest Request => request;

    public FlagModel Model => model;

    /// <summary>The solve's iterations, in order.</summary>
    public IReadOnlyList<SolveProgress> History => history;

    public FlagClassifier<string>? Classifier { get; private init; }

    public FlagRegressor? Regressor { get; private init; }

    /// <summary>A predictor's voting weights, the prior's first; otherwise none.</summary>
    public double[] Weights => Classifier?.Weights.ToArray() ?? Regressor?.Weights.ToArray() ?? [];

    /// <summary>Whether the flag aims to lie near the rows, so that a row far from it is remarkable.</summary>
    public bool FindsOutliers => request.Has(MethodTraits.LiesNearRows);

    /// <summary>Each row's outlier score.</summary>
    public double[] Scores => scores ??= ScoreRows();

    /// <summary>A monitor's alarms on its own history; otherwise null.</summary>
    public AlarmLog? Alarms => request.Has(MethodTraits.ReadsOrder) ? alarms ??= AlarmLog.OfHistory(this) : null;

    /// <param name="data">The rows.</param>
    /// <param name="request">What to fit.</param>
    /// <param name="terminal">Shows the progress and the warnings.</param>
    /// <param name="predicts">Whether a flag that is fitted to classes should get a classifier too.</param>
    public static FlagFit Run(Dataset data, FitRequest request, Terminal terminal, bool predicts = false)
    {
        using ProgressBar progress = terminal.StartProgress("Fitting");
        request = data.Use(() => request.Settle(data));
        var recorder = new Recorder(progress, request.Options.Solve.Tolerance ?? UsualTolerance);
        FitRequest observed = request with
        {
            Options = request.Options with { Solve = request.Options.Solve with { Observer = recorder } },
        };
        FlagClassifier<string>? classifier =
            predicts && request.Classifies(data.HasLabels) ? data.Use(() => Classify(data, observed)) : null;
        FlagRegressor? regressor = request.Regresses ? data.Use(() => Regress(data, observed)) : null;
        FlagModel model = classifier?.Model ?? regressor?.Model ?? data.Use(() => FitAlone(data, observed));
        terminal.Cancellation.ThrowIfCancellationRequested();
        terminal.Warn(model.Warnings);
        UnitCheck.Warn(data, request, model, terminal);
        WarnOfList(data, request, terminal);
        return new FlagFit(data, request, model, recorder.History) { Classifier = classifier, Regressor = regressor };
    }

    public void Save(Stream stream)
    {
        Action<Stream> save =
            Classifier is not null ? Classifier.Save : Regressor is not null ? Regressor.Save : model.Save;
        save(stream);
    }

    private static FlagClassifier<string> Classify(Dataset data, FitRequest request) =>
        FlagClassifier.Fit<string>(data.Table.View(), data.Labels, request.Dimensions, request.Predictor);

    // Saving LDA's flag makes it a classifier's, so its rows are tamed as a classifier's whether it is saved or not.
    private static FlagModel FitAlone(Dataset data, FitRequest request)
    {
        if (!request.Has(MethodTraits.NeedsLabels))
        {
            return FlagSolve.Fit(data, request);
        }

        int[] levels = FlagSolve.Levels(data, request, data.Classes.Length);
        var cheapest = new PredictorOptions { Voters = Voters.Gaussian, Blend = Blend.Uniform };
        return Classify(data, request with { Dimensions = levels, Voting = cheapest }).Model;
    }

    // A table to complete that has no gap, and starts with two columns of whole numbers, is a list of its cells.
    private static void WarnOfList(Dataset data, FitRequest request, Terminal terminal)
    {
        Table table = data.Table;
        if (request.Has(MethodTraits.AbsentIsMissing) && table.Sparse is null
            && table.FeatureNames.Length is 3 or 4
            && table.SampleRows().All(row =>
                double.IsInteger(table[row, 0]) && double.IsInteger(table[row, 1]) && !double.IsNaN(table[row, 2])))
        {
            terminal.Warn(
                $"{data.Name}: this looks like a list of user, item and rating, but its columns were fitted as "
                + "features. For such a list use flagtrick rate.");
        }
    }

    private static FlagRegressor Regress(Dataset data, FitRequest request) =>
        FlagRegressor.Fit(data.Table.View(), data.Values, request.Dimensions, request.Predictor);

    private double[] ScoreRows()
    {
        double[] all = new double[data.Table.RowCount];
        if (data.Table.Sparse is { } sparse)
        {
            model.Score(sparse.View(), all);
            return all;
        }

        RowWorkers.Run(
            all.Length,
            request.Options.Workspace.Threads ?? 1,
            model.Features,
            (row, room) => all[row] = model.Score(data.Table.Row(row, room)),
            data.Table.Place,
            request.Options.Solve.Cancellation);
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
