namespace FlagTrick.CApi;

/// <summary>The objects through which one call reaches its C callbacks. A workspace keeps them for the next.</summary>
internal sealed class Callbacks
{
    /// <summary>The next idle set in the workspace's stack, which a nested call would take.</summary>
    public Callbacks? Deeper { get; set; }

    public SamplesAdapter Samples { get; } = new();

    public SamplesAdapter Target { get; } = new();

    public ObserverAdapter Observer { get; } = new();

    public OperatorAdapter Numerator { get; } = new("apply_numerator");

    public OperatorAdapter Denominator { get; } = new("apply_denominator");
}

internal sealed unsafe class ObserverAdapter : IProgress<SolveProgress>
{
    private delegate* unmanaged<void*, NativeSolveProgress*, int> observer;
    private void* user;

    public ObserverAdapter? Bind(delegate* unmanaged<void*, NativeSolveProgress*, int> observer, void* user)
    {
        this.observer = observer;
        this.user = user;
        return observer is null ? null : this;
    }

    public void Report(SolveProgress value)
    {
        var progress = new NativeSolveProgress(value);
        StatusException.CheckCallback(observer(user, &progress), "observer");
    }
}

internal sealed unsafe class OperatorAdapter(string name) : ISymmetricOperator
{
    private delegate* unmanaged<void*, double*, double*, long, int> apply;
    private void* user;

    public OperatorAdapter Bind(delegate* unmanaged<void*, double*, double*, long, int> apply, void* user)
    {
        this.apply = apply;
        this.user = user;
        return apply is null ? throw Arguments.Null(name) : this;
    }

    public void Apply(ReadOnlySpan<double> vectors, Span<double> images)
    {
        fixed (double* input = vectors, output = images)
        {
            StatusException.CheckCallback(apply(user, input, output, vectors.Length), name);
        }
    }
}
