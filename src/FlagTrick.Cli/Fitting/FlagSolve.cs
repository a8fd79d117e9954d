namespace FlagTrick.Cli.Fitting;

/// <summary>A fitter with its rows. Once it is warm, <see cref="Run"/> allocates only what the fitter does.</summary>
internal sealed class FlagSolve : IDisposable
{
    private readonly Dataset data;
    private readonly int[] labels;
    private readonly double[] values;
    private readonly FlagFitter fitter;
    private readonly CancellationToken cancellation;

    public FlagSolve(Dataset data, FitRequest request)
    {
        bool usesLabels = request.Classifies(data.HasLabels) || request.Options.Compactness > 0
            || (data.HasLabels && request.Has(MethodTraits.TakesQueries));
        this.data = data;
        labels = usesLabels ? data.ClassNumbers : request.MostStreams is int most ? data.NumberStreams(most) : [];
        values = request.Regresses ? data.Values : [];
        cancellation = request.Options.Solve.Cancellation;
        int classes = usesLabels ? data.Classes.Length : 0;
        fitter = new FlagFitter(request.Method, Samples, Levels(data, request, classes), request.Options, classes);
    }

    private Samples Samples => data.Table.Samples with { Labels = labels };

    public static FlagModel Fit(Dataset data, FitRequest request)
    {
        using var solve = new FlagSolve(data, request);
        solve.Run();
        return solve.ToModel();
    }

    public void Run()
    {
        fitter.Solve(Samples, data.Target is null ? new MatrixView(values, values.Length, 1) : data.Target.View());
        cancellation.ThrowIfCancellationRequested();
    }

    public FlagModel ToModel() => fitter.ToModel(Samples);

    public void Dispose() => fitter.Dispose();

    // Saving LDA's flag makes it a classifier's, so it takes a classifier's levels whether it is saved or not.
    public static int[] Levels(Dataset data, FitRequest request, int classes)
    {
        int features = data.Table.Samples.Features;
        if (request.Dimensions.Length > 0 || !request.Has(MethodTraits.NeedsLabels) || features < 2)
        {
            return request.Dimensions;
        }

        int[] levels = SignatureChoice.ForClasses(features, classes);
        return (request.Options.LevelWeights?.Count ?? levels.Length) == levels.Length ? levels : [];
    }
}
