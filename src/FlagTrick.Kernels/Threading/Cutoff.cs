using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Abandons work that ran past its <see cref="Cutoff"/>. Whoever armed the cutoff catches it.</summary>
internal sealed class CutoffException() : OperationCanceledException("The work ran past its deadline.");

/// <summary>
/// Abandons this thread's work once a deadline has passed. The arena, the threads and the long kernels report their
/// work here, so code that is built on them is covered without knowing of any deadline.
/// </summary>
internal static class Cutoff
{
    /// <summary>The values that are touched between two looks at the clock: about a tenth of a millisecond.</summary>
    public const long Interval = 1 << 18;

    private static readonly TimeSpan LeastGrace = TimeSpan.FromMilliseconds(4), MostGrace = TimeSpan.FromSeconds(1);

    [ThreadStatic]
    private static bool isArmed;

    [ThreadStatic]
    private static Watch watch;

    public static bool IsArmed => isArmed;

    /// <summary>Watches a deadline until the scope is disposed.</summary>
    /// <param name="deadline">When to abandon the work.</param>
    /// <param name="hasGrace">Whether the work may run a twentieth longer, to wind up by itself.</param>
    public static Scope Arm(Deadline deadline, bool hasGrace)
    {
        var scope = new Scope(isArmed, watch);
        (isArmed, watch) = (true, new Watch(deadline, hasGrace));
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

    internal readonly struct Scope(bool wasArmed, Watch earlier) : IDisposable
    {
        public void Dispose() => (isArmed, watch) = (wasArmed, earlier);
    }

    internal struct Watch(Deadline deadline, bool hasGrace)
    {
        private readonly long started = Stopwatch.GetTimestamp();
        private long pending;
        private TimeSpan? end;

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
                end ??= elapsed + TimeSpan.FromTicks(Math.Clamp(elapsed.Ticks / 20, LeastGrace.Ticks, MostGrace.Ticks));
                if (!hasGrace || elapsed > end)
                {
                    throw new CutoffException();
                }
            }
        }
    }
}
