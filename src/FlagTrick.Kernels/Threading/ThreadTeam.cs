using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Worker threads that run one job at a time beside the caller. The shared thread pool would allocate as it
/// grows, and would queue a solve behind the host's requests.
/// </summary>
internal sealed unsafe class ThreadTeam : IDisposable
{
    private readonly List<SemaphoreSlim> signals = [];
    private delegate*<void*, int, void> body;
    private void* context;
    private int running;
    private volatile bool disposed;
    private volatile Exception? failure;

    /// <summary>Runs the body on each member, numbered from 0 for the caller, and waits for all of them.</summary>
    public void Run(int members, delegate*<void*, int, void> body, void* context)
    {
        while (signals.Count < members - 1)
        {
            Recruit();
        }

        this.body = body;
        this.context = context;
        running = members;
        for (int worker = 0; worker < members - 1; worker++)
        {
            signals[worker].Release();
        }

        Work(0);
        var backoff = default(Backoff);
        while (Volatile.Read(ref running) > 0)
        {
            backoff.Pause();
        }

        if (failure is { } error)
        {
            failure = null;
            ExceptionDispatchInfo.Throw(error);
        }
    }

    /// <summary>Runs one action on the caller and another on a worker.</summary>
    public void Run(Action onCaller, Action onWorker)
    {
        (Action, Action) both = (onCaller, onWorker);
        Run(2, &Choose, Unsafe.AsPointer(ref both));

        static void Choose(void* context, int member)
        {
            (Action first, Action second) = Unsafe.AsRef<(Action, Action)>(context);
            (member == 0 ? first : second)();
        }
    }

    public void Dispose()
    {
        disposed = true;
        foreach (SemaphoreSlim signal in signals)
        {
            signal.Release();
        }
    }

    private void Recruit()
    {
        var signal = new SemaphoreSlim(0);
        int member = signals.Count + 1;
        var thread = new Thread(() =>
        {
            for (signal.Wait(); !disposed; signal.Wait())
            {
                Work(member);
            }
        })
        {
            IsBackground = true,
            Name = "FlagTrick worker",
        };
        thread.UnsafeStart();
        signals.Add(signal);
    }

    private void Work(int member)
    {
        try
        {
            body(context, member);
        }
        catch (Exception error)
        {
            failure = error;
        }

        Interlocked.Decrement(ref running);
    }
}
