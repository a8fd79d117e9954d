using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Serving;

/// <summary>Shares rows among threads. If the model refuses some, the error is about the first.</summary>
internal static class RowWorkers
{
    private const int LeastRowsForThread = 256;

    /// <param name="rows">How many there are.</param>
    /// <param name="threads">The most threads.</param>
    /// <param name="roomLength">The length of the scratch space that each thread gets.</param>
    /// <param name="work">Is given a row's index and that space.</param>
    /// <param name="place">Names a row for a message.</param>
    /// <param name="cancellation">Ends the work.</param>
    public static void Run(
        int rows, int threads, int roomLength, Action<int, double[]> work, Func<int, string> place,
        CancellationToken cancellation)
    {
        int shares = Math.Clamp(rows / LeastRowsForThread, 1, threads);
        string?[] problems = new string?[shares];
        if (shares == 1)
        {
            RunShare(0);
        }
        else
        {
            Parallel.For(0, shares, RunShare);
        }

        cancellation.ThrowIfCancellationRequested();
        if (Array.Find(problems, problem => problem is not null) is { } earliest)
        {
            throw new InputException(earliest);
        }

        void RunShare(int share)
        {
            double[] room = new double[roomLength];
            int row = (int)((long)share * rows / shares);
            try
            {
                for (; row < (share + 1L) * rows / shares && !cancellation.IsCancellationRequested; row++)
                {
                    work(row, room);
                }
            }
            catch (ArgumentException error)
            {
                problems[share] = $"{place(row)}: {Failures.Describe(error)}";
            }
        }
    }
}
