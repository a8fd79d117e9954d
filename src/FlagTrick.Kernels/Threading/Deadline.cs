using System.Diagnostics;

namespace FlagTrick.Kernels;

/// <summary>When long work must wind up. The default never comes.</summary>
/// <param name="Started">The timestamp from which the limit counts.</param>
/// <param name="Limit">The time allowed, if it is limited.</param>
/// <param name="Cancellation">Ends the work at once.</param>
internal readonly record struct Deadline(long Started, TimeSpan? Limit, CancellationToken Cancellation)
{
    /// <summary>The time left, or null if there is no limit.</summary>
    public TimeSpan? Remaining => Limit is TimeSpan limit
        ? TimeSpan.FromTicks(Math.Max(0, (limit - Stopwatch.GetElapsedTime(Started)).Ticks))
        : null;

    public bool HasPassed => Cancellation.IsCancellationRequested || Remaining == TimeSpan.Zero;

    public bool CanPass => Limit is not null || Cancellation.CanBeCanceled;

    public static Deadline After(TimeSpan? limit, CancellationToken cancellation) =>
        new(limit is null ? 0 : Stopwatch.GetTimestamp(), limit, cancellation);
}
