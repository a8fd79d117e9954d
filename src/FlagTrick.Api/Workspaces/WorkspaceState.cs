namespace FlagTrick;

/// <summary>
/// The arena behind a workspace, and who may use it. Each rental has its own lease number, so a handle kept after
/// disposal cannot reach the next renter's memory.
/// </summary>
internal sealed class WorkspaceState(WorkspacePool? pool)
{
    private int owner;
    private int depth;
    private long lease;

    public Arena Arena { get; } = new();

    public long Lease => Volatile.Read(ref lease);

    public static ObjectDisposedException Disposed() =>
        new(nameof(Workspace), "The workspace was disposed, or was never created.");

    /// <summary>
    /// The owning thread may enter again, so an objective can call the library on the same workspace.
    /// </summary>
    public void Enter(long expectedLease)
    {
        int thread = Environment.CurrentManagedThreadId;
        int previous = Interlocked.CompareExchange(ref owner, thread, 0);
        if (previous != 0 && previous != thread)
        {
            throw new InvalidOperationException("The workspace is in use by another thread. Give each thread its own.");
        }

        depth++;
        if (Lease != expectedLease)
        {
            Exit();
            throw Disposed();
        }
    }

    public void Exit()
    {
        if (--depth == 0)
        {
            Volatile.Write(ref owner, 0);
        }
    }

    public void RequireOutermost()
    {
        if (depth > 1)
        {
            throw new InvalidOperationException("The workspace is in use by a call that has not returned.");
        }
    }

    public void End(long expectedLease)
    {
        if (Lease != expectedLease)
        {
            return;
        }

        Enter(expectedLease);
        try
        {
            RequireOutermost();
            Interlocked.Increment(ref lease);
        }
        finally
        {
            Exit();
        }

        if (pool?.TryKeep(this) != true)
        {
            Arena.Dispose();
        }
    }
}
