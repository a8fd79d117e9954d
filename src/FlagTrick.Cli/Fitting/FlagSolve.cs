namespace FlagTrick.Cli.Fitting;

/// <summary>A fitter with its rows and its workspace. Once it is warm, <see cref="Run"/> allocates nothing.</summary>
internal sealed class FlagSolve : IDisposable
{
    private readonly Dataset data;
    private readonly int[] labels;
    private readonly Fitter fitter;
    private readonly Workspace workspace;
    private readonly CancellationToken cancellation;

    public FlagSolve(Dataset data, FitRequest request)
    {
        bool usesLabels = request.Classifies(data.HasLabels) || request.Options.Compactness > 0;
        this.data = data;
        labels = usesLabels ? data.ClassNumbers : [];
        cancellation = request.Options.Solve.Cancellation;
        int classes = usesLabels ? data.Classes.Length : 0;
        fitter = Fitter.Create(request.Method, Samples, request.Dimensions, request.Options, classes);
        workspace = new Workspace(request.Options.Workspace);
    }

    private Samples Samples => new(data.Table.View()) { Labels = labels };

    public void Run()
    {
        fitter.Solve(Samples, data.Target is null ? default(Samples) : data.Target.View(), workspace);
        cancellation.ThrowIfCancellationRequested();
    }

    public FlagModel ToModel() => fitter.ToModel(Samples, workspace);

    public void Dispose() => workspace.Dispose();
}
