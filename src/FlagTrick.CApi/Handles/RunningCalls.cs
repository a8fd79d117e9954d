using System.Runtime.CompilerServices;

namespace FlagTrick.CApi;

/// <summary>
/// Tells when every call that was running at some moment has returned. Each thread shows the epoch in which its call
/// began, so a caller takes no lock and shares no cache line.
/// </summary>
internal static class RunningCalls
{
    private const long Idle = long.MaxValue;

    private static readonly List<WeakReference<Caller>> Callers = [];
    private static long epoch;
    private static volatile bool missedACaller;

    [ThreadStatic]
    private static Caller? own;

    /// <summary>Marks this thread as in a call. Returns null if it already is, as in a callback.</summary>
    [MethodImpl(Hot.Inline)]
    public static Caller? Enter()
    {
        Caller? caller = own ?? Register();
        if (caller is not { Epoch: Idle })
        {
            return null;
        }

        // A full fence, so that the mark is visible before any handle is looked up.
        Interlocked.Exchange(ref caller.Epoch, Volatile.Read(ref epoch));
        return caller;
    }

    /// <summary>Begins an epoch. A call that begins in it sees all that was written before.</summary>
    public static long NextEpoch() => Interlocked.Increment(ref epoch);

    /// <summary>The epoch in which the oldest running call began.</summary>
    public static long OldestEpoch()
    {
        long oldest = missedACaller ? 0 : Idle;
        lock (Callers)
        {
            foreach (WeakReference<Caller> link in Callers)
            {
                oldest = link.TryGetTarget(out Caller? caller)
                    ? Math.Min(oldest, Volatile.Read(ref caller.Epoch))
                    : oldest;
            }
        }

        return oldest;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Caller? Register()
    {
        try
        {
            var caller = new Caller();
            lock (Callers)
            {
                // Threads that have ended are dropped only when the list is full, which keeps this quick.
                if (Callers.Count == Callers.Capacity)
                {
                    Callers.RemoveAll(link => !link.TryGetTarget(out _));
                }

                Callers.Add(new(caller));
            }

            return own = caller;
        }
        catch (OutOfMemoryException)
        {
            // Nothing may unwind into the host. This call goes unseen, so from now on no memory is reused.
            missedACaller = true;
            return null;
        }
    }

    [StructLayout(LayoutKind.Explicit)]
    internal sealed class Caller
    {
        [FieldOffset(64)]
        public long Epoch = Idle;

        [FieldOffset(128)]
        public long Padding;

        public void Leave() => Volatile.Write(ref Epoch, Idle);
    }
}
