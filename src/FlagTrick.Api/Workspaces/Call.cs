namespace FlagTrick;

/// <summary>One public call's hold on a workspace, and on the other processes that share its rows.</summary>
internal ref struct Call
{
    private WorkspaceState state;
    private Arena.Scope scope;
    private Peers peers;
    private Lazy<Native.Lapack?>? library;

    public readonly Arena Arena => state.Arena;

    public static Call Begin(Workspace workspace, Peers peers = default)
    {
        peers.Begin();
        WorkspaceState? state = null;
        try
        {
            state = workspace.Enter();
            var call = new Call
            {
                state = state,
                scope = state.Arena.Open(),
                peers = peers,
                library = state.Arena.Library,
            };

            // A native library chooses its kernels by the processor, so it could round differently in each process.
            state.Arena.Library = peers.Exist ? null : call.library;
            return call;
        }
        finally
        {
            if (state is null)
            {
                peers.AnnounceFailure();
            }
        }
    }

    /// <summary>Marks success. A call with peers that ends without this tells them that it failed.</summary>
    public void Finish()
    {
        peers.Agree(stop: null);
        peers = default;
    }

    public readonly void Dispose()
    {
        try
        {
            scope.Dispose();
        }
        finally
        {
            state.Arena.Library = library;
            state.Exit();
            peers.AnnounceFailure();
        }
    }
}
