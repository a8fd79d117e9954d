namespace FlagTrick.Kernels;

/// <summary>A sum over sparse rows.</summary>
internal interface ISparseKernel
{
    /// <summary>Doubles of scratch that one thread needs.</summary>
    long ScratchLength { get; }

    void Add<TLanes>(int firstRow, int endRow, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>;
}

/// <summary>Shares sparse rows among the arena's threads, in runs of about equally many entries.</summary>
internal static class SparsePass
{
    /// <summary>
    /// The fewest entries in a run for each column, to pay for clearing and adding sums as wide as the table.
    /// </summary>
    private const int EntriesForColumn = 32;

    private const int FewestEntries = 1 << 16, MostRuns = 64;

    /// <summary>How many runs to cut the rows into. It depends on the rows alone, and never on the threads.</summary>
    public static int Runs(SparseRows rows, bool hasSums = true)
    {
        long least = Math.Max(FewestEntries, hasSums ? (long)EntriesForColumn * rows.Features : 0);
        int runs = (int)Math.Clamp(rows.Entries / least, 1, MostRuns);
        return runs > 1 ? runs & ~1 : 1;
    }

    public static void Run<TKernel>(in TKernel kernel, SparseRows rows, Matrix sums, Arena arena)
        where TKernel : unmanaged, ISparseKernel
    {
        var work = new Work<TKernel>(kernel, rows, Runs(rows, hasSums: !sums.IsEmpty));
        sums.Clear();
        ChunkedSum.Run(ref work, work.Runs, sums, arena);
    }

    private readonly record struct Work<TKernel>(TKernel Kernel, SparseRows Rows, int Runs) : IChunkedWork
        where TKernel : unmanaged, ISparseKernel
    {
        public long ScratchLength => Kernel.ScratchLength;

        public void Add(int chunk, Matrix sums, Matrix scratch) => Simd.Run(
            new Part<TKernel>(Kernel, Rows.FirstRowOf(chunk, Runs), Rows.FirstRowOf(chunk + 1, Runs), sums, scratch));
    }

    private readonly struct Part<TKernel>(TKernel kernel, int firstRow, int endRow, Matrix sums, Matrix scratch)
        : ISimdKernel
        where TKernel : unmanaged, ISparseKernel
    {
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double> => kernel.Add<TLanes>(firstRow, endRow, sums, scratch);
    }
}
