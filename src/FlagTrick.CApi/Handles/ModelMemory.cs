namespace FlagTrick.CApi;

/// <summary>The object behind a handle that reads a model's arrays, and so must keep them from being reused.</summary>
internal interface IHoldsMemory
{
    ModelMemory? Memory { get; }
}

/// <summary>
/// The arrays of one fitted or loaded model, which several handles may share. They go to the next model once the last
/// handle is destroyed and every call that could have seen one has returned.
/// </summary>
internal sealed class ModelMemory
{
    /// <summary>If a long call holds up more models than this, the oldest are left to the collector.</summary>
    private const int MostWaiting = 16;

    private static readonly List<ModelMemory> Waiting = [];

    private int handles;
    private long retired;

    public Loan Loan { get; } = new();

    /// <summary>Memory for a new model. It first takes back what earlier models no longer need.</summary>
    public static ModelMemory Create()
    {
        lock (Waiting)
        {
            ReturnUnused();
        }

        return new();
    }

    public void Retain()
    {
        lock (Waiting)
        {
            // A call that found the last handle just before it was destroyed may still make another from it.
            if (handles++ == 0)
            {
                Waiting.Remove(this);
            }
        }
    }

    /// <summary>Call it only once the handle can no longer be found.</summary>
    public void Release()
    {
        lock (Waiting)
        {
            if (--handles == 0)
            {
                ReturnUnused();
                Waiting.RemoveRange(0, Math.Max(0, Waiting.Count + 1 - MostWaiting));
                retired = RunningCalls.NextEpoch();
                Waiting.Add(this);
            }
        }
    }

    private static void ReturnUnused()
    {
        long oldest = Waiting.Count > 0 ? RunningCalls.OldestEpoch() : 0;
        while (Waiting is [var first, ..] && first.retired <= oldest)
        {
            first.Loan.Return();
            Waiting.RemoveAt(0);
        }
    }
}
