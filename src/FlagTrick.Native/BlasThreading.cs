using System.Runtime.InteropServices;

namespace FlagTrick.Native;

/// <summary>How a library's threads are limited, and how many callers it can take at once.</summary>
internal sealed unsafe class BlasThreading
{
    /// <summary>OpenBLAS has a fixed table of buffers, and crashes when more callers than that are inside it.</summary>
    private const int MaxCallers = 24;

    private static readonly Lock Alone = new();
    private static int callers;

    private readonly Build build;
    private readonly bool mayThread;
    private readonly delegate* unmanaged<int, int> swapThreads;
    private readonly delegate* unmanaged<int> getThreads;
    private readonly delegate* unmanaged<int, void> setThreads;

    public BlasThreading(nint handle, BlasVendor vendor, string configuration, bool mayThread)
    {
        this.mayThread = mayThread;
        build = vendor == BlasVendor.Mkl ? Build.Mkl
            : configuration.Contains("SINGLE_THREADED", StringComparison.Ordinal) ? Build.Serial
            : configuration.Contains("USE_OPENMP", StringComparison.Ordinal) ? Build.OpenMP
            : Build.Pthread;
        if (build == Build.Mkl)
        {
            // The lower-case name is the Fortran form, which takes a pointer.
            swapThreads = (delegate* unmanaged<int, int>)Lapack.Export(handle, "MKL_Set_Num_Threads_Local");
        }
        else if (build == Build.Pthread)
        {
            getThreads = (delegate* unmanaged<int>)Lapack.Export(handle, "openblas_get_num_threads");
            setThreads = (delegate* unmanaged<int, void>)Lapack.Export(handle, "openblas_set_num_threads");
        }
        else if (build == Build.OpenMP
            && NativeLibrary.TryGetExport(handle, "omp_get_max_threads", out nint get)
            && NativeLibrary.TryGetExport(handle, "omp_set_num_threads", out nint set))
        {
            getThreads = (delegate* unmanaged<int>)get;
            setThreads = (delegate* unmanaged<int, void>)set;
        }
    }

    private enum Build
    {
        /// <summary>A count for each calling thread, and any number of callers.</summary>
        Mkl,

        /// <summary>
        /// OpenBLAS with one count for the process. Callers that share its pool spin against each other.
        /// </summary>
        Pthread,

        /// <summary>OpenBLAS that copies the calling thread's OpenMP count into a variable that all share.</summary>
        OpenMP,

        /// <summary>OpenBLAS without locks. Two callers can get the same buffer, and wrong results.</summary>
        Serial,
    }

    /// <summary>
    /// Whether a call stays within this many threads, and cannot race with the host program's own
    /// BLAS calls, which bypass our lock.
    /// </summary>
    public bool IsSafeToChoose(int threads) => build switch
    {
        Build.Pthread => getThreads() <= threads,
        Build.OpenMP => getThreads is not null,
        _ => build == Build.Mkl,
    };

    /// <summary>Sets OpenBLAS's thread count. Only a program that owns its process may call this.</summary>
    public void SetProcessThreads(int threads)
    {
        if (build == Build.Pthread)
        {
            setThreads(threads);
        }
    }

    /// <summary>Waits for the right to make one call, within a number of threads.</summary>
    public Turn Enter(int threads)
    {
        if (build == Build.Mkl)
        {
            return new(this, swapThreads(mayThread ? threads : 1), isAlone: false);
        }

        // Callers poll for a place, because waiting on a contended semaphore allocates.
        while (Interlocked.Increment(ref callers) > MaxCallers)
        {
            Interlocked.Decrement(ref callers);
            Thread.Sleep(1);
        }

        bool isAlone = build != Build.Pthread || getThreads() > 1;
        if (isAlone)
        {
            Alone.Enter();
        }

        int previous = build == Build.OpenMP && getThreads is not null ? getThreads() : 0;
        if (previous > 0)
        {
            setThreads(threads);
        }

        return new(this, previous, isAlone);
    }

    /// <summary>Disposing of it leaves the host's own count on this thread as it was.</summary>
    public readonly struct Turn(BlasThreading library, int previousThreads, bool isAlone) : IDisposable
    {
        public void Dispose()
        {
            if (library.build == Build.Mkl)
            {
                library.swapThreads(previousThreads);
                return;
            }

            if (previousThreads > 0)
            {
                library.setThreads(previousThreads);
            }

            if (isAlone)
            {
                Alone.Exit();
            }

            Interlocked.Decrement(ref callers);
        }
    }
}
