using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace FlagTrick.Kernels;

/// <summary>Writes the same number of results for each of some rows, the first of which has this number.</summary>
internal delegate void RowWork<in TState, T>(TState state, StridedRows rows, Span<T> results, int firstRow);

/// <summary>Shares rows whose results are independent among the arena's threads.</summary>
internal static unsafe class RowSplit
{
    /// <summary>A part's row count is a multiple of this, so that it does not end in a short block.</summary>
    private const int Granule = 96;

    public static void Run<TState, T>(
        TState state, StridedRows rows, Span<T> results, double flopsPerRow, RowWork<TState, T> work, Arena arena)
        where T : unmanaged
    {
        int parts = ChunkedSum.Count(flopsPerRow * rows.Rows, rows.Rows / Granule, 0);
        fixed (byte* cells = rows)
        fixed (T* written = results)
        {
            // If the results overlap the input, the rows must be processed in order, on one thread.
            byte* end = cells + (rows.Rows * rows.Stride * (rows.IsSingle ? sizeof(float) : sizeof(double)));
            if (parts == 1 || arena.Threads == 1 || (written < end && cells < written + results.Length))
            {
                work(state, rows, results, 0);
                return;
            }

            var job = new Job<TState, T>(state, rows, results, parts, work);
            var chunks = new Chunks<TState, T>(Unsafe.AsPointer(ref job));
            ChunkedSum.Run(ref chunks, parts, default, arena);
            job.Failure?.Throw();
        }
    }

    // It lies on the caller's stack, where the collector finds its references while the other threads read them.
    private ref struct Job<TState, T>(
        TState state, StridedRows rows, Span<T> results, int parts, RowWork<TState, T> work)
    {
        private readonly StridedRows rows = rows;
        private readonly Span<T> results = results;
        private int failedPart = int.MaxValue;

        /// <summary>The error of the earliest part that had one, as one thread would have met it.</summary>
        public ExceptionDispatchInfo? Failure { get; private set; }

        public void Serve(int part)
        {
            long granules = (rows.Rows + (long)Granule - 1) / Granule;
            int first = (int)(granules * part / parts * Granule), width = results.Length / rows.Rows;
            int count = (int)Math.Min(rows.Rows, granules * (part + 1) / parts * Granule) - first;
            try
            {
                work(state, rows.Slice(first, count), results.Slice(first * width, count * width), first);
            }
            catch (ArgumentException error)
            {
                lock (work)
                {
                    (failedPart, Failure) =
                        part < failedPart ? (part, ExceptionDispatchInfo.Capture(error)) : (failedPart, Failure);
                }
            }
        }
    }

    private readonly struct Chunks<TState, T>(void* job) : IChunkedWork
    {
        public long ScratchLength => 0;

        public void Add(int chunk, Matrix sums, Matrix scratch) => Unsafe.AsRef<Job<TState, T>>(job).Serve(chunk);
    }
}
