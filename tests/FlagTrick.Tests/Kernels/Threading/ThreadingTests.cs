using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels.Threading;

public unsafe class ThreadingTests
{
    [Fact]
    public void AnInterruptedCallerStillWaitsForItsWorkers()
    {
        Exception? error = null;
        var caller = new Thread(() => error = Record.Exception(RunInterrupted));
        caller.Start();
        caller.Join();
        Assert.Null(error);

        static void RunInterrupted()
        {
            using var team = new ThreadTeam();
            team.Run(2, &Interrupt, null);
            Assert.Throws<ThreadInterruptedException>(() => Thread.Sleep(0));
        }

        static void Interrupt(void* context, int member)
        {
            if (member == 0)
            {
                Thread.CurrentThread.Interrupt();
            }
            else
            {
                Thread.Sleep(200);
            }
        }
    }

    [Theory]
    [InlineData(int.MaxValue - 3)]
    [InlineData(1L << 32)]
    public void ScratchBeyondThirtyTwoBitsIsRefusedByName(long length)
    {
        using var arena = new Arena();
        var work = new Hungry(length);
        Expect.Refused<InsufficientMemoryException>("2^31", () => ChunkedSum.Run(ref work, 1, default, arena));
    }

    private readonly record struct Hungry(long ScratchLength) : IChunkedWork
    {
        public void Add(int chunk, Matrix sums, Matrix scratch) { }
    }
}
