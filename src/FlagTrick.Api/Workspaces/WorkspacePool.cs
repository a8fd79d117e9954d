namespace FlagTrick;

/// <summary>Keeps warm workspaces for reuse. Safe across threads; renting a kept workspace allocates nothing.</summary>
public sealed class WorkspacePool
{
    private readonly Stack<WorkspaceState> idle = new();
    private readonly long maxIdleBytes;
    private long idleBytes;

    /// <summary>Makes a pool.</summary>
    /// <param name="maxIdleBytes">The most scratch memory that idle workspaces may hold together.</param>
    public WorkspacePool(long maxIdleBytes)
    {
        Require.InRange(maxIdleBytes, 0, long.MaxValue);
        this.maxIdleBytes = maxIdleBytes;
    }

    /// <summary>The process's pool, which keeps up to 256 MiB.</summary>
    public static WorkspacePool Shared { get; } = new(256L << 20);

    /// <summary>Lends the most recently used workspace, or a new one. Dispose it to give it back.</summary>
    public Workspace Rent(WorkspaceOptions options = default)
    {
        WorkspaceState? state;
        lock (idle)
        {
            idleBytes -= idle.TryPop(out state) ? state.Arena.Capacity : 0;
        }

        return new Workspace(state ?? new WorkspaceState(this), options);
    }

    /// <summary>Rents for one of several processes, which would wait for ever if not told of a failure.</summary>
    internal Workspace Rent(WorkspaceOptions options, Peers peers)
    {
        peers.Begin();
        try
        {
            return Rent(options);
        }
        catch
        {
            peers.AnnounceFailure();
            throw;
        }
    }

    internal bool TryKeep(WorkspaceState state)
    {
        lock (idle)
        {
            if (state.Arena.Capacity > maxIdleBytes - idleBytes)
            {
                return false;
            }

            idleBytes += state.Arena.Capacity;
            idle.Push(state);
            return true;
        }
    }
}
