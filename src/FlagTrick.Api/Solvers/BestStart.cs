namespace FlagTrick;

/// <summary>
/// Runs a local solver from several starts: <c>do { solve(basis); } while (starts.Next(ref monitor));</c>.
/// </summary>
internal struct BestStart(Matrix basis, in SolveOptions options, Arena arena)
{
    private readonly int restarts = options.Restarts;
    private readonly Matrix best = options.Restarts > 0 ? arena.TakeLike(basis) : default;
    private (double Cost, double Residual, StopReason? Stop) outcome;
    private int finished;

    /// <summary>Leaves a new random start in the basis and returns true, or leaves the best result there.</summary>
    public bool Next(ref SolveMonitor monitor)
    {
        if (restarts == 0)
        {
            return false;
        }

        if (finished++ == 0 || monitor.Cost < outcome.Cost || double.IsNaN(outcome.Cost))
        {
            basis.CopyTo(best);
            outcome = (monitor.Cost, monitor.Residual, monitor.Stop);
        }

        if (finished <= restarts && !monitor.IsInterrupted())
        {
            Bases.Randomize(basis, ((long)finished << 32) + monitor.Options.Seed, arena);
            monitor.BeginStart();
            return true;
        }

        best.CopyTo(basis);
        (monitor.Cost, monitor.Residual) = (outcome.Cost, outcome.Residual);
        monitor.Stop = monitor.WasInterrupted ? monitor.Stop : outcome.Stop;
        return false;
    }
}
