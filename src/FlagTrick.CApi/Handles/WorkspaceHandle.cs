namespace FlagTrick.CApi;

/// <summary>A workspace, and the adapters that its calls reuse.</summary>
internal sealed class WorkspaceHandle(WorkspaceOptions options) : IDisposable
{
    public WorkspaceOptions Options => options;

    public Workspace Workspace { get; } = new(options);

    /// <summary>The adapters for the next call. Only the thread that holds the workspace may touch them.</summary>
    public Callbacks? Idle { get; set; }

    public void Dispose() => Workspace.Dispose();
}

/// <summary>A mutable object with a workspace of its own. Holding the workspace keeps other threads out.</summary>
internal sealed class Exclusive<T>(T value, WorkspaceOptions options) : IDisposable, IHoldsMemory
    where T : class
{
    /// <summary>For an object whose workspace only transposes rows, and so has no use for a native library.</summary>
    public Exclusive(T value)
        : this(value, new WorkspaceOptions { Backend = Backend.Load(BackendKind.Managed) })
    {
    }

    public T Value => value;

    public ModelMemory? Memory { get; init; }

    public WorkspaceHandle Owner { get; } = new(options);

    public void Dispose()
    {
        Owner.Dispose();
        (value as IDisposable)?.Dispose();
    }
}
