namespace FlagTrick.Kernels;

/// <summary>
/// Waits between looks at another thread's progress. <see cref="SpinWait"/> sleeps, so an interrupt would make it
/// throw while the other threads still use the waiter's stack.
/// </summary>
internal struct Backoff
{
    private const int Spins = 10;

    private int count;

    public void Pause()
    {
        if (count < Spins)
        {
            Thread.SpinWait(1 << Math.Min(count++, 3));
        }
        else
        {
            Thread.Yield();
        }
    }
}
