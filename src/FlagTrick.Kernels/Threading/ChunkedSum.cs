namespace FlagTrick.Kernels;

/// <summary>Work that splits into numbered chunks, each of which may add to a vector of sums.</summary>
internal interface IChunkedWork
{
    /// <summary>Doubles of private scratch that one thread needs.</summary>
    long ScratchLength { get; }

    void Add(int chunk, Matrix sums, Matrix scratch);
}

/// <summary>
/// Runs chunks on the arena's threads. Each chunk is summed alone and then added in chunk order, so the result
/// has the same bits at any thread count, and memory grows with the threads instead of the chunks.
/// </summary>
internal static unsafe class ChunkedSum
{
    /// <summary>Flops below which waking a thread costs more than it saves.</summary>
    private const double SmallestChunk = 4e6;

    /// <summary>How many chunks to cut work into. It must depend on the problem alone, never on the threads.</summary>
    public static int Count(double flops, long items, long sumLength)
    {
        // Adding a chunk's sums is serial, so it must stay a small part of the chunk.
        double worthwhile = flops / Math.Max(SmallestChunk, 3000.0 * sumLength);
        int chunks = (int)Math.Clamp(Math.Min(worthwhile, items), 1, 256);
        return chunks > 1 ? chunks & ~1 : 1;
    }

    /// <summary>Adds every chunk to the sums, which are one row and may be empty.</summary>
    public static void Run<TWork>(ref TWork work, int chunks, Matrix sums, Arena arena)
        where TWork : unmanaged, IChunkedWork
    {
        using Arena.Scope scope = arena.Open();
        int members = Math.Min(arena.Threads, chunks);
        Matrix scratch = arena.TakePadded(members, work.ScratchLength);
        if (chunks == 1)
        {
            Cutoff.Check(Cutoff.Interval / 8);
            work.Add(0, sums, scratch);
            return;
        }

        // Spare slots let a thread run ahead of one that was held up.
        int slots = members == 1 ? 1 : Math.Min(2 * members, chunks);
        Integers finished = arena.TakeIntegers(slots);
        finished.Span.Fill(-1);
        var job = new Job<TWork>(work, chunks, sums, arena.TakePadded(slots, sums.Columns), finished, scratch);
        if (members == 1)
        {
            Job<TWork>.Drain(&job, 0);
        }
        else
        {
            arena.Team.Run(members, &Job<TWork>.Drain, &job);
        }
    }

    private struct Job<TWork>(TWork work, int chunks, Matrix sums, Matrix partials, Integers finished, Matrix scratch)
        where TWork : unmanaged, IChunkedWork
    {
        private int taken;
        private int committed;
        private int committing;

        public static void Drain(void* job, int member) => ((Job<TWork>*)job)->Drain(member);

        private void Drain(int member)
        {
            for (int chunk; (chunk = Interlocked.Increment(ref taken) - 1) < chunks;)
            {
                var backoff = default(Backoff);
                while (chunk - Volatile.Read(ref committed) >= partials.Rows)
                {
                    backoff.Pause();
                }

                Matrix partial = partials.Slice(chunk % partials.Rows, 1);
                try
                {
                    Cutoff.Check(Cutoff.Interval);
                    partial.Clear();
                    work.Add(chunk, partial, scratch.Slice(member, 1));
                }
                catch (CutoffException)
                {
                    // Only the calling thread watches the deadline, so it leaves the others nothing more to take.
                    Interlocked.Exchange(ref taken, chunks);
                    throw;
                }
                finally
                {
                    // Also after a failure, or the later chunks would wait for ever.
                    Interlocked.Exchange(ref finished[chunk % partials.Rows], chunk);
                    Commit();
                }
            }
        }

        // The thread that holds the committing lock adds each finished chunk in order, and rechecks after release.
        private void Commit()
        {
            while (IsFinished(Volatile.Read(ref committed)) && Interlocked.Exchange(ref committing, 1) == 0)
            {
                for (int chunk = committed; IsFinished(chunk); chunk++)
                {
                    Vectors.AddScaled(sums.Span, 1, partials[chunk % partials.Rows]);
                    Volatile.Write(ref committed, chunk + 1);
                }

                Interlocked.Exchange(ref committing, 0);
            }
        }

        private readonly bool IsFinished(int chunk) => Volatile.Read(ref finished[chunk % partials.Rows]) == chunk;
    }
}
