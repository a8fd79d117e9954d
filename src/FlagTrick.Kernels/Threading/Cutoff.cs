using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Abandons work that ran past its <see cref="Cutoff"/>. Whoever armed the cutoff catches it.</summary>
internal sealed class CutoffException() : OperationCanceledException("The work ran past its deadline.");

/// <summary>What becomes of work that runs past its deadline.</summary>
internal enum Overrun
{
    /// <summary>It is abandoned.</summary>
    Abandon,

    /// <summary>It may run a twentieth longer, to wind up by itself, and is then abandoned.</summary>
    AbandonAfterGrace,

    /// <summary>It runs to its end, since its result is needed, but inner iterations stop early.</summary>
    Hurry,
}

/// <summary>
/// Abandons this thread's work once a deadline has passed. The arena, the threads and the long kernels report their
/// work here, so code that is built on them is covered without knowing of any deadline.
/// </summary>
internal static class Cutoff
{
    /// <summary>The values that are touched between two looks at the clock: about a tenth of a millisecond.</summary>
    public const long Interval = 1 << 18;

    private static readonly TimeSpan LeastGrace = TimeSpan.FromMilliseconds(2), MostGrace = TimeSpan.FromSeconds(1);

    [ThreadStatic]
    private static bool isArmed;

    [ThreadStatic]
    private static Watch watch;

    public static bool IsArmed => isArmed;

    /// <summary>Watches a deadline until the scope is disposed.</summary>
    public static Scope Arm(Deadline deadline, Overrun overrun)
    {
        var scope = new Scope(isArmed, watch);
        (isArmed, watch) = (true, new Watch(deadline, overrun));
        return scope;
    }

    /// <summary>Stops watching while the caller's own code runs, which may call the library again.</summary>
    public static Scope Suspend()
    {
        var scope = new Scope(isArmed, watch);
        isArmed = false;
        return scope;
    }

    /// <summary>Reports work that touches about this many values.</summary>
    /// <exception cref="CutoffException">The deadline has passed.</exception>
    [MethodImpl(Hot.Inline)]
    public static void Check(long values)
    {
        if (isArmed)
        {
            watch.Add(values);
        }
    }

    /// <summary>As <see cref="Check"/>, and says whether an inner iteration should settle for what it has.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool IsLate(long values)
    {
        Check(values);
        return isArmed && watch.IsLate;
    }

    /// <summary>Reports work that may be tiny, and is then not worth even a look at this thread's state.</summary>
    [MethodImpl(Hot.Inline)]
    public static void CheckIfLarge(long values)
    {
        if (values >= Interval / 256)
        {
            Check(values);
        }
    }

    internal readonly struct Scope(bool wasArmed, Watch earlier) : IDisposable
    {
        public void Dispose() => (isArmed, watch) = (wasArmed, earlier);
    }

    internal struct Watch(Deadline deadline, Overrun overrun)
    {
        private readonly long started = Stopwatch.GetTimestamp();
        private long pending;
        private TimeSpan? end;

        public readonly bool IsLate => end is not null;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Add(long values)
        {
            if ((pending += values) < Interval)
            {
                return;
            }

            pending = 0;
            if (deadline.HasPassed)
            {
                TimeSpan elapsed = Stopwatch.GetElapsedTime(started);
                long grace = Math.Clamp(elapsed.Ticks / 20, LeastGrace.Ticks, MostGrace.Ticks);
                end ??= elapsed + TimeSpan.FromTicks(grace);
                if (overrun == Overrun.Abandon || (overrun == Overrun.AbandonAfterGrace && elapsed > end))
                {
                    throw new CutoffException();
                }
            }
        }
    }
}
