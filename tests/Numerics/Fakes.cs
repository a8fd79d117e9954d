namespace FlagTrick.Testing;

internal sealed class Observer(Action<SolveProgress> report) : IProgress<SolveProgress>
{
    public void Report(SolveProgress value) => report(value);
}

internal sealed class Blocks(double[,] rows, int[] sizes, int[]? labels = null, double[]? weights = null) : IRowSource
{
    private int position;
    private int turn;

    public int Features => rows.Width();

    public void Rewind() => position = turn = 0;

    public bool TryRead(out Samples block)
    {
        bool more = position < rows.Height();
        int count = Math.Min(sizes[turn++ % sizes.Length], rows.Height() - position);
        block = new Samples(((MatrixView)rows).Slice(position, count))
        {
            Labels = labels is null ? default : labels.AsSpan(position, count),
            Weights = weights is null ? default : weights.AsSpan(position, count),
        };
        position += count;
        return more;
    }
}

// Threads that stand in for processes. A rank left waiting fails the test instead of hanging it.
internal static class Ranks
{
    public static Exception?[] Run(int count, Action<int, Action<Span<double>>> body)
    {
        using var barrier = new Barrier(count);
        var posted = new double[count][];
        var errors = new Exception?[count];
        Thread[] threads =
        [
            .. Enumerable
                .Range(0, count)
                .Select(rank => new Thread(() => errors[rank] = Record.Exception(() => body(rank, values =>
                        {
                            posted[rank] = values.ToArray();
                            Wait();
                            Assert.All(posted, other => Assert.Equal(posted[rank].Length, other.Length));
                            for (int index = 0; index < values.Length; index++)
                            {
                                values[index] = Dense.Sum(count, other => posted[other][index]);
                            }

                            Wait();
                        })))),
        ];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        return errors;

        void Wait()
        {
            if (!barrier.SignalAndWait(TimeSpan.FromSeconds(60)))
            {
                throw new TimeoutException("A rank was left waiting.");
            }
        }
    }
}
