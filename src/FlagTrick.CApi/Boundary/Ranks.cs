namespace FlagTrick.CApi;

/// <summary>
/// Tells the processes that share a call's rows of a failure that the libraries never saw, such as a bad handle.
/// Without it they would wait in their all-reduce for ever.
/// </summary>
internal readonly unsafe struct Ranks
{
    private readonly NativeAllReduce allReduce;

    private Ranks(NativeAllReduce allReduce) => this.allReduce = allReduce;

    /// <summary>Comes before every other check of a call.</summary>
    public static Ranks Begin(NativeSamples* samples)
    {
        var ranks = new Ranks(Sized.ReadOrDefault(samples, "samples").AllReduce);
        if (ranks.allReduce.Exists)
        {
            // Begin sends nothing, so a static no-op serves; a delegate to the real callback would allocate.
            new Peers(static _ => { }).Begin();
        }

        return ranks;
    }

    /// <summary>Never throws. A failure that the libraries have announced is not announced again.</summary>
    public Status Report(Exception error)
    {
        try
        {
            if (allReduce.Exists)
            {
                new Peers(allReduce.Sum).AnnounceFailure();
            }
        }
        catch (Exception second) when (second is StatusException or OutOfMemoryException)
        {
            // The first failure is the cause, and there is no other way to reach the peers.
        }

        return Errors.Report(error);
    }
}
